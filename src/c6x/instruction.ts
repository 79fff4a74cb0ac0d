import type { Side } from './registers';

export const FETCH_PACKET_BYTES = 32;
export const BRANCH_DELAY = 5;
export const LOAD_DELAY = 4;

export function fetchPacketOf(address: number): number {
  return (address & -FETCH_PACKET_BYTES) >>> 0;
}

export type Unit = 'L' | 'S' | 'D' | 'M';

/** In the order of SPMASK's bits. */
export const UNIT_NAMES = ['L1', 'L2', 'S1', 'S2', 'D1', 'D2', 'M1', 'M2'];

/** A pair is named by its even register, which holds the low word. */
export interface RegisterOperand {
  kind: 'register';
  register: number;
  bits: 32 | 40 | 64;
}

export interface ConstantOperand {
  kind: 'constant';
  value: number;
  /** How dis6x spells it. `target` is an address in the program, and `units` a mask of UNIT_NAMES. */
  style: 'decimal' | 'hex' | 'halfword' | 'target' | 'units';
}

export type ValueOperand = RegisterOperand | ConstantOperand;

export interface MemoryOperand {
  kind: 'memory';
  base: number;
  offset: ValueOperand;
  /** Whether the offset counts items of the access's size, rather than bytes. */
  scaled: boolean;
  sign: 1 | -1;
  /** When the base register moves by the offset: before the access, after it, or never. */
  update: 'before' | 'after' | 'never';
}

export type Operand = ValueOperand | MemoryOperand;

/** What arithmetic sees of the CPU beyond its operands. */
export interface Alu {
  /** Set by an operation whose saturation shows in CSR and SSR. */
  saturated: boolean;
  side: Side;
  readonly registers: Int32Array;
}

/** A number of up to 53 bits, which is cut to the destination's width, or a pair's low and high words. */
export type Result = number | readonly [low: number, high: number];

/** Sources come in the order of the assembly syntax. A 64-bit pair comes as two: low word, high word. */
export type Compute = (a: number, b: number, c: number, alu: Alu) => Result;

export interface Arithmetic {
  kind: 'arithmetic';
  compute: Compute;
  delay: number;
  /** Sources are read as unsigned numbers. */
  unsigned?: boolean;
  /** The destination is the last source too. */
  accumulates?: boolean;
  saturates?: boolean;
}

export interface Access {
  kind: 'load' | 'store';
  size: 1 | 2 | 4 | 8;
  signed?: boolean;
  unaligned?: boolean;
}

/** ADDAB and its kin, which follow the addressing mode of their first source. */
export interface AddressArithmetic {
  kind: 'address';
  /** The bytes that one unit of the second source adds. */
  step: number;
}

export type Operation =
  | Arithmetic
  | Access
  | AddressArithmetic
  /** These are told apart by their mnemonics. `loop` is the SPLOOP family. */
  | { kind: 'branch' | 'control' | 'loop' | 'nop' }
  /** A word that is no instruction. */
  | { kind: 'header' | 'illegal' };

export interface Condition {
  register: number;
  /** The instruction runs when the register is zero. */
  negated: boolean;
}

export interface Instruction {
  address: number;
  size: 2 | 4;
  opcode: number;
  mnemonic: string;
  operation: Operation;
  /** In the order of the assembly syntax. */
  operands: readonly Operand[];
  condition: Condition | undefined;
  unit: Unit | undefined;
  side: Side;
  /** The next instruction belongs to the same execute packet. */
  parallel: boolean;
  /** The empty cycles that follow its execute packet, whatever its condition. */
  nops: number;
}

/** The instruction's unit as a bit of SPMASK's mask, or 0. */
export function unitBit({ unit, side }: Instruction): number {
  return unit === undefined ? 0 : 1 << (2 * 'LSDM'.indexOf(unit) + side);
}

/** The bit of SSR that an instruction sets when it saturates. */
export function saturationBit({ unit, side }: Instruction): number {
  return 1 << (2 * 'LSM'.indexOf(unit!) + side);
}

export function constantOf(operand: Operand): number {
  return (operand as ConstantOperand).value;
}

export function registerOf(operand: Operand): number {
  return (operand as RegisterOperand).register;
}

/** How many of an arithmetic instruction's operands, from the first, are its sources. */
export function sourceCount({ mnemonic, operation, operands }: Instruction): number {
  if (mnemonic === 'ADDKPC') return 1;
  return operands.length - ((operation as Arithmetic).accumulates ? 0 : 1);
}

/** An arithmetic instruction's destination is its last operand, but for ADDKPC's count of empty cycles. */
export function destinationOf({ operands }: Instruction): RegisterOperand {
  const last = operands[operands.length - 1];
  return (last.kind === 'register' ? last : operands[1]) as RegisterOperand;
}

/** The two operands of a load or a store. */
export function accessOperands({ operation, operands }: Instruction): [MemoryOperand, RegisterOperand] {
  const first = operation.kind === 'load' ? 0 : 1;
  return [operands[first] as MemoryOperand, operands[1 - first] as RegisterOperand];
}

/** SPKERNEL's field holds a cycle in as few low bits as the interval needs, and a stage, reversed, above it. */
export function kernelDelay(field: number, interval: number): { stage: number; cycle: number } {
  const cycleBits = 32 - Math.clz32(interval - 1);
  let stage = 0;
  for (let bit = cycleBits; bit < 6; bit++) stage = (stage << 1) | ((field >> bit) & 1);
  return { stage, cycle: field & ((1 << cycleBits) - 1) };
}
