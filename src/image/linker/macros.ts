import { MAX_NESTING } from '../../hpi/limits';
import type { Token } from '../c-tokens';
import { errorAt, TokenCursor } from './token-cursor';

interface Macro {
  parameters?: string[];
  body: Token[];
}

/** `#define`, with or without parameters. */
export class Macros {
  private readonly macros = new Map<string, Macro>();

  /** `spend` is told of each token made, and throws to stop macros that multiply without bound. */
  constructor(private readonly spend: (token: Token) => void) {}

  has(name: string): boolean {
    return this.macros.has(name);
  }

  remove(name: string): void {
    this.macros.delete(name);
  }

  define(name: Token, rest: Token[]): void {
    const hasParameters = rest[0]?.text === '(' && rest[0].offset === name.offset + name.text.length;
    const cursor = new TokenCursor(rest, name);
    const parameters = hasParameters
      ? readArguments(cursor, name).map((tokens) => tokens[0]?.text)
      : undefined;
    this.macros.set(name.text, { parameters, body: cursor.until('') });
  }

  /** `active` names the macros being expanded, which stand for themselves, as in C. */
  expand(tokens: Token[], active: readonly string[] = []): Token[] {
    const result: Token[] = [];
    const cursor = new TokenCursor(tokens, tokens[tokens.length - 1]);
    while (!cursor.done) {
      const token = cursor.next();
      this.spend(token);
      const macro = this.macros.get(token.text);
      if (!macro || active.includes(token.text) || (macro.parameters && cursor.peek() !== '(')) {
        result.push(token);
        continue;
      }
      if (active.length >= MAX_NESTING)
        throw errorAt(token, `Macros nest deeper than the limit of ${MAX_NESTING}.`);
      // An argument may use the same macro again, so only the depth is carried into it.
      const values = macro.parameters
        ? readArguments(cursor, token).map((value) => this.expand(value, [...active, '']))
        : [];
      const byName = new Map(
        macro.parameters?.slice(0, values.length).map((name, index) => [name, values[index]]),
      );
      const body: Token[] = [];
      for (const part of macro.body) {
        for (const made of byName.get(part.text) ?? [part]) {
          this.spend(token);
          // An error then points at the use, not at the definition.
          body.push({ ...token, text: made.text });
        }
      }
      for (const made of this.expand(body, [...active, token.text])) result.push(made);
    }
    return result;
  }
}

function readArguments(cursor: TokenCursor, macro: Token): Token[][] {
  const values: Token[][] = [[]];
  cursor.expect('(');
  for (let depth = 0; depth > 0 || !cursor.accept(')');) {
    if (cursor.done) throw errorAt(macro, `The "(" after ${macro.text} is never closed.`);
    const token = cursor.next();
    depth += token.text === '(' ? 1 : token.text === ')' ? -1 : 0;
    if (depth > MAX_NESTING) throw errorAt(token, `Brackets nest deeper than the limit of ${MAX_NESTING}.`);
    if (depth === 0 && token.text === ',') values.push([]);
    else values[values.length - 1].push(token);
  }
  return values;
}
