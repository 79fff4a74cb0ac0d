import { EventEmitter } from 'node:events';
import { describeFinding, heldFinding, type LoggedFinding } from '../../flow/finding-log';
import type { Frame } from '../../flow/interpreter';
import type { FlowError } from '../../flow/problem';
import type { Statement } from '../../flow/syntax';
import type { HoldCause, Run } from '../../hpi/bus';
import { TargetError } from '../../hpi/errors';
import { hex } from '../../hpi/numbers';
import { HPIRST } from '../../hpi/registers';
import type { Eventually } from '../../symbols/eventually';
import type { Session } from '../session';
import { FlowBreakpoints, type FlowBreakpoint } from './breakpoints';
import { GatedBus, type Gate } from './gated-bus';
import type { HostThread } from './host-thread';
import { TimeGate } from './time-gate';
import { watchScope } from './watch-scope';

export interface HostStop {
  /** One of DAP's reasons for a stop. */
  reason: 'entry' | 'step' | 'breakpoint' | 'pause' | 'exception';
  description?: string;
  hitBreakpointIds?: number[];
  /** With `exception`: the finding's or the error's code, and its whole message. */
  exception?: { code: string; message: string };
}

/** Where the flow is to stop next, breakpoints apart. */
type Goal =
  /** At the first chance, inside a statement too. */
  | { kind: 'anywhere'; reason: 'entry' | 'pause' | 'step' }
  /** Before a statement: of one of these frames, if they are given. */
  | { kind: 'statement'; frames?: readonly Frame[] }
  /** After one more cycle. */
  | { kind: 'cycle' };

interface StepperEvents {
  stopped: [HostStop];
  resumed: [];
  /** A line for the Debug Console. */
  log: [line: string];
}

/** Stops the flow and lets it go on. While it is stopped nothing moves the engine's clock. */
export class Stepper implements Gate {
  readonly events = new EventEmitter<StepperEvents>();
  readonly breakpoints: FlowBreakpoints;
  readonly bus: GatedBus;
  /** Undefined while the flow runs. */
  stop?: HostStop;
  stopsOnFindings = false;
  /** The stop is before a statement, and not in the middle of one. */
  betweenStatements = false;
  /** The Debug Console is using the stopped flow's driver, and its cycles pass the gate. */
  lent?: AbortSignal;

  private readonly time: TimeGate;
  private goal?: Goal;
  private newFinding?: LoggedFinding;

  constructor(
    private readonly session: Session,
    private readonly thread: HostThread,
    private readonly ending: AbortSignal,
  ) {
    const { settings, target, findings } = session;
    this.breakpoints = new FlowBreakpoints(settings.flow!);
    this.bus = new GatedBus(target.bus, this, !target.emulator);
    this.time = new TimeGate(session, ending);
    if (settings.stopOnEntry) this.goal = { kind: 'anywhere', reason: 'entry' };
    findings.events.on('found', (finding) => {
      // A fault stops the DSP's own thread.
      const isDue =
        this.stopsOnFindings && this.bus.transferring && !this.lent && finding.code !== 'dsp-fault';
      if (isDue && finding.count === 1) this.newFinding ??= finding;
    });
  }

  pause(): void {
    if (this.stop) return void this.events.emit('stopped', this.stop);
    this.goal = { kind: 'anywhere', reason: 'pause' };
    this.time.interrupt();
  }

  resume(): void {
    this.goOn(undefined);
  }

  step(kind: 'next' | 'stepIn' | 'stepOut', byCycle: boolean): void {
    if (!this.stop) throw new TargetError('The flow is running. Pause it before you step.');
    const { frames } = this.thread.interpreter;
    if (kind === 'stepOut') this.goOn({ kind: 'statement', frames: frames.slice(0, -1) });
    else if (byCycle) this.goOn({ kind: 'cycle' });
    else this.goOn({ kind: 'statement', frames: kind === 'next' ? [...frames] : undefined });
  }

  /** Lets the user look at the variables of a flow that has failed. */
  async stopOnFailure({ code, message }: FlowError): Promise<void> {
    this.betweenStatements = true;
    this.announce({ reason: 'exception', description: `Failed: ${code}`, exception: { code, message } });
    await this.untilResumed().catch(() => undefined);
  }

  beforeStatement(statement: Statement): Eventually<void> {
    const breakpoints = this.breakpoints.at(statement);
    return breakpoints || this.goal ? this.bus.offTheClock(this.judge(breakpoints ?? [])) : undefined;
  }

  async beforeCycles(next: Run): Promise<number> {
    if (this.lent) return Infinity;
    await this.session.dsp.decided();
    await this.stopIfDue(() => `Before ${describeCycle(next)}`);
    // A flow's own cycles are few, and going one by one shows which of them was at fault.
    const watchesEach = this.stopsOnFindings && this.thread.statement?.kind === 'write';
    return this.goal?.kind === 'cycle' || watchesEach ? 1 : Infinity;
  }

