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
    session.events.on('finding', (finding) => this.add(finding, session.host?.statement));
    session.events.on('closed', () => this.tell());
  }

  add(finding: Finding, at: SourceLine | undefined): void {
    this.events.emit('found', this.log.add(finding, at));
    this.timer ??= setTimeout(() => this.tell(false), at ? MILLISECONDS_BEFORE_TELLING : 0);
  }

  /** Tells what is new. `recounts` adds the new count of each finding that was told before. */
  tell(recounts = true): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const { text, finding } of this.log.takeNews(recounts)) this.events.emit('told', text, finding);
  }
}
