import { EventEmitter } from 'node:events';
import type { Problem } from '../flow/problem';
import type { Programs } from '../flow/programs';
import { HostDriver } from '../host/host-driver';
import { PortMode } from '../host/host-port';
import type { Bus, Origin } from '../hpi/bus';
import type { CycleRecord } from '../hpi/cycle';
import type { SourceLine } from '../hpi/errors';
import type { Finding } from '../hpi/findings';
import type { ByteRange, Endian } from '../hpi/memory';
import { MemoryMap } from '../hpi/memory-map';
import type { Image } from '../image/image';
import { DebuggerMemory } from './debugger-memory';
import { DspThread, type DspStop } from './dsp-thread';
import { Findings } from './flow/findings';
import { HostThread } from './flow/host-thread';
import { FlowRefused, problemsOf, readPrograms } from './flow/prepare';
import { openTarget } from './open-target';
import { PortControl } from './port-control';
import { Program } from './program';
import type { Settings } from './settings';
import type { Target } from './target';
import { TraceFile } from './trace/trace-file';
import { RoundTripCounter, type Totals } from './totals';

export interface SessionEvents {
  /** A warning, or a limit of the model, for the user. */
  message: [text: string];
  /** What the DSP's program printed. */
  output: [text: string, stream: 'stdout' | 'stderr'];
  finding: [Finding];
  cycles: [CycleRecord];
  /** The host driver has changed these bytes. */
  written: [ByteRange];
  portChanged: [];
  /** Memory may have come into reach or gone out of it. */
  accessChanged: [];
  programChanged: [Program];
  dspStopped: [DspStop];
  dspResumed: [];
  connected: [];
  closed: [];
}

/** A debugging session with no protocol in it. Listen to its events, then `connect`, and `close` it in the end. */
export class Session {
  readonly events = new EventEmitter<SessionEvents>().setMaxListeners(0);
  readonly totals: Totals = { cycles: 0, roundTrips: 0 };
  readonly map: MemoryMap;
  readonly endian: Endian;
  readonly memory = new DebuggerMemory(this);
  readonly port = new PortControl(this);
  readonly dsp = new DspThread(this);
  readonly findings = new Findings(this);
  readonly programs: Programs;
  /** The warnings of the flow's checks. */
  readonly flowProblems: readonly Problem[];
  program: Program;
  /** With a flow, it exists once `connect` has finished, and outlives the flow's end. */
  host?: HostThread;

  /** These three exist once `connect` has finished. */
  target!: Target;
  /** The debugger's driver on the DSP's own port. */
  driver!: HostDriver;
  private quietDriver!: HostDriver;

  private readonly mode = new PortMode();
  private readonly noted = new Set<string>();
  private flowUnfinished = false;
  private trace?: TraceFile;

  /** Reads the programs and checks the flow, and touches no target. */
  constructor(readonly settings: Settings) {
    this.programs = readPrograms(settings);
    this.flowProblems = settings.flow ? problemsOf(settings.flow, settings, this.programs, true) : [];
    if (this.flowProblems.some(({ severity }) => severity === 'error'))
      throw new FlowRefused(this.flowProblems);
    this.program = new Program(this.programs.first, (text) => this.note(text));
    this.map = new MemoryMap(settings.device, settings.memory);
    this.endian = this.programs.endian;
  }

  /** The line of the flow that is making cycles, with an absolute path. */
  get flowLine(): SourceLine | undefined {
    return this.host?.line;
  }

  /** The driver that the debugger looks through. */
  get lookingDriver(): HostDriver {
    return this.flowUnfinished || this.settings.attach ? this.quietDriver : this.driver;
  }

  /** The image that `program` names, as against one that only gives symbols. */
  get image(): Image | undefined {
    return this.programs.program;
  }

  async connect(): Promise<void> {
    const { settings, map, endian, mode, events, totals } = this;
    for (const warning of [...settings.warnings, ...(this.program.image?.warnings ?? [])]) this.note(warning);
    const target = (this.target = await openTarget({
      settings,
      map,
      endian,
      mode,
      counted: (bus) => new RoundTripCounter(bus, totals),
      onCycles: (record) => {
        totals.cycles += record.data.length;
        events.emit('cycles', record);
      },
      onFinding: (finding) => events.emit('finding', finding),
      note: (text) => this.note(text),
    }));
    target.emulator?.on('finding', (finding) => events.emit('finding', finding));
    target.emulator?.on('output', (text, stream) => events.emit('output', text, stream));
    target.emulator?.on('note', (text) => this.note(text));
    target.useProgram(this.program);
    this.driver = this.driverOn(target.bus, 'debugger', mode);
    this.quietDriver = this.driverOn(target.quietWay.bus, 'debugger', target.quietWay.mode);
    // A program that is refused must not cost the user an earlier trace.
    if (this.image && !settings.flow && !settings.attach)
      this.driver.booter.check(this.image, settings.start);
    if (settings.trace) {
      const trace = (this.trace = new TraceFile(settings.trace, settings.device, target.bus.width));
      events.on('cycles', (record) => trace.add(record));
    }
    if (settings.flow) this.host = new HostThread(this, settings.flow);
    events.emit('connected');
  }

  /** The first steps of a launch with no flow: reset, and a verified load. `dsp.begin` starts the program. */
  async resetAndLoad(): Promise<void> {
    const { booter } = this.driver;
    await booter.resetAndGreet();
    if (this.image) await booter.load(this.image);
  }

  /** Memory keeps its contents, and the CPU waits to be started again. */
  async hardwareReset(): Promise<void> {
    await this.driver.port.reset();
    this.dsp.released();
    if (!this.flowUnfinished) await this.dsp.holdBeforeBoot('Reset, and waiting for DSPINT');
    this.events.emit('portChanged');
  }

  /** Gives the port and the clock to a flow. `wrap` may put a Bus of its own in front of the target's. */
  beginFlow(wrap: (bus: Bus) => Bus = (bus) => bus): HostDriver {
    this.flowUnfinished = true;
    this.target.emulator?.setFreeRunning(false);
    return this.driverOn(wrap(this.target.bus), 'flow', this.mode);
  }

  /** From now on time passes by itself, and the debugger uses the DSP's own port. */
  runFree(): void {
    this.flowUnfinished = false;
    this.target.emulator?.setFreeRunning(true);
  }

  /** Takes the names of an image that a flow has loaded, if it has any. */
  useImage(image: Image): void {
    for (const warning of image.warnings) this.note(warning);
    if (image.symbols.length === 0 || image === this.program.image) return;
    this.program = new Program(image, (text) => this.note(text));
    this.target.useProgram(this.program);
    this.events.emit('programChanged', this.program);
  }

  /** Tells the user something, the first time only. */
  note(text: string): void {
    if (this.noted.has(text)) return;
    this.noted.add(text);
    this.events.emit('message', text);
  }

  async close(): Promise<void> {
    this.events.emit('closed');
    await (this.target as Target | undefined)?.close();
    this.events.removeAllListeners();
    this.trace?.close();
  }

  private driverOn(bus: Bus, by: Origin, mode: PortMode): HostDriver {
    const driver = new HostDriver({
      bus,
      by,
      mode,
      map: this.map,
      endian: this.endian,
      emulator: this.target.emulator,
      warn: (text) => this.note(text),
      onWrite: (range) => this.events.emit('written', range),
    });
    driver.port.handshake = this.settings.handshake;
    return driver;
  }
}
