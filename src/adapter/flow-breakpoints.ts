import { isDeepStrictEqual } from 'node:util';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { fileIdentity } from '../flow/flow';
import { parseNumber } from '../hpi/numbers';
import type { FlowBreakpointSpec } from '../session/flow/breakpoints';
import type { Session } from '../session/session';
import { optional, text } from '../session/setting-values';
import type { Adapter } from './adapter';
import { claimSourceBreakpoints, nextBreakpointId } from './breakpoints';
import { lineShift } from './sources';

/** The client's breakpoints in flows. They outlive a session, and are placed again in the next. */
export function addFlowBreakpoints(adapter: Adapter): void {
  const byPath = new Map<string, FlowBreakpointSpec[]>();

  function place(session: Session | undefined, path: string): DebugProtocol.Breakpoint[] {
    const specs = byPath.get(path)!;
    const placements = session?.host?.stepper?.breakpoints.set(path, specs);
    if (!placements)
      return specs.map(({ id }) => ({ id, verified: false, message: 'No flow is being debugged.' }));
    return placements.map((one) =>
      'line' in one
        ? { id: one.id, verified: true, line: one.line - lineShift(adapter) }
        : { id: one.id, verified: false, reason: 'failed', message: one.problem },
    );
  }

  function readSpec(wanted: DebugProtocol.SourceBreakpoint): Omit<FlowBreakpointSpec, 'id'> {
    const field = (name: 'condition' | 'hitCondition' | 'logMessage') =>
      optional({ [name]: wanted[name] || undefined }, name, text);
    const line = parseNumber(wanted.line, 'The "line" of a breakpoint') + lineShift(adapter);
    return {
      line,
      condition: field('condition'),
      hitCondition: field('hitCondition'),
      logMessage: field('logMessage'),
    };
  }

  let connected: Session | undefined;
  claimSourceBreakpoints(adapter, {
    claims: (path) =>
      /\.hpi$/i.test(path) ||
      (connected?.settings.flow?.files.some((file) => fileIdentity(file.path) === fileIdentity(path)) ??
        false),
    set(path, wanted) {
      const earlier = new Set(byPath.get(path));
      const specs = wanted.map(readSpec).map((spec) => {
        const same = [...earlier].find((old) => isDeepStrictEqual(old, { ...spec, id: old.id }));
        if (same) earlier.delete(same);
        return same ?? { ...spec, id: nextBreakpointId() };
      });
      byPath.set(path, specs);
      return place(connected, path);
    },
  });
  adapter.onSession((session) => {
    session.events.on('closed', () => (connected = undefined));
    session.events.on('connected', () => {
      connected = session;
      for (const breakpoint of [...byPath.keys()].flatMap((path) => place(session, path))) {
        adapter.send('breakpoint', { reason: 'changed', breakpoint });
      }
    });
  });
}
