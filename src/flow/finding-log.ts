import path from 'node:path';
import { describeHold, type HoldCause } from '../hpi/bus';
import type { SourceLine } from '../hpi/errors';
import { isFindingCode, severityOf, type Finding } from '../hpi/findings';
import { hex, plural } from '../hpi/numbers';
import type { PortState } from '../hpi/port-state';
import { formatMessage, type FlowError } from './problem';

/** All the occurrences of one kind of mistake on one line. The cause is that of the first. */
export interface LoggedFinding extends Finding {
  /** Missing where no flow was running. */
  at?: SourceLine;
  count: number;
  /** It also counts the lines that came after the limit. */
  isForTheRest?: boolean;
}

/** The bundles lie in dist, beside docs. */
const FINDINGS_PAGE = path.join(__dirname, '..', 'docs', 'findings.md');

const MAX_CALLERS_SHOWN = 3;
/** A generated flow may make one mistake on each of a million lines. */
const MAX_LINES_PER_CODE = 20;

function linkTo(code: string): string {
  return `See ${FINDINGS_PAGE}#${code}`;
}

/** Only the engine has a `state` to tell. */
export function heldFinding(hold: HoldCause, state: PortState | undefined): Finding {
  const [why, ...fix] = describeHold(hold).split(/(?<=\.) /);
  const cause = state
    ? `HRDY holds this cycle for good, with HPIC at ${hex(state.hpic!, 4)}, ${plural(state.readWords.length, 'word')} in the read FIFO and ${state.writeWords.length} in the write FIFO. ${why}`
    : why;
  return { code: 'hrdy-timeout', cause, fix: fix.join(' ') };
}

function placeOf({ isForTheRest }: LoggedFinding): string {
  return isForTheRest ? 'here and on further lines' : 'here';
}

export function describeFinding(finding: LoggedFinding): string {
  const { cause, fix, count } = finding;
  return `${cause}${count > 1 ? ` This happened ${count} times ${placeOf(finding)}.` : ''} ${fix}`;
}

/** The error, and the calls that led to it, each line once. */
export function describeFailure({ at, code, message, callers }: FlowError): string[] {
  const link = isFindingCode(code) ? ` ${linkTo(code)}` : '';
  const calls = new Set(
    callers.map((call) => formatMessage(call, { severity: 'note', message: 'reached from here' })),
  );
  const failure = formatMessage(at, { severity: 'error', code, message: message + link });
  return [failure, ...[...calls].slice(0, MAX_CALLERS_SHOWN)];
}

/** Counts findings, so that a mistake repeated in a loop is reported once. */
export class FindingLog {
  private readonly byPlace = new Map<string, LoggedFinding>();
  /** The count that the user was last told. */
  private readonly told = new Map<LoggedFinding, number>();

  get all(): LoggedFinding[] {
    return [...this.byPlace.values()];
  }

  add(finding: Finding, at: SourceLine | undefined): LoggedFinding {
    const key = `${finding.code} ${at?.line} ${at?.file}`;
    let logged = this.byPlace.get(key);
    if (!logged) {
      const alike = this.all.filter(({ code }) => code === finding.code);
      if (alike.length < MAX_LINES_PER_CODE) {
        logged = { ...finding, at: at && { file: at.file, line: at.line }, count: 0 };
        this.byPlace.set(key, logged);
      } else {
        logged = alike.at(-1)!;
        logged.isForTheRest = true;
      }
    }
    logged.count++;
    return logged;
  }

  /** A line for each finding not yet told. With `recounts`, a note too for each that has recurred since. */
  takeNews(recounts: boolean): { finding: LoggedFinding; text: string }[] {
    return this.all.flatMap((finding) => {
      const { at, code, count } = finding;
      const told = this.told.get(finding);
      if (told === count || (told !== undefined && !recounts)) return [];
      this.told.set(finding, count);
      const text =
        told === undefined
          ? formatMessage(at, {
              severity: severityOf(code),
              code,
              message: `${describeFinding(finding)} ${linkTo(code)}`,
            })
          : formatMessage(at, {
              severity: 'note',
              message: `${code} has now happened ${count} times ${placeOf(finding)}.`,
            });
      return [{ finding, text }];
    });
  }
}
