import path from 'node:path';
import type { Watchpoint } from '../../hpi/emulator';
import { describeError, InputError, UserError } from '../../hpi/errors';
import { hex } from '../../hpi/numbers';
import { pointsForFunction, pointsForLine, type StopPoint } from '../../symbols/code/statements';
import type { LineRow } from '../../symbols/dwarf/line-program';
import { Trigger, type TriggerSpec } from '../breakpoint-trigger';
import type { Session } from '../session';
import type { Debuggee } from './debuggee';

export interface DataTarget extends Watchpoint {
  name: string;
  /** For a local: the activation that it belongs to. At other times its place holds something else. */
  frame?: { start: number; cfa: number };
}

export type BreakpointTarget =
  | { kind: 'source'; path: string; line: number }
  | { kind: 'function'; name: string }
  | { kind: 'instruction'; address: number }
  | ({ kind: 'data' } & DataTarget)
  /** One that could not be read, which still has its place in the list. */
  | { kind: 'invalid'; problem: string };

export interface BreakpointSpec extends TriggerSpec {
  id: number;
  target: BreakpointTarget;
}

/** A breakpoint in the present program. One with a `problem` does nothing. */
export interface Breakpoint {
  spec: BreakpointSpec;
  trigger?: Trigger;
  points: readonly StopPoint[];
  /** Where its first point is in the source. */
  row?: LineRow;
  problem?: string;
}

/** The user's breakpoints in the DSP's program. They are replaced a group at a time, such as those of one file. */
export class Breakpoints {
  private readonly groups = new Map<string, Breakpoint[]>();

  constructor(
    private readonly session: Session,
    private readonly debuggee: Debuggee,
  ) {}

  /** A breakpoint whose id is there already keeps its hit count. */
  set(group: string, specs: readonly BreakpointSpec[]): Breakpoint[] {
    const old = new Map(this.groups.get(group)?.map((breakpoint) => [breakpoint.spec.id, breakpoint]));
    const breakpoints = specs.map((spec) => old.get(spec.id) ?? this.place(spec));
    this.groups.set(group, breakpoints);
    return breakpoints;
  }

  active(): Breakpoint[] {
    return [...this.groups.values()].flat().filter(({ problem }) => problem === undefined);
  }

  private place(spec: BreakpointSpec): Breakpoint {
    try {
      if (!this.session.target.emulator) {
        throw new InputError(
          "Breakpoints need the engine. A board's HPI cannot stop the CPU at an address; pause it instead.",
        );
      }
      const points = this.pointsOf(spec.target);
      const row = points.at(0) && (points[0].row ?? this.debuggee.code.dwarf.lines.rowAt(points[0].address));
      return { spec, points, row, trigger: new Trigger(spec) };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { spec, points: [], problem: describeError(error) };
    }
  }

  private pointsOf(target: BreakpointTarget): StopPoint[] {
    switch (target.kind) {
      case 'source':
        return this.pointsInFile(target.path, target.line);
      case 'function': {
        const points = pointsForFunction(this.debuggee.code, target.name.trim().replace(/\s*\(.*\)$/, ''));
        if (points.length === 0) throw new InputError(`The program has no function named ${target.name}.`);
        return points;
      }
      case 'instruction':
        if (target.address % 2 !== 0)
          throw new InputError(`No instruction starts at ${hex(target.address)}, an odd address.`);
        this.requireMapped(target.address);
        return [{ address: target.address }];
      case 'data':
        this.requireMapped(target.address);
        return [];
      case 'invalid':
        throw new InputError(target.problem);
    }
  }

  private requireMapped(address: number): void {
    const { map } = this.session;
    if (!map.regionAt(address)) throw new InputError(map.whyUnreachable(address));
  }

  private pointsInFile(file: string, line: number): StopPoint[] {
    const { code, sources } = this.debuggee;
    const recorded = sources.recordedAs(file);
    const points = pointsForLine(code, recorded, line);
    if (points.length > 0) return points;

    const name = path.basename(file);
    if (recorded.length > 0) throw new InputError(`${name} has no code at line ${line} or after it.`);
    const [namesake] = sources.namesakesOf(file);
    if (namesake) {
      const rule = JSON.stringify({ [path.win32.dirname(namesake)]: path.dirname(file) });
      throw new InputError(
        `The program was built from ${namesake}. If this is that file, set "sourceFileMap": ${rule}.`,
      );
    }
    throw new InputError(
      `The program has no line information for ${name}. Compile that file with -g, and link it in.`,
    );
  }
}
