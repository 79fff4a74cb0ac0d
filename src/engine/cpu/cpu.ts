import type { Fault } from '../../c6x/core/code-cache';
import { Core, type CoreOptions, type Supervisor } from '../../c6x/core/core';
import type { Instruction } from '../../c6x/instruction';
import type {
  AccessSize,
  CpuActivity,
  CpuDebug,
  CpuRegisters,
  CpuStop,
  Watchpoint,
} from '../../hpi/emulator';
import { InputError, TargetError } from '../../hpi/errors';
import type { Finding } from '../../hpi/findings';
import { hex } from '../../hpi/numbers';
import type { Memory } from '../memory';
import type { Port } from '../port';
import { AddressSpace } from './address-space';
import type { IoListener } from './c-io';
import { InterruptController } from './interrupt-controller';
import { Peripherals } from './peripherals';
import { pendingRegisters, readRegisters, writeRegister } from './register-view';
import { Runtime } from './runtime';
import { Stops } from './stops';

/** What the CPU needs from the rest of the engine. */
export interface CpuSurroundings extends IoListener {
  memory: Memory;
  port: Port;
  /** Suspends the DSP and tells the debugger why. */
  stop(why: CpuStop): void;
  finding(finding: Finding): void;
}

const FIXES: Record<Fault['kind'], string> = {
  fetch:
    'Look for a bad function pointer, an overwritten stack, or a vector table that is not where ISTP points. ' +
    'If the board has memory there, add it with the `memory` setting.',
  illegal:
    'Check that the code was loaded, in the right byte order, and is not written over. ' +
    'Build for the C64x+ (-mv6400+): the floating point of the C67x, C674x and C66x is not modelled.',
};

/** The DSP's CPU: the core, what it is wired to, and what a debugger can do to it. */
export class Cpu implements CpuDebug, Supervisor {
  readonly core: Core;
  private readonly space: AddressSpace;
  private readonly interrupts: InterruptController;
  private readonly stops = new Stops();
  private runtime?: Runtime;
  private runtimeAddresses: ReadonlySet<number> = new Set();
  private phase: 'waiting' | 'started' | 'ended' = 'waiting';
  private newStop?: CpuStop;
  /** Where a breakpoint stopped the loop buffer, which issues parts of several packets at once. */
  private shownAddress?: number;

  constructor(
    private readonly surroundings: CpuSurroundings,
    options?: CoreOptions,
  ) {
    const { memory, port } = surroundings;
    this.interrupts = new InterruptController({
      raiseInterrupt: (number) => this.core.control.raiseInterrupt(number),
      raiseExternalException: () => this.core.control.raiseExternalException(),
    });
    const peripherals = new Peripherals(memory, port, this.interrupts, {
      note: (text) => surroundings.note(text),
      portWritten: () => this.core.pause(),
    });
    this.space = new AddressSpace(memory, peripherals, (watchpoint) => this.stops.accessed(watchpoint));
    this.core = new Core(this.space, this, options);
    memory.onWrite = (address, size) => this.core.memoryWritten(address, size);
  }

  get activity(): CpuActivity {
    if (this.phase !== 'started') return this.phase;
    return this.core.isAsleep ? 'idle' : 'running';
  }

  /** Cycles until it next does anything: 0 while it runs, Infinity if only the host can wake it. */
  get quietCycles(): number {
    return this.phase === 'started' && (!this.core.isAsleep || this.stops.isDue) ? 0 : Infinity;
  }

  /** Hardware reset: wait for the boot DSPINT. Breakpoints and the runtime's symbols stay. */
  reset(): void {
    this.phase = 'waiting';
    this.shownAddress = undefined;
    this.core.reset(this.surroundings.port.device.boot.address);
    this.interrupts.reset();
    this.stops.reset();
    this.runtime?.reset();
  }

  start(address: number): void {
    this.phase = 'started';
    this.core.goTo(address);
  }

  /** A system event, such as the device's DSPINT event (H-56). */
  raiseEvent(event: number): void {
    this.interrupts.raise(event);
  }

