import { MAX_NESTING } from '../../hpi/limits';
import { standardType } from '../base-types';
import { TokenStream, type Token } from './lexer';
import { parseNumberToken, quotedBytes } from './literals';
import {
  ExpressionError,
  type ArithmeticOperator,
  type BinaryOperator,
  type Expression,
  type UnaryOperator,
} from './syntax';
import { isTypeKeyword, parseQualifiedName, parseType } from './type-parser';

/** A chain such as `1 + 1 + …` makes a deep tree with no nesting, and trees are walked by recursion. */
const MAX_OPERATORS = 1000;

const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, i) => level.split(' ').map((text) => [text, i + 1])));
const ASSIGNMENTS = new Set('= *= /= %= += -= <<= >>= &= ^= |='.split(' '));
const UNARY = new Set('+ - ~ ! * &'.split(' '));

export const MEMORY_SIZES = new Map<string, 1 | 2 | 4>([
  ['mem8', 1],
  ['mem16', 2],
  ['mem32', 4],
]);

export interface ParserOptions {
  /**
   * Decides whether `(name)` is a cast. Where it gives undefined, the text decides: it is one if an operand
   * follows, or if `&`, `*`, `-` or `+` follows with no space after it. A wrong guess is a compile error.
   */
  isType?(name: string): boolean | undefined;
  /** Words that end an expression where an operator is due, and so never follow a cast. */
  stopWords?: ReadonlySet<string>;
  /** Asked first wherever an operand is due. It takes its tokens and gives a node, or takes none. */
  operand?(parser: Parser): Expression | undefined;
}

/** Parses text that is one expression and nothing else. */
export function parseExpression(text: string, options?: ParserOptions): Expression {
  const tokens = new TokenStream(text);
  const expression = new Parser(tokens, options).expression();
  if (tokens.peek().kind !== 'end') tokens.fail('an operator');
  return expression;
}

/** Each method stops at the first token that cannot go on, and throws an ExpressionError for bad syntax. */
export class Parser {
  private depth = 0;
  private operators = 0;

  constructor(
    readonly tokens: TokenStream,
    private readonly options: ParserOptions = {},
  ) {}

  /** With the comma operator. */
  expression(): Expression {
    const { start } = this.tokens.peek();
    let left = this.assignment();
    while (this.tokens.peek().text === ',') {
      this.takeOperator();
      const right = this.nested(() => this.assignment());
      left = { kind: 'binary', operator: ',', left, right, ...this.from(start) };
    }
    return left;
  }

  /** An expression that ends at a comma: one of a list. */
  assignment(): Expression {
    if (this.depth === 0) this.operators = 0;
    const { start } = this.tokens.peek();
    const target = this.conditional();
    if (!ASSIGNMENTS.has(this.tokens.peek().text)) return target;
    const operator = (this.takeOperator().text.slice(0, -1) || undefined) as ArithmeticOperator | undefined;
    const value = this.nested(() => this.assignment());
    return { kind: 'assignment', operator, target, value, ...this.from(start) };
  }

  /** An operand with its prefix and postfix operators. */
  unary(): Expression {
    const { start, text } = this.tokens.peek();
    const operand = () => this.nested(() => this.unary());
    if (UNARY.has(text)) {
      const operator = this.takeOperator().text as UnaryOperator;
      return { kind: 'unary', operator, operand: operand(), ...this.from(start) };
    }
    if (text === '++' || text === '--') {
      const operator = this.takeOperator().text[0] as '+' | '-';
      return { kind: 'increment', operator, prefix: true, target: operand(), ...this.from(start) };
    }
    if (this.tokens.accept('sizeof')) {
      return this.typeFollows(false)
        ? { kind: 'sizeof-type', type: this.typeInParentheses(), ...this.from(start) }
        : { kind: 'sizeof', operand: operand(), ...this.from(start) };
    }
    if (this.typeFollows(true)) {
      return { kind: 'cast', type: this.typeInParentheses(), operand: operand(), ...this.from(start) };
    }
    return this.postfix();
  }

