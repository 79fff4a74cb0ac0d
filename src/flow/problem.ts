import leven from 'leven';
import { UserError, type SourceLine } from '../hpi/errors';
import { ExpressionError, type Span } from '../symbols/expression/syntax';

export type ProblemCode =
  'syntax' | 'name' | 'type' | 'setting' | 'input' | 'limit' | 'needs-engine' | 'no-effect';

/** An edit within the problem's line. */
export interface Fix extends Span {
  title: string;
  text: string;
}

/** What is wrong with a flow, found without running it. */
export interface Problem extends SourceLine, Span {
  severity: 'error' | 'warning';
  code: ProblemCode;
  message: string;
  fix?: Fix;
}

/** A fault in part of a line. Whoever knows the line makes a Problem of it. */
export class LineError extends ExpressionError {
  constructor(
    readonly code: ProblemCode,
    message: string,
    span: Span,
    readonly fix?: Fix,
  ) {
    super(message, span);
  }
}

/** More than this are noise, and a file that is no flow at all would give one a line. */
const MAX_PROBLEMS = 100;

export class Problems {
  readonly list: Problem[];

  constructor(earlier: readonly Problem[] = []) {
    this.list = [...earlier];
  }

  get full(): boolean {
    return this.list.length >= MAX_PROBLEMS;
  }

  /** `code` is for an error that has none of its own. */
  add({ file, line }: SourceLine, error: ExpressionError, code: ProblemCode = 'syntax'): void {
    if (this.full) return;
    const own = error instanceof LineError ? error : { code, fix: undefined };
    const severity = own.code === 'no-effect' ? 'warning' : 'error';
    const last = this.list.length === MAX_PROBLEMS - 1 ? ` Checking stops at ${MAX_PROBLEMS} problems.` : '';
    const message = error.message + last;
    this.list.push({ file, line, ...error.span, severity, code: own.code, message, fix: own.fix });
  }
}

export type FailureCode =
  ProblemCode | 'expect-failed' | 'wait-timeout' | 'hrdy-timeout' | 'bad-value' | 'target';

/** Ends a running flow. The interpreter adds the line, and the lines of the calls that led there. */
export class FlowError extends UserError {
  constructor(
    readonly code: FailureCode,
    message: string,
    at?: SourceLine,
    readonly callers: readonly SourceLine[] = [],
  ) {
    super(message, at);
  }
}

export interface Message {
  severity: 'error' | 'warning' | 'note';
  code?: string;
  message: string;
}

/** `FILE:LINE: error CODE: text`, as compilers write it and editors parse it. */
export function formatMessage(at: SourceLine | undefined, { severity, code, message }: Message): string {
  return `${at ? `${at.file}:${at.line}: ` : ''}${severity}${code ? ` ${code}` : ''}: ${message}`;
}

const MAX_NAME_LENGTH = 64;

/** Two letters that have changed places are one slip of the fingers. */
function editsBetween(a: string, b: string): number {
  const distance = leven(a, b);
  const letters = (word: string) => [...word].sort().join('');
  return distance === 2 && letters(a) === letters(b) ? 1 : distance;
}

/** The candidate that `word` is probably a misspelling of. */
export function closestTo(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > MAX_NAME_LENGTH) return undefined;
  let best: string | undefined;
  let limit = Math.min(Math.floor((word.length + 1) / 3), 3) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= limit || candidate === word) continue;
    const distance = editsBetween(word.toLowerCase(), candidate.toLowerCase());
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best;
}

/** An error that offers the word which was probably meant, if there is one. */
export function misspelling(code: ProblemCode, message: string, span: Span, meant?: string): LineError {
  if (meant === undefined) return new LineError(code, message, span);
  const fix = { title: `Change to "${meant}"`, start: span.start, end: span.end, text: meant };
  return new LineError(code, `${message} Did you mean "${meant}"?`, span, fix);
}
