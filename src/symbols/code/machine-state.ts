import { accessOperands, type Instruction, type Operand } from '../../c6x/instruction';
import { Control, FIRST_CONTROL, registerOn } from '../../c6x/registers';
import type { Endian } from '../../hpi/memory';
import { PRESERVED, RESULT, RETURN_ADDRESS, STACK_POINTER } from './abi';

/**
 * What is known of a register at one place in a function, on every path there.
 * - `entry`: what `register` held as the function was entered, plus `offset`.
 * - `computed`: something that the function worked out.
 * - `lost`: whatever a callee left behind.
 */
export type Knowledge =
  | { kind: 'entry'; register: number; offset: number }
  | { kind: 'constant'; value: number }
  | { kind: 'computed' | 'lost' };

const COMPUTED: Knowledge = { kind: 'computed' };
const LOST: Knowledge = { kind: 'lost' };

const TRACKED_REGISTERS = Control.NRP + 1;
const WORD = 4;

const AT_ENTRY = Array.from({ length: TRACKED_REGISTERS }, (_, register): Knowledge => {
  return { kind: 'entry', register, offset: 0 };
});

/** The register whose value at entry this is, unchanged. */
export function originOf(knowledge: Knowledge | undefined): number | undefined {
  return knowledge?.kind === 'entry' && knowledge.offset === 0 ? knowledge.register : undefined;
}

/** How far from the stack pointer at entry this points. */
export function stackOffsetOf(knowledge: Knowledge): number | undefined {
  return knowledge.kind === 'entry' && knowledge.register === STACK_POINTER ? knowledge.offset : undefined;
}

function isEqual(a: Knowledge, b: Knowledge): boolean {
  if (a.kind === 'entry') return b.kind === 'entry' && a.register === b.register && a.offset === b.offset;
  return a.kind === 'constant' && b.kind === 'constant' && a.value === b.value;
}

/** What holds if either may be the case. */
function meet(a: Knowledge, b: Knowledge): Knowledge {
  if (a === b || a === COMPUTED || isEqual(a, b)) return a;
  const isNotOurs = (knowledge: Knowledge) => knowledge === LOST || originOf(knowledge) !== undefined;
  return (a === LOST || b === LOST) && isNotOurs(a) && isNotOurs(b) ? LOST : COMPUTED;
}

function plus(a: Knowledge, b: Knowledge, factor = 1): Knowledge {
  if (b.kind !== 'constant') return factor === 1 && a.kind === 'constant' ? plus(b, a) : COMPUTED;
  if (a.kind === 'constant') return { kind: 'constant', value: (a.value + factor * b.value) | 0 };
  return a.kind === 'entry' ? { ...a, offset: (a.offset + factor * b.value) | 0 } : COMPUTED;
}

/** The registers that an instruction writes, apart from a base register that it moves. */
function destinationsOf({ operation, operands, mnemonic, opcode, size }: Instruction): number[] {
  // A board may run floating-point code, which the core does not know. Its destination is in the usual bits.
  if (operation.kind === 'illegal')
    return size === 4 ? [registerOn((opcode >> 1) & 1, (opcode >> 23) & 31)] : [];
  const writesLast =
    ['arithmetic', 'address', 'load'].includes(operation.kind) ||
    ['MVC', 'LL', 'CMTL', 'BDEC', 'CALLP'].includes(mnemonic);
  const destination = writesLast ? operands.findLast((operand) => operand.kind === 'register') : undefined;
  if (!destination) return [];
  return destination.bits === 32 ? [destination.register] : [destination.register, destination.register + 1];
}

export function writes(instruction: Instruction, register: number): boolean {
  const moves = (operand: Operand) =>
    operand.kind === 'memory' && operand.update !== 'never' && operand.base === register;
  return destinationsOf(instruction).includes(register) || instruction.operands.some(moves);
}

/** The registers and the stack, in terms of what they held as a function was entered. Results land at once. */
export class MachineState {
  static atEntry(endian: Endian): MachineState {
    return new MachineState(AT_ENTRY, new Map(), endian);
  }

  /** `saved` gives, by offset from the stack pointer at entry, the register whose value at entry lies there. */
  private constructor(
    readonly registers: readonly Knowledge[],
    readonly saved: ReadonlyMap<number, number>,
    private readonly endian: Endian,
  ) {}

  /** This same object, if the other one takes nothing away from it. */
  meet(other: MachineState): MachineState {
    const registers = this.registers.map((knowledge, register) => meet(knowledge, other.registers[register]));
    const saved = new Map(
      [...this.saved].filter(([offset, register]) => other.saved.get(offset) === register),
    );
    const isSame =
      saved.size === this.saved.size && registers.every((it, register) => it === this.registers[register]);
    return isSame ? this : new MachineState(registers, saved, this.endian);
  }

