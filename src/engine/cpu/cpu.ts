import type { AccessSize, CpuActivity, CpuDebug, CpuRegisters, CpuStop } from '../../hpi/emulator';
import { TargetError } from '../../hpi/errors';
import type { Finding } from '../../hpi/findings';
import { laneShift } from '../../hpi/memory';
import type { Memory } from '../memory';
import type { Port } from '../port';

/** What the CPU needs from the rest of the engine. */
export interface CpuSurroundings {
  memory: Memory;
  port: Port;
  /** Suspends the DSP and tells the debugger why. */
  stop(why: CpuStop): void;
  output(text: string, stream: 'stdout' | 'stderr'): void;
  note(text: string): void;
  finding(finding: Finding): void;
}

/** The DSP's CPU. It keeps a program counter, and executes no instructions. */
export class Cpu implements CpuDebug {
  activity: CpuActivity = 'waiting';
  private pc = 0;

  constructor(private readonly surroundings: CpuSurroundings) {}

  /** Cycles until it next does anything: 0 while it runs, Infinity if only the host can wake it. */
  get quietCycles(): number {
    return Infinity;
  }

  /** Hardware reset: wait for the boot DSPINT. Breakpoints and the runtime's symbols stay. */
  reset(): void {
    this.activity = 'waiting';
    this.pc = this.surroundings.port.device.boot.address;
  }

  start(address: number): void {
    this.activity = 'running';
    this.pc = address;
  }

  /** A system event, such as the device's DSPINT event (H-56). */
  raiseEvent(event: number): void {
    void event;
  }

  /**
   * Lets `cycles` go by, and returns how many did. That is fewer only after a stop, or after a write to
   * the port's registers, which the host must be able to see at once.
   */
  run(cycles: number): number {
    return cycles;
  }

  load(address: number, size: AccessSize): number {
    const { memory } = this.surroundings;
    return (memory.readWord(address) >>> laneShift(memory.endian, address, size)) % 2 ** (8 * size);
  }

  store(address: number, size: AccessSize, value: number): void {
    const { memory } = this.surroundings;
    const shift = laneShift(memory.endian, address, size);
    const mask = (2 ** (8 * size) - 1) << shift;
    memory.writeWord(address, (memory.readWord(address) & ~mask) | ((value << shift) & mask));
  }

  registers(): CpuRegisters {
    return new Map([['PC', this.pc]]);
  }

  setRegister(name: string): void {
    throw new TargetError(`The CPU executes no instructions, so ${name} cannot be set.`);
  }

  setBreakpoints(): void {}
  setWatchpoints(): void {}
  setStepping(): void {}
  useRuntime(): void {}
}
