// For the C6000, neither compiler says when a variable is in its place: each names one home for the whole
// function. This file decides, from what the code shows, whether that home can be believed at one address.
import type { Variable } from '../debug-info';
import { unavailable } from '../dwarf/variables';
import { inMemory, OPTIMISED_OUT, type Location } from '../location';
import { sizeOf } from '../types';
import { ARGUMENTS } from './abi';
import type { SourceFrame } from './call-stack';
import type { Declaration } from './declarations';
import { originOf } from './machine-state';
import type { ProgramCode } from './program-code';
import { firstRowAfterPrologue } from './statements';

export interface Home {
  declaration: Declaration;
  location: Location;
  /** The registers that hold the value. None if it is in memory. */
  registers: readonly number[];
}

export type Verdict = Pick<Variable, 'location' | 'caveat'>;

const UNCERTAIN = 'optimised: may be wrong here';
const AS_PASSED = 'as passed';
const WORD = 4;

/** `all` are the homes of the frame's variables, this one's included. */
export function judgeHome(code: ProgramCode, frame: SourceFrame, home: Home, all: readonly Home[]): Verdict {
  if (home.registers.length > 0) return judgeRegisters(code, frame, home, all);
  const { location, declaration } = home;
  if (location.kind === 'unavailable') return passedValue(code, frame, declaration) ?? { location };
  if (declaration.entry.unit.isOptimised)
    return passedValue(code, frame, declaration) ?? { location, caveat: UNCERTAIN };
  if (declaration.arrivesIn === undefined || !isInPrologue(code, frame)) return { location };
  return { location: passedValue(code, frame, declaration)?.location ?? unavailable('not stored yet') };
}

function judgeRegisters(code: ProgramCode, frame: SourceFrame, home: Home, all: readonly Home[]): Verdict {
  const { declaration, registers } = home;
  const location = registers.length === 1 ? valueFrom(code, frame, declaration, registers[0]) : home.location;
  const held = registers.map((register) => frame.machine.state?.registers[register]);
  if (declaration.arrivesIn !== undefined && held.some((it) => originOf(it) === declaration.arrivesIn))
    return { location };

  // A local that is a copy of an argument may well stay in the argument's register.
  const isCallers = (register: number, index: number) =>
    originOf(held[index]) === register &&
    (declaration.arrivesIn !== undefined || !isArgumentRegister(register));
  const isEmpty =
    location.kind === 'unavailable' || held.some((it) => it?.kind === 'lost') || registers.some(isCallers);
  const isTakenOver =
    declaration.arrivesIn !== undefined &&
    held[0] !== undefined &&
    all.some(
      (other) => !other.declaration.isArgument && other.registers.some((it) => registers.includes(it)),
    );
  // The register that brought an argument is far more often reused than the argument is changed in it.
  const isReused = registers.includes(declaration.arrivesIn ?? -1);
  if (isEmpty || isTakenOver || isReused)
    return passedValue(code, frame, declaration) ?? { location: OPTIMISED_OUT };
  return { location, caveat: UNCERTAIN };
}

/** Those from A10 on are far more often a caller's preserved registers. */
function isArgumentRegister(register: number): boolean {
  return ARGUMENTS.slice(0, 6).includes(register & ~1);
}

function isInPrologue(code: ProgramCode, { machine, routine }: SourceFrame): boolean {
  return machine.address < (firstRowAfterPrologue(code, routine!)?.address ?? 0);
}

/** An argument as the caller gave it, if registers still hold that. The function may have changed it since. */
function passedValue(code: ProgramCode, frame: SourceFrame, declaration: Declaration): Verdict | undefined {
  const { state, registers, pc, kind } = frame.machine;
  const { arrivesIn, type, byReference } = declaration;
  if (!state || arrivesIn === undefined || (!byReference && ![1, 2, 4, 8].includes(sizeOf(type) ?? 0)))
    return undefined;
  const holderOf = (origin: number) => {
    const holds = (register: number) =>
      originOf(state.registers[register]) === origin && registers.has(register);
    return [origin, ...state.registers.keys()].find(holds) ?? -1;
  };
  const location = valueFrom(code, frame, declaration, holderOf(arrivesIn), holderOf(arrivesIn + 1));
  if (location.kind === 'unavailable') return undefined;
  return pc === frame.routine?.start && kind !== 'calling' ? { location } : { location, caveat: AS_PASSED };
}

/** A value of more than a word has its high word in a second register. TI's compiler names only the first. */
function valueFrom(
  code: ProgramCode,
  frame: SourceFrame,
  declaration: Declaration,
  low: number,
  high = low + 1,
): Location {
  const [first, second] = [low, high].map((register) => frame.machine.registers.get(register));
  const size = sizeOf(declaration.type) ?? WORD;
  if (!first) return OPTIMISED_OUT;
  if (declaration.byReference) return inMemory(first.read());
  if (size <= WORD) return { kind: 'register', register: first };
  if (!second || size !== 2 * WORD) return OPTIMISED_OUT;
  const inOrder = code.dwarf.file.endian === 'big' ? [second, first] : [first, second];
  return {
    kind: 'pieces',
    pieces: inOrder.map((register) => ({ size: WORD, location: { kind: 'register', register } })),
  };
}
