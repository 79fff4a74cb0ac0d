// The ways through a function that CodeFlow follows, and what they have in common.
import { STACK_POINTER } from './abi';
import { stackOffsetOf, type Knowledge, type MachineState } from './machine-state';

/** One that has been issued, and has not landed yet. */
export interface Branch {
  address: number;
  target: Knowledge;
  /** The register that it goes through, if any. */
  through?: number;
  isConditional: boolean;
  cyclesLeft: number;
}

/** One way to have reached a packet. */
export interface Path {
  state: MachineState;
  branches: readonly Branch[];
  /** Whether each condition register that this path depends on is not zero. */
  assumed: ReadonlyMap<number, boolean>;
  /**
   * How often it takes a jump in the delay slots of another. TI's compiler overlaps jumps whose conditions it knows to
   * exclude each other, so the CPU may never go this way.
   */
  doubts: number;
}

export function startingWith(state: MachineState, doubts = 0): Path {
  return { state, branches: [], assumed: new Map(), doubts };
}

export function depthOf({ state }: Path): number | undefined {
  return stackOffsetOf(state.registers[STACK_POINTER]);
}

/** The old path itself, if the new one adds nothing. */
export function merge(old: Path, path: Path): Path {
  const state = old.state.meet(path.state);
  const assumed = new Map(
    [...old.assumed].filter(([register, isSet]) => path.assumed.get(register) === isSet),
  );
  const doubts = Math.min(old.doubts, path.doubts);
  const isSame = state === old.state && assumed.size === old.assumed.size && doubts === old.doubts;
  return isSame ? old : { ...old, state, assumed, doubts };
}

/** Whether the real values of its conditions allow a path. */
export function isPossible({ assumed }: Path, read: (register: number) => number | undefined): boolean {
  return [...assumed].every(([register, isSet]) => {
    const value = read(register);
    return value === undefined || (value !== 0) === isSet;
  });
}

/** What holds on all of these paths, but for those whose stack is unlike that of the least doubtful. */
export function commonState(paths: readonly Path[]): MachineState | undefined {
  const least = paths.reduce((least, { doubts }) => Math.min(least, doubts), Infinity);
  const depths = new Set(paths.filter(({ doubts }) => doubts === least).map(depthOf));
  const states = paths.filter((path) => depths.has(depthOf(path))).map(({ state }) => state);
  return states.length > 0 ? states.reduce((a, b) => a.meet(b)) : undefined;
}