  /**
   * Lets `cycles` go by, and returns how many did. That is fewer only after a stop, or after a write to
   * the port's registers, which the host must be able to see at once.
   */
  run(cycles: number): number {
    if (this.phase !== 'started') return cycles;
    this.shownAddress = undefined;
    const used = this.core.run(cycles);
    const stop = this.newStop;
    this.newStop = undefined;
    if (stop) this.surroundings.stop(stop);
    return used;
  }

  load(address: number, size: AccessSize): number {
    return this.space.read(this.mapped(address, size), size);
  }

  store(address: number, size: AccessSize, value: number): void {
    this.space.write(this.mapped(address, size), size, value);
  }

  registers(): CpuRegisters {
    return readRegisters(this.core, this.shownAddress ?? this.core.nextAddress);
  }

  pendingWrites(): CpuRegisters {
    return pendingRegisters(this.core);
  }

  setRegister(name: string, value: number): void {
    if (name.toUpperCase() !== 'PC') return writeRegister(this.core, name.toUpperCase(), value);
    if (this.phase === 'waiting')
      throw new TargetError("PC cannot be set while the CPU waits for the host's DSPINT.");
    if (value % 2 !== 0)
      throw new InputError(`No instruction starts at ${hex(value >>> 0)}, an odd address.`);
    this.shownAddress = undefined;
    this.stops.movedAt(this.core.state.cycles);
    this.start(value);
  }

  setBreakpoints(addresses: Iterable<number>): void {
    const old = this.stops.breakpoints;
    this.stops.breakpoints = new Set(addresses);
    if ([...this.stops.breakpoints].some((address) => !old.has(address))) this.core.forgetTranslations();
  }

  setWatchpoints(watchpoints: readonly Watchpoint[]): void {
    this.space.watchpoints = [...watchpoints];
    this.core.memoryChanged();
  }

  setStepping(stepping: boolean): void {
    this.stops.setStepping(stepping);
  }

  useRuntime(addressOf: (symbol: string) => number | undefined): void {
    const { surroundings } = this;
    this.runtime = new Runtime(
      addressOf,
      this.core,
      this.space,
      surroundings.port.device.cpuMegahertz,
      surroundings,
    );
    this.markRuntime();
  }

  get attentive(): boolean {
    return this.stops.attentive;
  }

  isMarked(address: number): boolean {
    return this.runtimeAddresses.has(address) || this.stops.breakpoints.has(address);
  }

  beforePacket(instructions: readonly Instruction[]): boolean {
    const addresses = instructions.map(({ address }) => address);
    const stop = this.stops.before(addresses, this.core.state.cycles) ?? this.serveRuntime(addresses);
    if (stop?.reason === 'breakpoint' && this.core.state.loop) this.shownAddress = stop.addresses[0];
    this.newStop = stop;
    return stop === undefined;
  }

  fault({ kind, address, message }: Fault): void {
    // A step that leads to a fault ends first, with the CPU before it.
    if (this.stops.isDue && !this.beforePacket([])) return;
    const from = kind === 'fetch' ? this.core.state.cameFrom : undefined;
    const cause = from === undefined ? message : `${message} It came from ${hex(from)}.`;
    const finding = { code: 'dsp-fault', cause, fix: FIXES[kind], dspAddress: from ?? address } as const;
    this.phase = 'ended';
    this.newStop = { reason: 'fault', address, message: cause };
    this.surroundings.finding(finding);
  }

  /** The CPU ignores the low bits of an address that is not aligned. */
  private mapped(address: number, size: AccessSize): number {
    const { map } = this.surroundings.memory;
    if (!map.regionAt(address)) throw new TargetError(map.whyUnreachable(address));
    return address - (address % size);
  }

  private serveRuntime(addresses: number[]): CpuStop | undefined {
    for (const address of addresses.filter((candidate) => this.runtimeAddresses.has(candidate))) {
      const status = this.runtime!.reach(address);
      this.markRuntime();
      if (status === undefined) continue;
      this.phase = 'ended';
      return { reason: 'exit', status };
    }
    return undefined;
  }

  private markRuntime(): void {
    const addresses = this.runtime!.addresses;
    if (addresses.some((address) => !this.runtimeAddresses.has(address))) this.core.forgetTranslations();
    this.runtimeAddresses = new Set(addresses);
  }
}
