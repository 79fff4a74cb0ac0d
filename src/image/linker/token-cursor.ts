import { InputError, type SourceLine } from '../../hpi/errors';
import type { Token } from '../c-tokens';

export function errorAt({ file, line }: SourceLine, message: string): InputError {
  return new InputError(message, { file, line });
}

export function isName(text: string): boolean {
  return /^[a-z_$.]/i.test(text);
}

export class TokenCursor {
  private index = 0;

  /** `end` is the place that an error names once the tokens have run out. */
  constructor(
    private readonly tokens: readonly Token[],
    private readonly end: SourceLine,
  ) {}

  get done(): boolean {
    return this.index >= this.tokens.length;
  }

  get place(): SourceLine {
    return this.tokens[this.index] ?? this.end;
  }

  /** Empty past the end. */
  peek(ahead = 0): string {
    return this.tokens[this.index + ahead]?.text ?? '';
  }

  next(): Token {
    if (this.done) throw this.expected('more');
    return this.tokens[this.index++];
  }

  accept(text: string): boolean {
    const found = this.peek() === text;
    if (found) this.index++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  name(what: string): string {
    if (!isName(this.peek())) throw this.expected(what);
    return this.next().text;
  }

  /** The tokens up to the next `stop`, which is passed over too. */
  until(stop: string): Token[] {
    const tokens: Token[] = [];
    while (!this.done && !this.accept(stop)) tokens.push(this.next());
    return tokens;
  }

  expected(what: string): InputError {
    const found = this.done ? 'the text ends' : `found ${JSON.stringify(this.peek().slice(0, 40))}`;
    return errorAt(this.place, `Expected ${what}, and ${found}.`);
  }
}
