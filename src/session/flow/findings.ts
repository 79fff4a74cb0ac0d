import { EventEmitter } from 'node:events';
import { FindingLog, type LoggedFinding } from '../../flow/finding-log';
import type { SourceLine } from '../../hpi/errors';
import type { Finding } from '../../hpi/findings';
import type { Session } from '../session';

/** A loop gets this long to repeat a mistake, so that one line can report it with its count. */
const MILLISECONDS_BEFORE_TELLING = 1000;

interface FindingEvents {
  /** Every occurrence, during the cycle that causes it. */
  found: [LoggedFinding];
  /** A line for the user. */
  told: [text: string, finding: LoggedFinding];
}

/** The session's findings, each with the flow's line. */
export class Findings {
  readonly events = new EventEmitter<FindingEvents>();
  readonly log = new FindingLog();
  private timer?: NodeJS.Timeout;

  constructor(private readonly session: Session) {
    session.events.on('finding', (finding) => this.addPlaced(finding));
    session.events.on('closed', () => this.tell());
  }

  add(finding: Finding, at: SourceLine | undefined): LoggedFinding {
    const logged = this.log.add(finding, at);
    this.events.emit('found', logged);
    this.timer ??= setTimeout(
      () => this.tell(false),
      this.session.host?.statement ? MILLISECONDS_BEFORE_TELLING : 0,
    );
    return logged;
  }

  /** Tells what is new. `recounts` adds the new count of each finding that was told before. */
  tell(recounts = true): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const { text, finding } of this.log.takeNews(recounts)) this.events.emit('told', text, finding);
  }

  /** A fault names the DSP's source line too, and stands there if no flow is running. */
  private addPlaced(finding: Finding): void {
    const { host, dsp } = this.session;
    const statement = host?.statementAtFault(finding);
    const row =
      finding.dspAddress === undefined ? undefined : dsp.debuggee.code.dwarf.lines.rowAt(finding.dspAddress);
    if (!row) return void this.add(finding, statement);
    const cause = `${finding.cause} That is at ${dsp.describePlace(finding.dspAddress!)}.`;
    this.add(
      { ...finding, cause },
      statement ?? { file: dsp.debuggee.sources.expectedFile(row.file), line: row.line },
    );
  }
}
