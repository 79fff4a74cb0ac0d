// The whole instruction table, turned into masks that an opcode can be matched against.
import type { Operation, Unit } from '../instruction';
import { BITS } from './bits';
import type { Definition } from './define';
import { compactLayout, type Layout, WIDE_LAYOUT } from './fields';
import { FLOW } from './flow';
import { INTEGER } from './integer';
import { MEMORY } from './memory';
import { MULTIPLY } from './multiply';
import { type OperandKind, operandKind } from './operands';
import { PACKED } from './packed';

export interface Form {
  mnemonic: string;
  operation: Operation;
  unit: Unit | undefined;
  size: 2 | 4;
  /** An opcode is of this form if its bits under `mask` are `bits`. */
  mask: number;
  bits: number;
  layout: Layout;
  operands: readonly OperandKind[];
  /** What a compact form needs of the header. */
  needs: readonly string[];
}

const CONDITION_BITS = 0xf << 28;
const PARALLEL_BIT = 1;
const SIDE_BIT = 2;

function compactEncoding(pattern: string) {
  const mask = parseInt(pattern.replace(/[01]/g, '1').replace(/[a-z]/gi, '0'), 2);
  const bits = parseInt(pattern.replace(/[a-z]/gi, '0'), 2);
  return { size: 2, mask, bits, layout: compactLayout(pattern) } as const;
}

function wideEncoding(unit: string, digits: string, operands: readonly OperandKind[]) {
  const bits = parseInt(digits, 16);
  let free = PARALLEL_BIT;
  if (unit !== '-') free |= ((CONDITION_BITS & bits) === 0 ? CONDITION_BITS : 0) | (SIDE_BIT & ~bits);
  for (const letter of operands.map(({ uses }) => uses).join('')) {
    for (const bit of WIDE_LAYOUT[letter]!) free |= 1 << bit;
  }
  return { size: 4, mask: ~free, bits, layout: WIDE_LAYOUT } as const;
}

function parseForm({ mnemonic, operation }: Definition, text: string): Form {
  const [unit, opcode, ...words] = text.split(' ');
  const needs = words.filter((word) => word.startsWith('?')).map((word) => word.slice(1));
  const operands = words.filter((word) => !word.startsWith('?')).map(operandKind);
  const encoding = opcode.length === 16 ? compactEncoding(opcode) : wideEncoding(unit, opcode, operands);
  return {
    mnemonic,
    operation,
    unit: unit === '-' ? undefined : (unit as Unit),
    operands,
    needs,
    ...encoding,
  };
}

export const FORMS: readonly Form[] = [INTEGER, BITS, PACKED, MULTIPLY, MEMORY, FLOW]
  .flat()
  .flatMap((definition) => definition.forms.map((text) => parseForm(definition, text)));

/** Ten low bits of an opcode leave only a few forms to try. */
const INDEX_BITS = 0xffc;
const candidates = new Map<number, Form[]>();

/** The forms that may match an opcode, in the table's order. */
export function candidateForms(opcode: number, size: 2 | 4): readonly Form[] {
  const key = (opcode & INDEX_BITS) * 2 + size;
  let forms = candidates.get(key);
  if (!forms) {
    forms = FORMS.filter(
      (form) => form.size === size && ((opcode ^ form.bits) & form.mask & INDEX_BITS) === 0,
    );
    candidates.set(key, forms);
  }
  return forms;
}
