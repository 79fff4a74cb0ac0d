import { EventEmitter } from 'node:events';
import type { CpuStop } from '../hpi/emulator';
import { describeError, TargetError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import type { CallStack } from '../symbols/code/call-stack';
import type { LineRow } from '../symbols/dwarf/line-program';
import type { Breakpoint, BreakpointSpec } from './dsp/breakpoints';
import { Debuggee } from './dsp/debuggee';
import { NO_FRAME, type FrameNames } from './dsp/frame-names';
import { planStep, type StepKind } from './dsp/steps';
import { StopJudge, type DspStop, type Verdict } from './dsp/stop-judge';
import { StoppedView } from './dsp/stopped-view';
import type { Session } from './session';

export type { DspStop };

interface DspEvents {
  /** What a log point prints, or why a condition failed. */
  log: [line: string];
  registerChanged: [name: string];
  exited: [status: number];
}

/** The DSP's CPU as a thread that stops and goes on. */
export class DspThread {
  readonly events = new EventEmitter<DspEvents>();
  /** Why it is stopped. Undefined while it is not. */
  stop?: DspStop;

  /** The program is loaded, and going on means booting it. */
  private awaitsBoot = false;
  /** Made anew for each program. */
  private judge!: StopJudge;
  private view?: StoppedView;
  /** The engine's CPU has stopped, and it is not yet known whether the user should hear of it. */
  private deciding?: Promise<void>;
  /** Counts the resets, pauses and resumes, each of which overtakes a decision that is under way. */
  private turn = 0;

  constructor(private readonly session: Session) {
    const { events } = session;
    events.on('connected', () => {
      this.useProgram();
      session.target.emulator?.on('stop', (stop) => this.onCpuStop(stop));
    });
    events.on('programChanged', () => this.useProgram());
    events.on('written', () => this.look(this.view?.row));
    events.on('accessChanged', () => this.look(this.view?.row));
    events.on('closed', () => this.turn++);
  }

  get debuggee(): Debuggee {
    return this.judge.debuggee;
  }

  /** Boots the loaded program as the settings say. */
  async begin(): Promise<void> {
    const { settings, driver, target } = this.session;
    if (!settings.start) return this.holdBeforeBoot('Waiting for DSPINT');
    if (settings.stopOnEntry && target.emulator) this.aimAtEntry('entry');
    await driver.booter.start();
    if (!settings.stopOnEntry || target.emulator) return;
    // A board's program runs on if it has no monitor, and its memory is still worth looking at.
    await this.pause({ reason: 'entry' }).catch((error: unknown) => this.session.note(describeError(error)));
  }

  /** The CPU is out of reset, and waits for the host to start it. */
  async holdBeforeBoot(description: string): Promise<void> {
    this.awaitsBoot = true;
    this.session.target.emulator?.suspend();
    this.stopped({ stop: { reason: 'entry', description } });
  }

  async pause(stop: DspStop = { reason: 'pause' }): Promise<void> {
    await this.decided();
    // A client that asks again still waits to hear of a stop.
    if (this.stop) return this.stopped({ stop: this.stop, row: this.view?.row });
    await this.session.target.control.pause();
    this.stopped({ stop });
  }

  async resume(): Promise<void> {
    const { target, driver } = this.session;
    const boots = this.awaitsBoot && (target.emulator?.cpu.activity ?? 'waiting') === 'waiting';
    if (!boots || target.emulator) await target.control.resume();
    this.released();
    if (boots) await driver.booter.start();
  }

  /** Sets a step going. Its end is a stop like any other. */
  async step(kind: StepKind, byInstruction: boolean): Promise<void> {
    const { emulator } = this.session.target;
    if (!emulator)
      throw new TargetError("Steps need the engine. A board's HPI cannot stop the CPU after a line.");
    if (!this.stop) throw new TargetError('The DSP is running. Pause it before you step.');
    if (emulator.cpu.activity === 'ended')
      throw new TargetError('The program has ended. Restart it, or set PC.');
    if (emulator.cpu.activity === 'waiting') {
      this.aimAtEntry('step');
      return this.resume();
    }
    const step = await planStep(
      this.debuggee,
      await this.judge.probeStack(this.view?.row),
      kind,
      byInstruction,
    );
    if (step.kind === 'view') return this.stopped({ stop: { reason: 'step' }, row: step.row });
    this.judge.setStep(step);
    await this.resume();
  }

  /** The CPU is no longer stopped: it was resumed, or a hardware reset has ended the stop. */
  released(): void {
    this.turn++;
    this.awaitsBoot = false;
    if (!this.stop) return;
    this.stop = this.view = undefined;
    this.session.events.emit('dspResumed');
    this.session.events.emit('portChanged');
  }

  /** Resolves once a stop of the engine's CPU has been either reported or passed over. */
  async decided(): Promise<void> {
    while (this.deciding) await this.deciding;
  }

  setBreakpoints(group: string, specs: readonly BreakpointSpec[]): Breakpoint[] {
    const breakpoints = this.judge.breakpoints.set(group, specs);
    this.judge.arm();
    return breakpoints;
  }

  /** Undefined while the CPU runs, and before it has started. */
  async stack(): Promise<CallStack | undefined> {
    return this.hasStarted() ? this.view?.stack() : undefined;
  }

  /** There are none while the CPU runs. */
  async frameNames(depth: number): Promise<FrameNames> {
    if (!this.view || (this.awaitsBoot && !this.session.target.emulator)) return NO_FRAME;
    const names = await this.view.names(depth);
    return this.hasStarted() ? names : { ...NO_FRAME, registers: names.registers };
  }

  /** `main.c:83`, if the address has a line. */
  describePlace(address: number): string | undefined {
    return this.debuggee.describePlace(address);
  }

  private hasStarted(): boolean {
    const { emulator } = this.session.target;
    return emulator ? emulator.cpu.activity !== 'waiting' : !this.awaitsBoot;
  }

  private useProgram(): void {
    const { session } = this;
    const debuggee = new Debuggee(session.program, session.settings);
    this.judge = new StopJudge(session, debuggee, (line) => this.events.emit('log', line));
    this.judge.arm();
    this.look();
  }

  /** A branch at the boot address may come before the program's own entry. */
  private aimAtEntry(reason: string): void {
    const address = this.session.program.image?.entry ?? this.session.settings.device.boot.address;
    this.judge.setStep({ kind: 'run', goals: [{ address, accepts: () => true }] }, reason);
  }

  private onCpuStop(stop: CpuStop): void {
    if (stop.reason === 'fault')
      return this.stopped({ stop: this.describeFault(stop.address, stop.message) });
    if (stop.reason === 'exit') {
      this.stopped({ stop: { reason: 'exit', description: `Exited with status ${stop.status}` } });
      return void this.events.emit('exited', stop.status);
    }
    const { turn } = this;
    const failed = (error: unknown): Verdict => ({
      stop: { reason: 'pause', description: describeError(error) },
    });
    const decision = this.judge.judge(stop).catch(failed);
    const deciding = (this.deciding = decision.then((verdict) => {
      if (this.deciding === deciding) this.deciding = undefined;
      if (turn !== this.turn) return;
      if (verdict) this.stopped(verdict);
      else this.session.target.emulator!.resume();
    }));
  }

  private describeFault(address: number, message: string): DspStop {
    const place = this.describePlace(address);
    const description = `dsp-fault at ${hex(address)}${place ? ` (${place})` : ''}`;
    return { reason: 'exception', description, text: message };
  }

  private stopped({ stop, row }: Verdict): void {
    this.turn++;
    this.stop = stop;
    this.judge.setStep(undefined);
    this.look(row);
    this.session.events.emit('dspStopped', stop);
    this.session.events.emit('portChanged');
  }

  /** Forgets what has been read of the stopped CPU. */
  private look(row?: LineRow): void {
    const { turn } = this;
    const write = async (name: string, value: number) => {
      if (turn !== this.turn)
        throw new TargetError(`The DSP has moved on, so this ${name} no longer exists.`);
      await this.session.target.control.setRegister(name, value);
      this.look(name === 'PC' ? undefined : this.view?.row);
      this.events.emit('registerChanged', name);
    };
    this.view = this.stop && new StoppedView(this.session, this.debuggee, row, write);
  }
}
