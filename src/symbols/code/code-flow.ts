import { BRANCH_DELAY, constantOf, unitBit, type Condition, type Instruction } from '../../c6x/instruction';
import type { ExecutePacket } from '../../c6x/packet';
import type { Endian } from '../../hpi/memory';
import { remember } from '../dwarf/lazy';
import { HELPER_RETURN_ADDRESS, INTERRUPT_RETURN_ADDRESSES, RETURN_ADDRESS, STACK_POINTER } from './abi';
import { MachineState, originOf, writes, type Knowledge } from './machine-state';
import { commonState, depthOf, isPossible, merge, startingWith, type Branch, type Path } from './paths';

/** A function's code, in address order from its entry. */
export type Packets = ReadonlyMap<number, ExecutePacket>;

export interface FlowSource {
  endian: Endian;
  packets: Packets;
  /** The code of another function, for the run-time routine that pushes registers for its caller. */
  packetsAt(address: number): Packets;
  /** Where that routine is, if this function is the one that pops them again. */
  undoes?: number;
}

export interface CallSite {
  /** Of the branch, which may be up to six packets before the return address, or somewhere else. */
  address: number;
  /** As the callee is entered. */
  state: MachineState;
}

/** These bound the work on code that no compiler wrote, such as a loop that pushes, or data. */
const MAX_PATHS_PER_PACKET = 32;
const MAX_VISITS_PER_PACKET = 200;

const RETURN_REGISTERS = [RETURN_ADDRESS, HELPER_RETURN_ADDRESS, ...INTERRUPT_RETURN_ADDRESSES];

/**
 * Follows every path through a function, delay slots included, to learn where its frame and its caller's
 * registers are at each execute packet. Frame information cannot be relied on for that: GCC's leaves out
 * epilogues, and TI's libraries have none.
 */
export class CodeFlow {
  /** The register whose value at entry the function returns to. Undefined if it is not seen to return. */
  returnsThrough?: number;
  /** The other functions that it jumps to, never to come back. */
  readonly exits = new Set<number>();
  /** The lowest that the stack pointer gets, counted from its value at entry. */
  deepest = 0;

  /** By return address. */
  private readonly calls = new Map<number, { address: number; paths: Path[] }>();
  private readonly paths = new Map<number, Map<string, Path>>();
  private readonly queue: [number, Path][] = [];
  private readonly entry: number;
  private visitsLeft: number;
  /** The state at a jump through a table, whose targets are not in the code. */
  private atTableJump?: MachineState;

  constructor(private readonly source: FlowSource) {
    const { packets, endian, undoes } = source;
    [this.entry] = packets.keys();
    this.visitsLeft = MAX_VISITS_PER_PACKET * packets.size;
    const atEntry = MachineState.atEntry(endian);
    this.explore(this.entry, undoes === undefined ? atEntry : this.afterHelper(undoes, atEntry));
    for (const address of packets.keys()) {
      if (this.atTableJump && !this.paths.has(address)) this.explore(address, this.atTableJump);
    }
    // What is known half way is not yet true of every path.
    if (this.visitsLeft <= 0) [this.paths, this.calls].forEach((known) => known.clear());
  }

  /** What holds just before a packet. Where paths differ, the real values of their conditions choose. */
  stateAt(address: number, read: (register: number) => number | undefined): MachineState | undefined {
    const paths = [...(this.paths.get(address)?.values() ?? [])];
    const possible = paths.filter((path) => isPossible(path, read));
    return commonState(possible.length > 0 ? possible : paths);
  }

  /** The call that returns to an address. */
  callReturningTo(address: number): CallSite | undefined {
    const call = this.calls.get(address);
    return call && { address: call.address, state: commonState(call.paths)! };
  }

  /** Whether any path comes to a packet. */
  reaches(address: number): boolean {
    return this.paths.has(address);
  }

