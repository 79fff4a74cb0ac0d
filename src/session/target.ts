import type { Bus } from '../hpi/bus';
import type { CycleListener } from '../hpi/cycle';
import type { CpuRegisters, Emulator } from '../hpi/emulator';
import type { Finding } from '../hpi/findings';
import type { Endian } from '../hpi/memory';
import type { MemoryMap } from '../hpi/memory-map';
import type { PortState } from '../hpi/port-state';
import type { CpuSideRegister } from '../hpi/registers';
import type { CpuState } from '../hpi/requests';
import type { PortMode } from '../host/host-port';
import type { Program } from './program';
import type { Settings } from './settings';

/** Control of the CPU: by the Emulator on the engine, and by the monitor on a board. */
export interface RunControl {
  readonly state: CpuState;

  pause(): Promise<void>;
  resume(): Promise<void>;

  registers(): Promise<CpuRegisters>;
  setRegister(name: string, value: number): Promise<void>;

  /** PWREMU_MGMT as it is now. Only a target whose `portState` may not know it needs this. */
  readPwremu?(): Promise<number>;

  /** Writes one of the port's registers from the CPU's side. */
  writePortRegister(register: CpuSideRegister, value: number): Promise<void>;
}

/** What a session debugs: the engine or a board. */
export interface Target {
  /** The DSP's port. */
  readonly bus: Bus;
  readonly control: RunControl;
  readonly emulator?: Emulator;

  /** The way for the debugger to look while a flow is unfinished, without disturbing it. */
  readonly quietWay: { bus: Bus; mode: PortMode };

  portState(): Promise<PortState>;

  /** The session's program has been loaded, or replaced. */
  useProgram(program: Program): void;

  /** Leaves a board running. */
  close(): Promise<void>;
}

/** What a target needs from its session. */
export interface TargetContext {
  settings: Settings;
  map: MemoryMap;
  endian: Endian;
  /** The mode of the DSP's port, shared by everyone who drives it. */
  mode: PortMode;
  /** Wraps each Bus that reaches the DSP, so that the session counts its round trips. */
  counted(bus: Bus): Bus;
  /** Takes every cycle that was carried out. */
  onCycles: CycleListener;
  /** Takes the mistakes that a board's cycles show. The engine's come from its Emulator. */
  onFinding?: (finding: Finding) => void;
  /** Tells the user something, the first time only. */
  note(text: string): void;
}
