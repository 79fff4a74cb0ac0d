import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeFinding } from '../flow/finding-log';
import { InputError, type SourceLine } from '../hpi/errors';
import { FINDING_EVENT, type FindingEventBody } from '../hpi/finding-event';
import { severityOf } from '../hpi/findings';
import type { Session } from '../session/session';
import type { Adapter } from './adapter';
import { lineShift } from './sources';

const FILTER: DebugProtocol.ExceptionBreakpointsFilter = {
  filter: 'findings',
  label: 'Findings',
  description: 'Stop the flow after a cycle that silicon would answer with silence.',
  default: false,
};

/** Findings in the Debug Console and in Problems, and the filter that stops on them. */
export function addFindings(adapter: Adapter): void {
  let stops = false;
  const arm = (session: Session | undefined) => {
    const stepper = session?.host?.stepper;
    if (stepper) stepper.stopsOnFindings = stops;
  };

  adapter.capabilities.exceptionBreakpointFilters = [FILTER];
  adapter.handle(
    'setExceptionBreakpoints',
    ({ filters = [] }: DebugProtocol.SetExceptionBreakpointsArguments) => {
      if (!Array.isArray(filters)) throw new InputError('"filters" must be a list.');
      stops = filters.includes(FILTER.filter);
      arm(adapter.current);
      return { breakpoints: filters.map((filter) => ({ verified: filter === FILTER.filter })) };
    },
  );
  adapter.onSession((session) => {
    session.events.on('connected', () => arm(session));
    session.findings.events.on('told', (text, finding) => {
      const { at, code } = finding;
      sayAt(adapter, text, at);
      sendToProblems(adapter, at, { code, severity: severityOf(code), message: describeFinding(finding) });
    });
  });
}

/** A line in the Debug Console that leads to its place when clicked. */
export function sayAt(adapter: Adapter, text: string, at: SourceLine | undefined): void {
  const place = at && {
    source: { name: path.basename(at.file), path: path.resolve(at.file) },
    line: at.line - lineShift(adapter),
  };
  adapter.send('output', { category: 'stderr', output: `${text}\n`, ...place });
}

export function sendToProblems(
  adapter: Adapter,
  at: SourceLine | undefined,
  what: Omit<FindingEventBody, keyof SourceLine>,
): void {
  if (at) adapter.send(FINDING_EVENT, { ...what, file: path.resolve(at.file), line: at.line });
}
