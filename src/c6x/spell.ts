// An instruction's text, as TI's dis6x spells it.
import { parseHeader } from './header';
import {
  type ConstantOperand,
  fetchPacketOf,
  type Instruction,
  kernelDelay,
  type MemoryOperand,
  type Operand,
  UNIT_NAMES,
} from './instruction';
import { FIRST_CONTROL, registerName, sideOf } from './registers';

export interface SpellingContext {
  /** The name of the symbol at exactly this address. */
  labelAt?: (address: number) => string | undefined;
  /** The interval of the SPLOOP before this instruction, without which SPKERNEL's operands cannot be read. */
  interval?: number;
}

export interface Spelling {
  /** Such as `[!B0]`, or empty. */
  condition: string;
  /** With its unit: `LDW.D2T1`. */
  mnemonic: string;
  operands: string;
}

function hexDigits(value: number, digits: number): string {
  return `0x${(value >>> 0).toString(16).padStart(digits, '0')}`;
}

function spellConstant({ value, style }: ConstantOperand, from: number, context: SpellingContext): string {
  switch (style) {
    case 'decimal':
      return String(value);
    case 'hex':
      return hexDigits(value, 1);
    case 'halfword':
      return hexDigits(value, 4);
    case 'units':
      return UNIT_NAMES.filter((_, bit) => (value >> bit) & 1).join(',');
    case 'target': {
      const label = context.labelAt?.(value);
      const distance = (value - fetchPacketOf(from)) | 0;
      if (label === undefined) return hexDigits(value, 8);
      return `${label} (PC${distance < 0 ? '' : '+'}${distance} = ${hexDigits(value, 8)})`;
    }
  }
}

function spellMemory(
  { base, offset, scaled, sign, update }: MemoryOperand,
  instruction: Instruction,
): string {
  const name = registerName(base);
  if (instruction.operation.kind === 'control') return `*${name}`;
  const amount = offset.kind === 'register' ? registerName(offset.register) : offset.value;
  const index = scaled ? `[${amount}]` : `(${amount})`;
  const direction = sign > 0 ? '+' : '-';
  if (update === 'before') return `*${direction}${direction}${name}${index}`;
  if (update === 'after') return `*${name}${direction}${direction}${index}`;
  return `*${instruction.size === 2 ? '' : direction}${name}${index}`;
}

function spellOperand(operand: Operand, instruction: Instruction, context: SpellingContext): string {
  if (operand.kind === 'constant') return spellConstant(operand, instruction.address, context);
  if (operand.kind === 'memory') return spellMemory(operand, instruction);
  const name = registerName(operand.register);
  return operand.bits === 32 ? name : `${registerName(operand.register + 1)}:${name}`;
}

function spellUnit({ unit, side, operands }: Instruction): string {
  if (unit === undefined) return '';
  const sides = operands.flatMap((operand) =>
    operand.kind === 'register' && operand.register < FIRST_CONTROL ? [sideOf(operand.register)] : [],
  );
  if (operands.some(({ kind }) => kind === 'memory')) return `.${unit}${side + 1}T${sides[0] + 1}`;
  return `.${unit}${side + 1}${sides.some((other) => other !== side) ? 'X' : ''}`;
}

/** The assembler's shorthands, such as MV for an OR with 0, which dis6x shows in place of what they stand for. */
function shorthand({ mnemonic, operands, size }: Instruction): [string, readonly Operand[]] {
  const [first, second, result] = operands;
  const isConstant = (operand: Operand, value: number) =>
    operand.kind === 'constant' && operand.value === value;
  const sameSources = () =>
    first.kind === 'register' && second.kind === 'register' && first.register === second.register;

  if (mnemonic === 'SUB' && isConstant(first, 0)) return ['NEG', [second, result]];
  if (size === 2) return [mnemonic, operands];
  if ((mnemonic === 'OR' || mnemonic === 'ADD') && isConstant(first, 0)) return ['MV', [second, result]];
  if (mnemonic === 'ADD' && isConstant(second, 0)) return ['MV', [first, result]];
  if (mnemonic === 'ADD' && first.kind === 'constant' && first.value < 0) {
    return ['SUB', [second, { kind: 'constant', value: -first.value, style: 'hex' }, result]];
  }
  if (mnemonic === 'XOR' && isConstant(first, -1)) return ['NOT', [second, result]];
  if (mnemonic === 'SUB' && sameSources()) return ['ZERO', [result]];
  if (mnemonic === 'PACKLH2' && sameSources()) return ['SWAP2', [second, result]];
  if (mnemonic === 'NOP' && isConstant(first, 1)) return ['NOP', []];
  return [mnemonic, operands];
}

function spellHeader(word: number): string {
  const header = parseHeader(word)!;
  return [
    header.protectedLoads ? 'p' : 'n',
    header.highRegisters ? 'h' : 'l',
    header.primarySize === 'DW' ? 'DW/NDW' : 'W',
    header.secondarySize,
    header.branches ? 'br' : 'nobr',
    header.saturating ? 'sat' : 'nosat',
    `${header.layout.toString(2).padStart(7, '0')}b`,
  ].join(', ');
}

function spellOperands(
  instruction: Instruction,
  operands: readonly Operand[],
  context: SpellingContext,
): string {
  if (instruction.operation.kind === 'header') return spellHeader(instruction.opcode);
  if (instruction.operation.kind === 'illegal') return hexDigits(instruction.opcode, 8);
  if (instruction.mnemonic === 'SPKERNEL') {
    const field = (operands[0] as ConstantOperand).value;
    if (field !== 0 && context.interval === undefined) return '?,?';
    const { stage, cycle } = kernelDelay(field, context.interval ?? 1);
    return `${stage},${cycle}`;
  }
  return operands.map((operand) => spellOperand(operand, instruction, context)).join(',');
}

export function spell(instruction: Instruction, context: SpellingContext = {}): Spelling {
  const { condition } = instruction;
  const [mnemonic, operands] = shorthand(instruction);
  return {
    condition: condition ? `[${condition.negated ? '!' : ' '}${registerName(condition.register)}]` : '',
    mnemonic: mnemonic + spellUnit(instruction),
    operands: spellOperands(instruction, operands, context),
  };
}
