import type { Arithmetic, Compute, Operation } from '../instruction';

/**
 * An entry of the instruction table: what a mnemonic does, and each way to encode it.
 *
 * A form is `UNIT OPCODE OPERAND...`, with `-` for no unit and the operands of operands.ts.
 * - A 32-bit opcode is in hex, with 0 in the fields of its operands, its condition and its side.
 *   One that fills the condition's bits cannot have a condition.
 * - A compact opcode is its 16 bits, with a letter for each bit of a field. A capital holds the upper
 *   bits of a field that is split. `s` is the side, `x` the cross path, and `z` and `c` a condition.
 *   Words such as `?sat` say what the fetch packet's header must hold.
 */
export interface Definition {
  mnemonic: string;
  operation: Operation;
  forms: readonly string[];
}

export function define(mnemonic: string, operation: Operation, ...forms: string[]): Definition {
  return { mnemonic, operation, forms };
}

export function signed(compute: Compute, delay = 0): Arithmetic {
  return { kind: 'arithmetic', compute, delay };
}

export function unsigned(compute: Compute, delay = 0): Arithmetic {
  return { ...signed(compute, delay), unsigned: true };
}

export function saturating(compute: Compute, delay = 0): Arithmetic {
  return { ...signed(compute, delay), saturates: true };
}

export function accumulating(compute: Compute): Arithmetic {
  return { ...signed(compute), accumulates: true };
}

/** A compact form that the L, S and D units share, with `uu` where the unit's number goes. */
export function onThreeUnits(form: string): string[] {
  return Object.entries({ L: '00', S: '01', D: '10' }).map(
    ([unit, bits]) => `${unit} ${form.replace('uu', bits)}`,
  );
}