  private explore(address: number, state: MachineState): void {
    this.reach(address, startingWith(state));
    for (let next; this.visitsLeft-- > 0 && (next = this.queue.pop());) {
      const packet = this.source.packets.get(next[0])!;
      for (const path of this.decide(packet, next[1])) this.execute(packet, path);
    }
  }

  /** Paths are merged unless they differ in what decides the frame or the way on. */
  private reach(address: number, path: Path): void {
    if (!this.source.packets.has(address)) return;
    const link = path.state.registers[RETURN_ADDRESS];
    const key = [
      depthOf(path),
      link.kind === 'constant' && link.value,
      ...path.branches.map((branch) => `${branch.address}/${branch.cyclesLeft}`),
    ].join();
    const known = remember(this.paths, address, () => new Map<string, Path>());
    const old = known.get(key);
    if (!old && known.size === MAX_PATHS_PER_PACKET) return;
    const merged = old ? merge(old, path) : path;
    if (merged === old) return;
    known.set(key, merged);
    this.queue.push([address, merged]);
    this.deepest = Math.min(this.deepest, depthOf(path) ?? 0);
  }

  /** Splits a path by the conditions of the instructions that shape the frame or the flow. */
  private decide({ instructions }: ExecutePacket, path: Path): Path[] {
    const matters = (it: Instruction) =>
      it.operation.kind === 'branch' || writes(it, STACK_POINTER) || writes(it, RETURN_ADDRESS);
    let paths = [path];
    for (const instruction of instructions) {
      const register = instruction.condition?.register;
      if (register === undefined || paths[0].assumed.has(register) || !matters(instruction)) continue;
      paths = paths.flatMap((it) => {
        return [true, false].map((isSet) => ({ ...it, assumed: new Map(it.assumed).set(register, isSet) }));
      });
    }
    return paths;
  }

  private execute(packet: ExecutePacket, before: Path): void {
    const outcome = ({ condition }: Instruction) => holds(condition, before.assumed);
    const running = packet.instructions.filter((instruction) => outcome(instruction) !== false);
    const after = before.state.after(
      running,
      packet.next,
      (instruction) => outcome(instruction) === undefined,
    );
    const state = has(packet, 'SPLOOP') ? this.enteringLoop(packet, after) : after;
    const assumed = new Map(
      [...before.assumed].filter(([register]) => !running.some((it) => writes(it, register))),
    );

    const issued = running.filter(({ operation }) => operation.kind === 'branch');
    const withBranches = (instructions: Instruction[]): Path => {
      return {
        ...before,
        state,
        assumed,
        branches: [...before.branches, ...instructions.map((it) => branchOf(it, before.state))],
      };
    };
    this.passCycles(packet, withBranches(issued));
    const certain = issued.filter(({ mnemonic }) => !testsCounter(mnemonic));
    if (certain.length < issued.length) this.passCycles(packet, withBranches(certain));
  }

  /** A branch that lands cuts a packet's empty cycles short. */
  private passCycles(packet: ExecutePacket, path: Path): void {
    const cycles = Math.min(1 + packet.nops, ...path.branches.map(({ cyclesLeft }) => cyclesLeft));
    const branches = path.branches.map((branch) => ({ ...branch, cyclesLeft: branch.cyclesLeft - cycles }));
    const rest = { ...path, branches: branches.filter(({ cyclesLeft }) => cyclesLeft > 0) };
    const landed = branches.find(({ cyclesLeft }) => cyclesLeft === 0);
    if (landed) this.land(landed, rest, packet.next);
    else this.reach(packet.next, rest);
  }

