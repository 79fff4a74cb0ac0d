import { isDeepStrictEqual } from 'node:util';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeError, InputError, UserError } from '../hpi/errors';
import { hex, parseNumber } from '../hpi/numbers';
import { Turns } from '../hpi/turns';
import type { TriggerSpec } from '../session/breakpoint-trigger';
import type { Breakpoint, BreakpointSpec, BreakpointTarget } from '../session/dsp/breakpoints';
import type { Session } from '../session/session';
import { optional, text } from '../session/setting-values';
import type { Adapter } from './adapter';
import { parseDataBreakpoint } from './data-breakpoints';
import { resolveReference } from './memory';
import { describePlace, lineShift } from './sources';

/** Takes the breakpoints of the files that are not the DSP's sources. */
export interface SourceClaim {
  claims(path: string): boolean;
  set(
    path: string,
    breakpoints: DebugProtocol.SourceBreakpoint[],
  ): DebugProtocol.Breakpoint[] | Promise<DebugProtocol.Breakpoint[]>;
}

const claimsByAdapter = new WeakMap<Adapter, SourceClaim[]>();
let lastId = 0;

export function claimSourceBreakpoints(adapter: Adapter, claim: SourceClaim): void {
  claimsByAdapter.set(adapter, [...(claimsByAdapter.get(adapter) ?? []), claim]);
}

/** Ids are unique across both threads. */
export function nextBreakpointId(): number {
  return ++lastId;
}

export function addBreakpointRequests(adapter: Adapter): void {
  Object.assign(adapter.capabilities, {
    supportsConditionalBreakpoints: true,
    supportsHitConditionalBreakpoints: true,
    supportsLogPoints: true,
    supportsDataBreakpoints: true,
    supportsDataBreakpointBytes: true,
    supportsFunctionBreakpoints: true,
    supportsInstructionBreakpoints: true,
  });
  const groups = new BreakpointGroups(adapter);

  adapter.handle(
    'setBreakpoints',
    async ({ source, breakpoints, lines }: DebugProtocol.SetBreakpointsArguments) => {
      const path = text(source?.path, 'The "path" of the source');
      const wanted = listOf<DebugProtocol.SourceBreakpoint>(breakpoints ?? lines?.map((line) => ({ line })));
      const claim = claimsByAdapter.get(adapter)?.find((candidate) => candidate.claims(path));
      if (claim) return { breakpoints: await claim.set(path, wanted) };
      return groups.set(`file ${path}`, wanted, ({ line }) => {
        return {
          kind: 'source',
          path,
          line: parseNumber(line, 'The "line" of a breakpoint') + lineShift(adapter),
        };
      });
    },
  );
  adapter.handle('setFunctionBreakpoints', ({ breakpoints }: DebugProtocol.SetFunctionBreakpointsArguments) =>
    groups.set('functions', listOf(breakpoints), ({ name }) => ({
      kind: 'function',
      name: text(name, "A function's name"),
    })),
  );
  adapter.handle(
    'setInstructionBreakpoints',
    ({ breakpoints }: DebugProtocol.SetInstructionBreakpointsArguments) =>
      groups.set('instructions', listOf(breakpoints), async ({ instructionReference, offset = 0 }) => {
        const address = (await resolveReference(adapter.session, instructionReference)) + offset;
        return { kind: 'instruction', address: parseNumber(address, 'The address of an instruction') };
      }),
  );
  adapter.handle('setDataBreakpoints', ({ breakpoints }: DebugProtocol.SetDataBreakpointsArguments) =>
    groups.set('data', listOf(breakpoints), (item) => parseDataBreakpoint(adapter.session, item)),
  );
}

function listOf<T>(breakpoints: T[] | undefined): T[] {
  const list = breakpoints ?? [];
  if (Array.isArray(list) && list.every((item) => typeof item === 'object' && item !== null)) return list;
  throw new InputError('"breakpoints" must be a list of objects.');
}

/** The client's breakpoints. They outlive a session, and are placed again in each program. */
class BreakpointGroups {
  private readonly groups = new Map<string, BreakpointSpec[]>();
  /** Requests for one group may overlap, and the last must win. */
  private readonly requests = new Turns();
  /** Unlike the adapter's, this one is set while a launch is still loading. */
  private session?: Session;

  constructor(private readonly adapter: Adapter) {
    adapter.onSession((session) => {
      session.events.on('connected', () => this.placeAll(session));
      session.events.on('programChanged', () => this.placeAll(session));
      session.events.on('closed', () => (this.session = undefined));
    });
  }

  set<T extends TriggerSpec>(
    group: string,
    wanted: T[],
    targetOf: (item: T) => BreakpointTarget | Promise<BreakpointTarget>,
  ) {
    return this.requests.take(async () => {
      const unclaimed = new Set(this.groups.get(group));
      const specs: BreakpointSpec[] = [];
      for (const item of wanted) {
        const spec = await readSpec(item, targetOf);
        // The client sends a whole group for each change, and those that stay must keep their hit counts.
        const old = [...unclaimed].find((candidate) =>
          isDeepStrictEqual(candidate, { ...spec, id: candidate.id }),
        );
        if (old) unclaimed.delete(old);
        specs.push(old ?? { ...spec, id: nextBreakpointId() });
      }
      this.groups.set(group, specs);
      return { breakpoints: this.place(group, specs) };
    });
  }

  private placeAll(session: Session): void {
    this.session = session;
    for (const [group, specs] of this.groups) {
      for (const breakpoint of this.place(group, specs))
        this.adapter.send('breakpoint', { reason: 'changed', breakpoint });
    }
  }

  private place(group: string, specs: BreakpointSpec[]): DebugProtocol.Breakpoint[] {
    const { session } = this;
    if (session)
      return session.dsp.setBreakpoints(group, specs).map((placed) => this.describe(session, placed));
    return specs.map(({ id }) => ({
      id,
      verified: false,
      reason: 'pending',
      message: 'No program is loaded yet.',
    }));
  }

  private describe(
    session: Session,
    { spec: { id }, points, row, problem }: Breakpoint,
  ): DebugProtocol.Breakpoint {
    if (problem !== undefined) return { id, verified: false, reason: 'failed', message: problem };
    const place = row && describePlace(this.adapter, session, row);
    const instructionReference = points.length > 0 ? hex(points[0].address) : undefined;
    return { id, verified: true, source: place?.source, line: place?.line, instructionReference };
  }
}

async function readSpec<T extends TriggerSpec>(
  item: T,
  targetOf: (item: T) => BreakpointTarget | Promise<BreakpointTarget>,
): Promise<Omit<BreakpointSpec, 'id'>> {
  try {
    const [condition, hitCondition, logMessage] = (['condition', 'hitCondition', 'logMessage'] as const).map(
      (name) => {
        return optional({ [name]: item[name] || undefined }, name, text);
      },
    );
    return { target: await targetOf(item), condition, hitCondition, logMessage };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { target: { kind: 'invalid', problem: describeError(error) } };
  }
}
