import type { CpuStop, Emulator } from '../../hpi/emulator';
import type { CallStack } from '../../symbols/code/call-stack';
import type { StopPoint } from '../../symbols/code/statements';
import { once } from '../../symbols/dwarf/lazy';
import type { LineRow } from '../../symbols/dwarf/line-program';
import type { Session } from '../session';
import { Breakpoints, type Breakpoint, type DataTarget } from './breakpoints';
import type { Debuggee } from './debuggee';
import { withFrame } from './frame-names';
import { probeMemory } from './probe';
import { afterPacket, type Step } from './steps';
import { StoppedView } from './stopped-view';

export interface DspStop {
  /** One of DAP's reasons for a stop, or `exit`. */
  reason: string;
  description?: string;
  /** The whole message of a fault. */
  text?: string;
  hitBreakpointIds?: number[];
}

export interface Verdict {
  stop: DspStop;
  /** The line to show, where several begin in the execute packet. */
  row?: LineRow;
}

const REASONS = {
  source: 'breakpoint',
  function: 'function breakpoint',
  instruction: 'instruction breakpoint',
  data: 'data breakpoint',
  invalid: 'breakpoint',
};
const ACCESSES = { read: 'read', write: 'written', readWrite: 'read or written' };

/** Tells the engine's CPU where to stop, and decides at each stop whether the user wants it. */
export class StopJudge {
  readonly breakpoints: Breakpoints;
  private step?: Step;
  /** What the end of the step is reported as. */
  private stepReason = 'step';

  constructor(
    private readonly session: Session,
    readonly debuggee: Debuggee,
    private readonly log: (line: string) => void,
  ) {
    this.breakpoints = new Breakpoints(session, debuggee);
  }

  private get emulator(): Emulator {
    return this.session.target.emulator!;
  }

  setStep(step: Step | undefined, reason = 'step'): void {
    this.step = step;
    this.stepReason = reason;
    this.arm();
  }

  arm(): void {
    const cpu = this.session.target.emulator?.cpu;
    const active = this.breakpoints.active();
    const points = [
      ...active.flatMap(({ points }) => points),
      ...(this.step?.kind === 'run' ? this.step.goals : []),
    ];
    cpu?.setBreakpoints(points.map(({ address }) => address));
    cpu?.setWatchpoints(active.flatMap(({ spec: { target } }) => (target.kind === 'data' ? [target] : [])));
    cpu?.setStepping(this.step?.kind === 'packet');
  }

  /** The stack as a step needs it. */
  probeStack(row?: LineRow): Promise<CallStack> {
    const { session } = this;
    return new StoppedView(session, this.debuggee, row).stackIn(
      probeMemory(this.emulator, session.map, session.memory),
    );
  }

  /** Undefined if the CPU should go on. */
  async judge(stop: Exclude<CpuStop, { reason: 'fault' | 'exit' }>): Promise<Verdict | undefined> {
    const addresses = stop.reason === 'breakpoint' ? stop.addresses : [];
    const isHit = ({ address }: StopPoint) => addresses.includes(address);
    const stopping: [Breakpoint, StopPoint?][] = [];
    for (const breakpoint of this.breakpoints.active()) {
      const point = breakpoint.points.find(isHit);
      const isWatched = stop.reason === 'watchpoint' && breakpoint.spec.target === stop.watchpoint;
      if ((point || isWatched) && (await this.reach(breakpoint, point))) stopping.push([breakpoint, point]);
    }
    if (stopping.length === 0) return this.judgeStep(isHit);

    const [[{ spec }, point]] = stopping;
    const { target } = spec;
    const description = target.kind === 'data' ? `${target.name} was ${ACCESSES[target.on]}` : undefined;
    const hitBreakpointIds = stopping.map(([breakpoint]) => breakpoint.spec.id);
    return { stop: { reason: REASONS[target.kind], description, hitBreakpointIds }, row: point?.row };
  }

  private async reach({ spec: { target }, trigger }: Breakpoint, point?: StopPoint): Promise<boolean> {
    const { session, debuggee } = this;
    if (target.kind === 'data' && !(await this.isAlive(target))) return false;
    const scope = once(async () => {
      const names = await new StoppedView(session, debuggee, point?.row).names(0);
      return withFrame(debuggee.program.names.scope(session.memory, names.file), names);
    });
    const { stops, output } = await trigger!.reach(scope, debuggee.program.names);
    if (output !== undefined) this.log(output);
    return stops;
  }

  private async isAlive({ frame: owner }: DataTarget): Promise<boolean> {
    if (!owner) return true;
    for await (const frame of (await this.probeStack()).machineFrames()) {
      if (frame.cfa === owner.cfa && frame.function?.start === owner.start) return true;
    }
    return false;
  }

  private async judgeStep(isHit: (point: StopPoint) => boolean): Promise<Verdict | undefined> {
    const { step } = this;
    const stop = { reason: this.stepReason };
    if (step?.kind === 'packet') {
      const rest = step.staysIn && (await afterPacket(this.debuggee, await this.probeStack(), step.staysIn));
      if (rest) this.setStep(rest);
      return rest ? undefined : { stop };
    }
    for (const goal of step?.kind === 'run' ? step.goals.filter(isHit) : []) {
      if (await goal.accepts(await this.probeStack(goal.row))) return { stop, row: goal.row };
    }
    return undefined;
  }
}
