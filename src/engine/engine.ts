import { EventEmitter } from 'node:events';
import type { Width } from '../hpi/bus';
import type { AccessSize, Emulator, EmulatorEvents } from '../hpi/emulator';
import type { Endian } from '../hpi/memory';
import type { MemoryMap } from '../hpi/memory-map';
import type { PortState } from '../hpi/port-state';
import { DSPINT, HINT, type CpuSideRegister } from '../hpi/registers';
import { Clock } from './clock';
import { CpuClock } from './cpu-clock';
import { Cpu } from './cpu/cpu';
import { EngineBus } from './engine-bus';
import { FreeRunner } from './free-runner';
import { Memory } from './memory';
import { Mistakes, type CodeRange } from './mistakes';
import { Port } from './port';
import { Reach } from './reach';
import type { WiringOptions } from './wiring';

/** From the boot DSPINT to the first instruction. No figure is published; this is an estimate. */
const BOOT_LATENCY_NS = 100;

export interface EngineOptions {
  map: MemoryMap;
  width: Width;
  endian: Endian;
  wiring?: WiringOptions;
  skipBursts?: boolean;
}

/** A whole DSP, just out of reset with its memory zeroed. */
export class Engine implements Emulator {
  readonly memory: Memory;
  readonly cpu: Cpu;
  /** The DSP's own port. */
  readonly bus: EngineBus;
  /** A second port onto the same memory, outside the clock, for looking while a flow is unfinished. */
  readonly sideBus: EngineBus;

  private readonly events = new EventEmitter<EmulatorEvents>();
  private readonly clock = new Clock();
  private readonly port: Port;
  private readonly sidePort: Port;
  private readonly cpuClock: CpuClock;
  private readonly mistakes: Mistakes;
  private readonly freeRunner: FreeRunner;
  private bootOverride?: number;

  constructor({ map, width, endian, wiring, skipBursts }: EngineOptions) {
    const { clock, events } = this;
    this.memory = new Memory(map, endian);
    const reach = new Reach(this.memory);
    const port = (this.port = new Port(map.device, clock, reach));
    port.onDspint = () => this.onDspint();
    const mistakes = (this.mistakes = new Mistakes(port, reach, (finding) =>
      events.emit('finding', finding),
    ));
    this.cpu = new Cpu({
      memory: this.memory,
      port,
      stop: (why) => {
        this.suspend();
        events.emit('stop', why);
      },
      output: (text, stream) => events.emit('output', text, stream),
      note: (text) => events.emit('note', text),
      finding: (finding) => events.emit('finding', finding),
    });
    clock.worker = this.cpuClock = new CpuClock(clock, this.cpu, port);

    const reset = () => this.reset();
    this.bus = new EngineBus({ clock, port, reach, mistakes, width, wiring, skipBursts, reset });
    const sideClock = new Clock();
    this.sidePort = new Port({ ...map.device, unmappedHangs: false }, sideClock, reach);
    this.sideBus = new EngineBus({ clock: sideClock, port: this.sidePort, reach, width, reset });
    this.freeRunner = new FreeRunner(this.bus, () => this.quietFor());
    this.bus.onActivity = () => this.freeRunner.wake();
    this.reset();
  }

  get suspended(): boolean {
    return this.port.suspended;
  }

  portState(): PortState {
    const { hpic, hpiar, hpiaw, pwremu, suspended, dma } = this.port;
    return {
      hpic,
      hpiar,
      hpiaw,
      pwremu,
      readWords: dma.readFifo.map((word) => ({ ...word })),
      writeWords: dma.writeFifo.map((word) => ({ ...word })),
      dma: dma.activity,
      suspended,
      dmaHalted: dma.halted,
      estimated: false,
      time: this.clock.now,
    };
  }

  suspend(): void {
    this.port.suspended = true;
    this.changed();
  }

  resume(): void {
    this.port.suspended = false;
    this.changed();
  }

  readRegister(register: CpuSideRegister): number {
    return this.port.cpuRead(register);
  }

  writeRegister(register: CpuSideRegister, value: number): void {
    this.port.cpuWrite(register, value);
    this.changed();
  }

  load(address: number, size: AccessSize): number {
    return this.cpu.load(address, size);
  }

  store(address: number, size: AccessSize, value: number): void {
    this.cpu.store(address, size, value);
    this.mistakes.wrote(address);
    this.changed();
  }

  overrideBootAddress(address: number): void {
    this.bootOverride = address;
  }

  markCode(sections: readonly CodeRange[]): void {
    this.mistakes.code = this.cpu.activity === 'waiting' ? sections : [];
  }

  quietFor(): number {
    return this.clock.nextActivityAt - this.clock.now;
  }

  setFreeRunning(free: boolean): void {
    this.freeRunner.setEnabled(free);
  }

  on<Name extends keyof EmulatorEvents>(name: Name, listener: (...args: EmulatorEvents[Name]) => void): void {
    (this.events as EventEmitter).on(name, listener as (...args: unknown[]) => void);
  }

  off<Name extends keyof EmulatorEvents>(
    name: Name,
    listener: (...args: EmulatorEvents[Name]) => void,
  ): void {
    (this.events as EventEmitter).off(name, listener as (...args: unknown[]) => void);
  }

  /** Hardware reset. Memory keeps its contents, and a suspend ends. */
  private reset(): void {
    const { port } = this;
    port.hardwareReset();
    this.cpu.reset();
    this.mistakes.hardwareReset();
    this.bootOverride = undefined;
    if (port.device.hpiBoot && port.device.boot.kind === 'entry-word') port.cpuWrite('hpic', HINT);
    this.resume();
  }

  /** The first DSPINT after reset boots the CPU (H-81, H-90). Later ones interrupt it (H-56). */
  private onDspint(): void {
    const { boot, dspintEvent } = this.port.device;
    if (this.cpu.activity !== 'waiting') return this.cpu.raiseEvent(dspintEvent);
    this.mistakes.cpuReleased(this.bootOverride === undefined);
    if (boot.kind === 'entry-word') this.port.cpuWrite('hpic', DSPINT);
    const ownStart = boot.kind === 'branch' ? boot.address : this.memory.readWord(boot.address);
    this.cpuClock.skipUntil(this.clock.now + BOOT_LATENCY_NS);
    this.cpu.start(this.bootOverride ?? ownStart);
  }

  /** Keeps the second port under the same suspend rule, and wakes a clock that runs free. */
  private changed(): void {
    this.sidePort.cpuWrite('pwremu', this.port.pwremu);
    this.sidePort.suspended = this.port.suspended;
    this.freeRunner.wake();
  }
}