  /** Wherever the return address is kept, it outlives the call. */
  afterCall(): MachineState {
    const registers = this.registers.map((knowledge, register) => {
      if (RESULT.includes(register)) return COMPUTED;
      const survives =
        PRESERVED.includes(register) || register >= FIRST_CONTROL || originOf(knowledge) === RETURN_ADDRESS;
      return survives ? knowledge : LOST;
    });
    return new MachineState(registers, this.saved, this.endian);
  }

  /** After the instructions of one packet, which all read before any writes. `next` is the following packet. */
  after(
    instructions: readonly Instruction[],
    next: number,
    mayNotRun: (it: Instruction) => boolean,
  ): MachineState {
    const registers = [...this.registers];
    let saved = this.saved;
    for (const instruction of instructions) {
      const isUnsure = mayNotRun(instruction);
      const write = (register: number, knowledge: Knowledge) => {
        if (register < TRACKED_REGISTERS)
          registers[register] = isUnsure ? meet(registers[register], knowledge) : knowledge;
      };
      const destinations = destinationsOf(instruction);
      if (instruction.operation.kind === 'store') saved = this.store(instruction, saved, isUnsure, write);
      else if (instruction.operation.kind === 'load') this.load(instruction, write);
      else if (destinations.length === 1) write(destinations[0], this.resultOf(instruction, next));
      else for (const register of destinations) write(register, COMPUTED);
    }
    return new MachineState(registers, saved, this.endian);
  }

  valueOf(operand: Operand | undefined): Knowledge {
    if (operand?.kind === 'constant') return { kind: 'constant', value: operand.value | 0 };
    return (
      (operand?.kind === 'register' && operand.bits === 32 && this.registers[operand.register]) || COMPUTED
    );
  }

  private resultOf({ mnemonic, operands, operation }: Instruction, next: number): Knowledge {
    const [a, b] = [this.valueOf(operands[0]), this.valueOf(operands[1])];
    if (operation.kind === 'address') return plus(a, b, operation.step);
    const isZero = (knowledge: Knowledge) => knowledge.kind === 'constant' && knowledge.value === 0;
    switch (mnemonic) {
      case 'MV':
      case 'MVD':
      case 'MVC':
      case 'MVK':
      case 'ADDKPC':
        return a === LOST ? COMPUTED : a;
      case 'CALLP':
        return { kind: 'constant', value: next | 0 };
      case 'MVKH':
        if (a.kind !== 'constant' || b.kind !== 'constant') return COMPUTED;
        return { kind: 'constant', value: a.value | (b.value & 0xffff) };
      case 'ADD':
      case 'ADDK':
        return plus(a, b);
      case 'SUB':
        return plus(a, b, -1);
      case 'OR':
        return isZero(a) || isZero(b) ? plus(a, b) : COMPUTED;
      default:
        return COMPUTED;
    }
  }

  private load(instruction: Instruction, write: Write): void {
    const { words, isWhole } = this.access(instruction, write);
    for (const { register, offset } of words) {
      const origin = isWhole && offset !== undefined ? this.saved.get(offset) : undefined;
      write(register, origin === undefined ? COMPUTED : AT_ENTRY[origin]);
    }
  }

  private store(instruction: Instruction, before: MachineState['saved'], isUnsure: boolean, write: Write) {
    const { words, isWhole } = this.access(instruction, write);
    if (words[0].offset === undefined) return before;
    const saved = new Map(before);
    for (const { register, offset = 0 } of words) {
      const origin = isWhole ? originOf(this.registers[register]) : undefined;
      if (origin !== undefined && !isUnsure) saved.set(offset, origin);
      else if (saved.get(offset & -WORD) !== origin) saved.delete(offset & -WORD);
    }
    return saved;
  }

  /** Moves the base register, and says which registers meet which words of the stack. */
  private access(instruction: Instruction, write: Write) {
    const [{ base, offset, scaled, sign, update }, data] = accessOperands(instruction);
    const size = 'size' in instruction.operation ? instruction.operation.size : WORD;
    const moved = plus(this.registers[base], this.valueOf(offset), sign * (scaled ? size : 1));
    if (update !== 'never') write(base, moved);
    const start = stackOffsetOf(update === 'after' ? this.registers[base] : moved);
    const pair =
      this.endian === 'big' ? [data.register + 1, data.register] : [data.register, data.register + 1];
    const words = (size > WORD ? pair : [data.register]).map((register, index) => {
      return { register, offset: start === undefined ? undefined : start + WORD * index };
    });
    return { words, isWhole: size >= WORD && start !== undefined && start % WORD === 0 };
  }
}

type Write = (register: number, knowledge: Knowledge) => void;