  async afterCycles(): Promise<void> {
    if (this.lent) return;
    if (this.goal?.kind === 'cycle') this.goal = { kind: 'anywhere', reason: 'step' };
    const finding = this.newFinding;
    this.newFinding = undefined;
    if (finding) await this.stopUntilResumed(stopFor(finding));
  }

  async whileHeld(cause: HoldCause, retry: () => Promise<HoldCause | undefined>): Promise<boolean> {
    if (this.lent) return false;
    const { session } = this;
    // A log point in the DSP's code suspends it for a moment only.
    await session.dsp.decided();
    let held = this.mayBeFreed(cause) ? await retry() : cause;
    if (!held) return true;
    const describe = (hold: HoldCause) => heldFinding(hold, session.target.emulator?.portState());
    session.findings.add(describe(held), this.thread.statement);
    while (held) {
      session.port.held = held;
      if (!this.stop) this.announce(stopFor({ ...describe(held), count: 1 }));
      await this.time.interrupted();
      this.ending.throwIfAborted();
      if (!this.lent && (!this.stop || this.mayBeFreed(held))) held = await retry();
    }
    session.port.held = undefined;
    session.events.emit('portChanged');
    if (this.stop) {
      this.events.emit('log', 'HRDY shows ready, and the held cycle has completed.');
      // An editor takes the old reason off the line only when the thread goes on.
      this.events.emit('resumed');
      this.announce({ reason: 'step', description: 'The held cycle has completed' });
    }
    await this.untilResumed();
    return true;
  }

  async beforeWaiting(): Promise<AbortSignal> {
    for (let told = false; ; told = true) {
      if (this.lent) return this.lent;
      await this.session.dsp.decided();
      if (this.goal?.kind === 'anywhere' && this.goal.reason === 'pause') await this.stopIfDue();
      this.ending.throwIfAborted();
      if (this.thread.statement?.kind !== 'wait' || !this.time.debuggerHoldsDsp) return this.time.signal;
      if (this.goal && !told)
        this.events.emit('log', 'The flow waits for the DSP, which is stopped. Continue the DSP.');
      await this.time.interrupted();
    }
  }

  /** Only the engine can show that a hold is over without a cycle. */
  private mayBeFreed(cause: HoldCause): boolean {
    const state = this.session.target.emulator?.portState();
    if (!state) return false;
    return cause === 'suspend' ? !state.dmaHalted : cause === 'hpirst' && !(state.hpic! & HPIRST);
  }

  private async judge(breakpoints: readonly FlowBreakpoint[]): Promise<void> {
    const { session } = this;
    const { frame } = this.thread.interpreter;
    const scope = () => watchScope(session, session.programs.scope(session.memory), frame.variables);
    const hitBreakpointIds: number[] = [];
    for (const { spec, trigger } of breakpoints) {
      const { stops, output } = await trigger.reach(scope, session.program.names);
      if (output !== undefined) this.events.emit('log', output);
      if (stops) hitBreakpointIds.push(spec.id);
    }

    const { goal } = this;
    let stop: HostStop | undefined;
    if (goal?.kind === 'anywhere') stop = { reason: goal.reason };
    if (goal?.kind === 'statement' && (goal.frames?.includes(frame) ?? true)) stop = { reason: 'step' };
    if (hitBreakpointIds.length > 0 && stop?.reason !== 'entry')
      stop = { reason: 'breakpoint', hitBreakpointIds };
    if (!stop) return;
    this.betweenStatements = true;
    await this.stopUntilResumed(stop);
    this.betweenStatements = false;
  }

  private async stopIfDue(describe?: () => string): Promise<void> {
    this.ending.throwIfAborted();
    if (this.goal?.kind !== 'anywhere') return;
    await this.stopUntilResumed({ reason: this.goal.reason, description: describe?.() });
  }

  private async stopUntilResumed(stop: HostStop): Promise<void> {
    this.announce(stop);
    await this.untilResumed();
  }

  private announce(stop: HostStop): void {
    this.stop = stop;
    this.goal = undefined;
    this.session.findings.tell();
    this.events.emit('stopped', stop);
    this.session.events.emit('portChanged');
  }

  private async untilResumed(): Promise<void> {
    while (this.stop && !this.ending.aborted) await this.time.interrupted();
    this.ending.throwIfAborted();
  }

  private goOn(goal: Goal | undefined): void {
    this.goal = goal;
    if (!this.stop) return;
    this.stop = undefined;
    this.events.emit('resumed');
    this.time.interrupt();
  }
}

function stopFor(finding: LoggedFinding): HostStop {
  const { code } = finding;
  const description = code === 'hrdy-timeout' ? 'Held by HRDY' : `Finding: ${code}`;
  return { reason: 'exception', description, exception: { code, message: describeFinding(finding) } };
}

/** As a flow would spell it. */
function describeCycle({ access, write, half, data }: Run): string {
  const register = half ? `${access}.${half}` : access;
  return write ? `write ${register} ${hex(data[0], half || access === 'hpic' ? 4 : 8)}` : `read ${register}`;
}
