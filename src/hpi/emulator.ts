import type { Finding } from './findings';
import type { ByteRange } from './memory';
import type { PortState } from './port-state';
import type { CpuSideRegister } from './registers';

export type AccessSize = 1 | 2 | 4;

/** Register values by upper-case name: A0 to A31, B0 to B31, PC, and control registers such as CSR. */
export type CpuRegisters = ReadonlyMap<string, number>;

export interface Watchpoint extends ByteRange {
  on: 'read' | 'write' | 'readWrite';
}

/** Why the CPU stopped by itself. Each is an emulation suspend. */
export type CpuStop =
  | { reason: 'step' }
  /** `addresses` are the breakpoints that lie in the packet. */
  | { reason: 'breakpoint'; addresses: number[] }
  /** The access has been made, and the CPU is before its next packet. */
  | { reason: 'watchpoint'; watchpoint: Watchpoint }
  | { reason: 'fault'; address: number; message: string }
  | { reason: 'exit'; status: number };

/**
 * - `waiting`: out of reset in HPI boot mode, until the host's DSPINT.
 * - `idle`: asleep in IDLE until an interrupt.
 * - `ended`: the program has exited or faulted.
 */
export type CpuActivity = 'waiting' | 'running' | 'idle' | 'ended';

/** The core as a JTAG probe sees it. Stopping and stepping never change a program's results. */
export interface CpuDebug {
  readonly activity: CpuActivity;

  /** PC is the address of the execute packet that runs next. */
  registers(): CpuRegisters;
  /** The results that are still in their delay slots, such as those of loads. The last to land wins. */
  pendingWrites(): CpuRegisters;
  /** Drops any pending write to the register. Setting PC leaves a branch or a loop that is under way. */
  setRegister(name: string, value: number): void;

  /** The CPU stops before an execute packet that holds one of the addresses, but not again as it resumes there. */
  setBreakpoints(addresses: Iterable<number>): void;
  setWatchpoints(watchpoints: readonly Watchpoint[]): void;

  /** While set, the CPU stops with `step` after each execute packet. It moves only as time passes. */
  setStepping(stepping: boolean): void;

  /** Turns on TI's C I/O and exit conventions, given the program's symbols. */
  useRuntime(addressOf: (symbol: string) => number | undefined): void;
}

export interface EmulatorEvents {
  stop: [CpuStop];
  /** What the program printed. */
  output: [text: string, stream: 'stdout' | 'stderr'];
  /** A limit of the model that this run has met, such as a peripheral that is not modelled. Said once. */
  note: [text: string];
  /** Sent during the cycle that causes it. */
  finding: [Finding];
}

/** What a JTAG probe would add to the Bus. Only the engine has one, and nothing here costs a cycle. */
export interface Emulator {
  readonly cpu: CpuDebug;

  portState(): PortState;

  readonly suspended: boolean;
  suspend(): void;
  resume(): void;

  /** Accesses as the CPU would make them. */
  readRegister(register: CpuSideRegister): number;
  writeRegister(register: CpuSideRegister, value: number): void;
  load(address: number, size: AccessSize): number;
  store(address: number, size: AccessSize, value: number): void;

  /** Makes the next boot DSPINT start the CPU here, which a board cannot do without a probe. */
  overrideBootAddress(address: number): void;

  /** Tells the engine where loaded code lies, in place of any earlier list, so that it can report a write over it. */
  markCode(sections: readonly (ByteRange & { name: string })[]): void;

  /** Nanoseconds until anything can change without the host: 0 while the CPU runs, Infinity if nothing will. */
  quietFor(): number;

  /** While set, time passes by itself. Otherwise only the Bus moves the clock, which keeps a flow repeatable. */
  setFreeRunning(free: boolean): void;

  on<Name extends keyof EmulatorEvents>(name: Name, listener: (...args: EmulatorEvents[Name]) => void): void;
  off<Name extends keyof EmulatorEvents>(name: Name, listener: (...args: EmulatorEvents[Name]) => void): void;
}
