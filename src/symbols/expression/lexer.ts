import { ExpressionError, type Span } from './syntax';

/**
 * - `number` includes any letters that follow it, as in `10u` or `10ms`.
 * - `quoted` is in single quotes: a character, or a name that C could not spell.
 * - `punctuation` is an operator, or any other single character, such as `{` or `#`.
 * - `unterminated` is a quote that is never closed, with the rest of its line.
 */
export type TokenKind = 'name' | 'number' | 'string' | 'quoted' | 'punctuation' | 'unterminated' | 'end';

export interface Token extends Span {
  kind: TokenKind;
  /** As written, with any quotes. */
  text: string;
}

const SPACE = /\s*/y;

const PATTERNS: readonly [TokenKind, RegExp][] = [
  // TI's `0080 0000h`. One that starts with a letter needs all eight digits, or it would be a name.
  ['number', /(?:(?:\d[\da-f]{0,3}|[a-f][\da-f]{3})(?: [\da-f]{4}){1,3}|[\da-f]{8})h(?![\w$])/iy],
  ['name', /[\p{L}_$][\p{L}\p{N}_$]*/uy],
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)e[+-]\d\w*|\.?\d[\w.]*/iy],
  ['punctuation', /<<=?|>>=?|\+\+|--|->|&&|\|\||::|[-+*/%&|^<>=!]=|[^]/uy],
];

function endOfMatch(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

// A loop, since a regular expression with alternatives runs out of stack on a very long string.
function scanQuotes(text: string, start: number): [TokenKind, number] {
  let at = start + 1;
  for (; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === text[start]) return [text[start] === '"' ? 'string' : 'quoted', at + 1];
    if (text[at] === '\\') at++;
  }
  return ['unterminated', Math.min(at, text.length)];
}

function scan(text: string, start: number): [TokenKind, number] {
  if (text[start] === '"' || text[start] === "'") return scanQuotes(text, start);
  for (const [kind, pattern] of PATTERNS) {
    const end = endOfMatch(pattern, text, start);
    if (end !== undefined) return [kind, end];
  }
  return ['end', start];
}

/** The start of a text that may be of any length, for a message. */
export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

/** Tokens, scanned as they are asked for. Scanning never fails, and the `end` token repeats for ever. */
export class TokenStream {
  /** Where the last token taken ended. */
  lastEnd = 0;
  private readonly ahead: Token[] = [];
  private scanned = 0;

  /** `comment` is a character that ends the text wherever it stands outside quotes. */
  constructor(
    readonly text: string,
    private readonly comment?: string,
  ) {}

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.scanToken());
    return this.ahead[distance];
  }

  next(): Token {
    const token = this.peek();
    this.ahead.shift();
    if (token.kind !== 'end') this.lastEnd = token.end;
    return token;
  }

  /** Takes the next token if it is this word or punctuation. */
  accept(text: string): Token | undefined {
    return this.peek().text === text ? this.next() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.fail(`"${text}"`);
  }

  expectName(what: string): Token {
    return this.peek().kind === 'name' ? this.next() : this.fail(what);
  }

  /** Throws an error that says what was expected in place of the next token. */
  fail(expected: string): never {
    const token = this.peek();
    if (token.kind === 'unterminated') throw new ExpressionError('The closing quote is missing.', token);
    const found = token.kind === 'end' ? 'but nothing follows' : `not "${excerpt(token.text)}"`;
    throw new ExpressionError(`Expected ${expected}, ${found}.`, token);
  }

  private scanToken(): Token {
    const start = endOfMatch(SPACE, this.text, this.scanned)!;
    const [kind, end] = this.text[start] === this.comment ? ['end' as const, start] : scan(this.text, start);
    this.scanned = end;
    return { kind, text: this.text.slice(start, end), start, end };
  }
}