  /** `next` is the packet after the last delay slot. */
  private land(branch: Branch, path: Path, next: number): void {
    const { state } = path;
    const target = addressIn(branch.target);
    const returnAddress = this.placeIn(state.registers[RETURN_ADDRESS]);
    const helperReturn = this.placeIn(state.registers[HELPER_RETURN_ADDRESS]);
    const isInside = target !== undefined && this.source.packets.has(target);
    const origin = originOf(branch.target);
    // A function may call itself, or a static function that lies under its own symbol.
    const isCall =
      target === this.entry ? returnAddress !== undefined : returnAddress === next && !branch.isConditional;

    if (isInside && !isCall) this.jump(target, path);
    else if (origin !== undefined && RETURN_REGISTERS.includes(origin)) this.returnsThrough = origin;
    else if (branch.through === RETURN_ADDRESS) this.returnsThrough ??= RETURN_ADDRESS;
    else if (returnAddress !== undefined) this.call(branch, returnAddress, path, state.afterCall());
    else if (target === undefined) this.atTableJump ??= state;
    else if (helperReturn !== undefined)
      this.call(branch, helperReturn, path, this.afterHelper(target, state));
    else this.exits.add(target);
  }

  private call({ address }: Branch, returnAddress: number, path: Path, afterwards: MachineState): void {
    remember(this.calls, returnAddress, () => ({ address, paths: [] })).paths.push(path);
    this.reach(returnAddress, startingWith(afterwards, path.doubts));
  }

  private jump(target: number, path: Path): void {
    const overlaps = path.branches.some((other) => this.placeIn(other.target) !== undefined);
    this.reach(target, { ...path, doubts: path.doubts + Number(overlaps) });
  }

  /** The routine that pushes registers is straight code, up to the last delay slot of its only branch. */
  private afterHelper(address: number, state: MachineState): MachineState {
    let cyclesLeft = Infinity;
    for (const { instructions, next, nops } of this.source.packetsAt(address).values()) {
      if (instructions.some(({ operation }) => operation.kind === 'branch')) cyclesLeft = 1 + BRANCH_DELAY;
      state = state.after(instructions, next, ({ condition }) => condition !== undefined);
      if ((cyclesLeft -= 1 + nops) <= 0) break;
    }
    return state;
  }

  /** The loop buffer runs what follows SPLOOP again with no branch, apart from what SPMASK keeps out of it. */
  private enteringLoop(opening: ExecutePacket, state: MachineState): MachineState {
    for (let packet: ExecutePacket | undefined = opening; (packet = this.source.packets.get(packet.next));) {
      const mask = packet.instructions.find(({ mnemonic }) => mnemonic.startsWith('SPMASK'));
      const repeated = packet.instructions.filter(
        (it) => !(mask && constantOf(mask.operands[0]) & unitBit(it)),
      );
      state = state.after(repeated, packet.next, () => true);
      if (has(packet, 'SPKERNEL')) break;
    }
    return state;
  }

  private placeIn(knowledge: Knowledge): number | undefined {
    const address = addressIn(knowledge);
    return address !== undefined && this.source.packets.has(address) ? address : undefined;
  }
}

function has({ instructions }: ExecutePacket, family: string): boolean {
  return instructions.some(({ mnemonic }) => mnemonic.startsWith(family));
}

function testsCounter(mnemonic: string): boolean {
  return mnemonic === 'BDEC' || mnemonic === 'BPOS';
}

function addressIn(knowledge: Knowledge): number | undefined {
  return knowledge.kind === 'constant' ? knowledge.value >>> 0 : undefined;
}

/** Undefined if it depends on a register about which nothing is assumed. */
function holds(condition: Condition | undefined, assumed: Path['assumed']): boolean | undefined {
  if (!condition) return true;
  const isSet = assumed.get(condition.register);
  return isSet === undefined ? undefined : isSet !== condition.negated;
}

function branchOf(
  { address, condition, mnemonic, operands: [destination] }: Instruction,
  state: MachineState,
): Branch {
  const through = destination.kind === 'register' ? destination.register : undefined;
  const isConditional = condition !== undefined || testsCounter(mnemonic);
  return {
    address,
    target: state.valueOf(destination),
    through,
    isConditional,
    cyclesLeft: 1 + BRANCH_DELAY,
  };
}
