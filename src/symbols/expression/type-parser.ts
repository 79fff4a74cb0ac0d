import { MAX_NESTING } from '../../hpi/limits';
import type { TypeTag } from '../debug-info';
import type { TokenStream } from './lexer';
import { parseNumberToken } from './literals';
import { ExpressionError, type TypeSyntax } from './syntax';

const KEYWORDS = new Set('void char short int long signed unsigned float double _Bool __int40_t'.split(' '));
const QUALIFIERS = new Set(['const', 'volatile', 'restrict']);
const TAGS = new Set(['struct', 'union', 'enum']);

export function isTypeKeyword(word: string): boolean {
  return KEYWORDS.has(word) || QUALIFIERS.has(word) || TAGS.has(word);
}

/** `name` or `Outer::name`. */
export function parseQualifiedName(tokens: TokenStream, what: string): string {
  let name = tokens.expectName(what).text;
  while (tokens.accept('::')) name += `::${tokens.expectName(what).text}`;
  return name;
}

type Derivation = (type: TypeSyntax) => TypeSyntax;

/** Reads a type as a cast spells it, such as `unsigned short (*)[4]`. Qualifiers change nothing here. */
export function parseType(tokens: TokenStream): TypeSyntax {
  return new TypeParser(tokens).type();
}

class TypeParser {
  private derivations = 0;

  constructor(private readonly tokens: TokenStream) {}

  type(): TypeSyntax {
    const base = this.base();
    return this.declarator().reduce((type, derive) => derive(type), base);
  }

  private base(): TypeSyntax {
    const { tokens } = this;
    this.skipQualifiers();
    const { start, text } = tokens.peek();
    const words: string[] = [];
    for (; KEYWORDS.has(tokens.peek().text); this.skipQualifiers()) words.push(tokens.next().text);
    if (words.length > 0) return { kind: 'keywords', words, start, end: tokens.lastEnd };

    const tagged = TAGS.has(text) || (text === 'class' && tokens.peek(1).kind === 'name');
    const tag = tagged ? (tokens.next().text as TypeTag) : undefined;
    return { kind: 'named', tag, name: parseQualifiedName(tokens, 'a type'), start, end: tokens.lastEnd };
  }

  /** What to make of the base type, in order: C's declarators read from the outside in. */
  private declarator(): Derivation[] {
    const { tokens } = this;
    const pointers: Derivation[] = [];
    for (this.skipQualifiers(); this.take('*'); this.skipQualifiers()) {
      pointers.push((target) => ({ kind: 'pointer', target }));
    }
    let inner: Derivation[] = [];
    if (tokens.peek(1).text === '*' && this.take('(')) {
      inner = this.declarator();
      tokens.expect(')');
    }
    const suffixes: Derivation[] = [];
    for (;;) {
      if (this.take('[')) suffixes.unshift(this.array());
      else if (this.take('(')) suffixes.unshift(this.function());
      else return [...pointers, ...suffixes, ...inner];
    }
  }

  private array(): Derivation {
    const { tokens } = this;
    if (tokens.accept(']')) return (element) => ({ kind: 'array', element });
    const length = tokens.peek().kind === 'number' ? parseNumberToken(tokens.peek()) : undefined;
    if (length?.kind !== 'integer' || length.value >> 32n) return tokens.fail("the array's length");
    tokens.next();
    tokens.expect(']');
    return (element) => ({ kind: 'array', element, length: Number(length.value) });
  }

  private function(): Derivation {
    const parameters: TypeSyntax[] = [];
    if (this.tokens.peek(1).text === ')') this.tokens.accept('void');
    while (!this.tokens.accept(')')) {
      if (parameters.length > 0) this.tokens.expect(',');
      parameters.push(this.type());
    }
    return (returns) => ({ kind: 'function', returns, parameters });
  }

  private take(text: string): boolean {
    const token = this.tokens.accept(text);
    if (token && ++this.derivations > MAX_NESTING) {
      throw new ExpressionError(`The type's nesting is deeper than the limit of ${MAX_NESTING}.`, token);
    }
    return token !== undefined;
  }

  private skipQualifiers(): void {
    while (QUALIFIERS.has(this.tokens.peek().text)) this.tokens.next();
  }
}