  /** Counts a level of nesting. An `operand` hook parses its own inner expressions through this. */
  nested<T>(parse: () => T): T {
    if (this.depth === MAX_NESTING) {
      const message = `The expression's nesting is deeper than the limit of ${MAX_NESTING}.`;
      throw new ExpressionError(message, this.tokens.peek());
    }
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  private conditional(): Expression {
    const { start } = this.tokens.peek();
    const condition = this.binary(1);
    if (this.tokens.peek().text !== '?') return condition;
    this.takeOperator();
    const then = this.enclosed(':');
    const otherwise = this.nested(() => this.conditional());
    return { kind: 'conditional', condition, then, otherwise, ...this.from(start) };
  }

  private binary(lowest: number): Expression {
    const { start } = this.tokens.peek();
    let left = this.unary();
    for (;;) {
      const precedence = PRECEDENCE.get(this.tokens.peek().text) ?? 0;
      if (precedence < lowest) return left;
      const operator = this.takeOperator().text as BinaryOperator;
      left = { kind: 'binary', operator, left, right: this.binary(precedence + 1), ...this.from(start) };
    }
  }

  private postfix(): Expression {
    const { start } = this.tokens.peek();
    let object = this.options.operand?.(this) ?? this.primary();
    for (;;) {
      const { text } = this.tokens.peek();
      if (!['[', '(', '.', '->', '++', '--'].includes(text)) return object;
      this.takeOperator();
      if (text === '[') {
        object = { kind: 'index', object, index: this.enclosed(']'), ...this.from(start) };
      } else if (text === '(') {
        object = { kind: 'call', callee: object, args: this.arguments(), ...this.from(start) };
      } else if (text === '.' || text === '->') {
        const name = parseQualifiedName(this.tokens, "a member's name");
        object = { kind: 'member', object, arrow: text === '->', name, ...this.from(start) };
      } else {
        const operator = text[0] as '+' | '-';
        object = { kind: 'increment', operator, prefix: false, target: object, ...this.from(start) };
      }
    }
  }

  private arguments(): Expression[] {
    const args: Expression[] = [];
    if (this.tokens.accept(')')) return args;
    do args.push(this.nested(() => this.assignment()));
    while (this.tokens.accept(','));
    this.tokens.expect(')');
    return args;
  }

  private primary(): Expression {
    const { tokens } = this;
    const { kind, text, start, end } = tokens.peek();
    if (kind === 'number') return parseNumberToken(tokens.next());
    if (kind === 'string') return { kind: 'string', bytes: quotedBytes(tokens.next()), start, end };
    if (kind === 'quoted') return this.quoted(tokens.next());
    if (tokens.accept('(')) return this.enclosed(')');

    const size = MEMORY_SIZES.get(text);
    if (size && tokens.peek(1).text === '[') {
      tokens.next();
      this.takeOperator();
      return { kind: 'memory', size, address: this.enclosed(']'), ...this.from(start) };
    }
    if (isTypeKeyword(text) || this.options.stopWords?.has(text)) tokens.fail('an expression');
    // TI's linker has symbols such as `.bss`.
    const dot = text === '.' && tokens.peek(1).kind === 'name' && tokens.peek(1).start === end;
    const name = (dot ? tokens.next().text : '') + parseQualifiedName(tokens, 'an expression');
    return { kind: 'name', name, ...this.from(start) };
  }

  /** `'A'`, `'main.c'::count` or `'a name as the linker spells it'`. */
  private quoted(token: Token): Expression {
    const { start, end } = token;
    const inner = token.text.slice(1, -1);
    if (this.tokens.accept('::')) {
      return {
        kind: 'name',
        file: inner,
        name: parseQualifiedName(this.tokens, 'a name'),
        ...this.from(start),
      };
    }
    const bytes = quotedBytes(token);
    if (bytes.length === 0) throw new ExpressionError('There is nothing between the quotes.', token);
    if (bytes.length > 1) return { kind: 'name', name: inner, asLinked: true, start, end };
    const value = BigInt.asIntN(8, BigInt(bytes[0]));
    return { kind: 'integer', value, decimal: true, unsigned: false, longs: 0, start, end };
  }

  private enclosed(closer: string): Expression {
    const inner = this.nested(() => this.expression());
    this.tokens.expect(closer);
    return inner;
  }

  private typeInParentheses() {
    this.takeOperator();
    const type = parseType(this.tokens);
    this.tokens.expect(')');
    return type;
  }

  private typeFollows(mayBeCast: boolean): boolean {
    const { tokens } = this;
    if (tokens.peek().text !== '(' || tokens.peek(1).kind !== 'name') return false;
    let name = tokens.peek(1).text;
    if (isTypeKeyword(name) || (name === 'class' && tokens.peek(2).kind === 'name')) return true;

    let at = 2;
    for (; at < MAX_NESTING && tokens.peek(at).text === '::'; at += 2)
      name += `::${tokens.peek(at + 1).text}`;
    const after = tokens.peek(at).text;
    if (after === ')' || after === '[') {
      const known = this.options.isType?.(name) ?? (standardType(name) ? true : undefined);
      return known ?? (mayBeCast && after === ')' && this.operandStartsAt(at + 1));
    }
    // No expression goes on as `T *)`, `T *[`, `T (*)` or `T const`.
    if (after === '(') at++;
    const firstStar = at;
    while (at < MAX_NESTING && tokens.peek(at).text === '*') at++;
    const { text } = tokens.peek(at);
    return (at > firstStar && (text === ')' || text === '[')) || text === 'const' || text === 'volatile';
  }

  private operandStartsAt(distance: number): boolean {
    const { kind, text, end } = this.tokens.peek(distance);
    if (kind !== 'punctuation') return kind !== 'end' && !this.options.stopWords?.has(text);
    if (text === '(' || text === '~' || text === '!') return true;
    return UNARY.has(text) && this.tokens.peek(distance + 1).start === end;
  }

  private takeOperator(): Token {
    const token = this.tokens.next();
    if (++this.operators <= MAX_OPERATORS) return token;
    throw new ExpressionError(`The expression has more operators than the limit of ${MAX_OPERATORS}.`, token);
  }

  private from(start: number) {
    return { start, end: this.tokens.lastEnd };
  }
}
