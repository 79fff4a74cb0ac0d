import path from 'node:path';
import { DEVICES } from '../hpi/devices';
import { ADDRESS_SPACE } from '../hpi/numbers';
import { FORMAT_NAMES } from '../image/image';
import { excerpt, type TokenStream } from '../symbols/expression/lexer';
import { parseNumberToken } from '../symbols/expression/literals';
import { MEMORY_SIZES, Parser, type ParserOptions } from '../symbols/expression/parser';
import { BIT_MASKS } from '../symbols/expression/scope';
import { ExpressionError, type Expression } from '../symbols/expression/syntax';
import { isTypeKeyword } from '../symbols/expression/type-parser';
import { expectWord, parseCpuRegister, parseHostRegister } from './parse-operands';
import { LineError } from './problem';
import type { Block, Duration, FilePath, LoadOptions, Name, Setting, StatementBody } from './syntax';
import {
  HANDSHAKES,
  isWordOf,
  KEYWORDS,
  LOAD_OPTIONS,
  NANOSECONDS_IN,
  wordsOf,
  type Keyword,
} from './vocabulary';

const RESERVED = new Set('let if else while repeat proc return break continue within sizeof'.split(' '));
/** An expression follows these, so `print(x)` could not be a call. */
const TAKE_EXPRESSIONS = new Set(['print', 'expect', 'wait', 'delay']);
const AFTER_VARIABLE = /^(?:(?:[-+*/%&|^]|<<|>>)?=|\.|\[|->|::)$/;
const DURATION = /^(\d+(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+)([a-z]+)$/i;
const ENDIANS = ['little', 'big'] as const;

/** Why a name cannot be declared, if it cannot. Most keywords can: `let start = port.time` is fine. */
export function whyReserved(name: string, as: 'variable' | 'procedure'): string | undefined {
  if (BIT_MASKS.find(name)) return `"${name}" is one of the port's bit masks.`;
  const takenFromCalls = as === 'procedure' && (TAKE_EXPRESSIONS.has(name) || name === 'hex');
  const taken = RESERVED.has(name) || isTypeKeyword(name) || MEMORY_SIZES.has(name) || takenFromCalls;
  return taken ? `"${name}" is a word of the language, and cannot name a ${as}.` : undefined;
}

/** Parses one statement, up to the brace that opens its block if it has one. */
export class StatementParser {
  private readonly parser: Parser;

  /** `recover` hears of an error after which the statement is still worth keeping, for its name or its block. */
  constructor(
    private readonly tokens: TokenStream,
    private readonly file: string,
    options: ParserOptions,
    private readonly recover: (error: ExpressionError) => void,
  ) {
    this.parser = new Parser(tokens, options);
  }

  statement(): StatementBody {
    const { tokens } = this;
    const keyword = this.keyword();
    switch (keyword) {
      case undefined:
        return { kind: 'expression', expression: this.parser.expression() };
      case 'read':
        return tokens.fail('a register');
      case 'cpu':
        tokens.expect('write');
        return { kind: 'cpu-write', register: parseCpuRegister(tokens), value: this.parser.assignment() };
      case 'device':
      case 'width':
      case 'endian':
      case 'memory':
        return { kind: 'setting', setting: this.setting(keyword) };
      case 'write':
        return { kind: 'write', register: parseHostRegister(tokens), values: this.list() };
      case 'handshake':
        return { kind: 'handshake', handshake: expectWord(tokens, wordsOf(HANDSHAKES), 'a handshake') };
      case 'delay':
        return { kind: 'delay', duration: this.duration() };
      case 'wait':
        return this.wait();
      case 'expect': {
        const [condition, ...message] = this.list();
        return { kind: 'expect', condition, message };
      }
      case 'print':
        return { kind: 'print', values: this.atEnd() ? [] : this.list() };
      case 'load':
        return this.atEnd() ? { kind: 'load', options: {} } : this.load();
      case 'include':
        return { kind: 'include', source: this.path() };
      case 'let':
        return { kind: 'let', name: this.name('variable'), value: this.tolerantExpression('=') };
      case 'if':
      case 'while':
        return { kind: keyword, condition: this.tolerantExpression(), body: emptyBlock() };
      case 'repeat':
        return { kind: 'repeat', count: this.tolerantExpression(), body: emptyBlock() };
      case 'proc':
        return {
          kind: 'proc',
          name: this.name('procedure'),
          parameters: this.parameters(),
          body: emptyBlock(),
        };
      case 'return':
        return { kind: 'return', value: this.atEnd() ? undefined : this.parser.assignment() };
      default:
        return { kind: keyword };
    }
  }

  /** Takes the statement's keyword, unless what follows shows that the word is a variable or a procedure. */
  private keyword(): Keyword | undefined {
    const { tokens } = this;
    const { text } = tokens.peek();
    if (!isWordOf(KEYWORDS, text)) return undefined;
    if (!RESERVED.has(text)) {
      const next = tokens.peek(1).text;
      const isCall = next === '(' && !TAKE_EXPRESSIONS.has(text);
      const isCounted = (next === '++' || next === '--') && this.atEnd(2);
      if (AFTER_VARIABLE.test(next) || isCall || isCounted) return undefined;
      const isOperand = (text === 'read' || (text === 'cpu' && next !== 'write')) && !this.atEnd(1);
      if (isOperand) return undefined;
    }
    return tokens.next().text as Keyword;
  }

  private atEnd(distance = 0): boolean {
    const { kind, text } = this.tokens.peek(distance);
    return kind === 'end' || text === '}' || text === ';';
  }

  private list(): Expression[] {
    const values = [this.parser.assignment()];
    while (this.tokens.accept(',')) values.push(this.parser.assignment());
    return values;
  }

  private tolerantExpression(after?: string): Expression {
    try {
      if (after) this.tokens.expect(after);
      return this.parser.assignment();
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      this.recover(error);
      return { kind: 'extension', form: 'invalid', operands: [], ...error.span };
    }
  }

  private name(as: 'variable' | 'procedure'): Name {
    const { text, start, end } = this.tokens.expectName(`a name for the ${as}`);
    const why = whyReserved(text, as);
    if (why) throw new LineError('name', why, { start, end });
    return { text, start, end };
  }

  private parameters(): Name[] {
    const { tokens } = this;
    const names: Name[] = [];
    try {
      tokens.expect('(');
      if (tokens.accept(')')) return names;
      do names.push(this.name('variable'));
      while (tokens.accept(','));
      tokens.expect(')');
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      this.recover(error);
    }
    return names;
  }

  private wait(): StatementBody {
    const { tokens } = this;
    const forHint = tokens.peek().text === 'hint' && (tokens.peek(1).text === 'within' || this.atEnd(1));
    if (forHint) tokens.next();
    const condition = forHint ? 'hint' : this.parser.assignment();
    return { kind: 'wait', condition, timeout: tokens.accept('within') && this.duration() };
  }

  /** `10ms`, or any expression and then a unit. */
  private duration(): Duration {
    const { tokens } = this;
    const { text, start, end } = tokens.peek();
    const [, digits, unit] = DURATION.exec(text) ?? [];
    if (unit && isWordOf(NANOSECONDS_IN, unit)) {
      tokens.next();
      const amount = { kind: 'float', value: Number(digits), single: false, start, end } as const;
      return { amount, unitNs: NANOSECONDS_IN[unit] };
    }
    if (this.atEnd() || (unit && !/^(x[a-f]+|[a-f]*h|[ul]+)$/i.test(unit))) {
      tokens.fail('a time such as 10ms, in ns, us, ms or s');
    }
    const amount = this.parser.assignment();
    return { amount, unitNs: NANOSECONDS_IN[expectWord(tokens, wordsOf(NANOSECONDS_IN), 'a unit of time')] };
  }

  private load(): StatementBody {
    const { tokens } = this;
    const source = this.path();
    const options: LoadOptions = {};
    while (!this.atEnd()) {
      const option = expectWord(tokens, wordsOf(LOAD_OPTIONS), 'an option of load');
      if (option === 'symbols') options.symbols = this.path();
      else if (option === 'order') options.order = expectWord(tokens, ENDIANS, 'a byte order');
      else if (option === 'format') options.format = this.format();
      else options[option] = this.parser.assignment();
    }
    return { kind: 'load', source, options };
  }

  private format() {
    const token = this.tokens.peek();
    const name = token.text.slice(1, -1);
    if (token.kind !== 'string' || !isWordOf(FORMAT_NAMES, name)) {
      this.tokens.fail(`a format in quotes (${wordsOf(FORMAT_NAMES).join(', ')})`);
    }
    this.tokens.next();
    return name;
  }

  /** A backslash separates folders, as on Windows, and starts no escape. */
  private path(): FilePath {
    if (this.tokens.peek().kind !== 'string') this.tokens.fail('a path in double quotes');
    const { text, start, end } = this.tokens.next();
    const written = text.slice(1, -1).replaceAll('\\', '/');
    const isAbsolute = path.isAbsolute(written) || path.win32.isAbsolute(written);
    return { path: isAbsolute ? written : path.join(path.dirname(this.file), written), start, end };
  }

  private setting(name: Setting['name']): Setting {
    const { tokens } = this;
    if (name === 'endian') return { name, value: expectWord(tokens, ENDIANS, 'a byte order') };
    if (name === 'width')
      return { name, value: expectWord(tokens, ['16', '32'], 'a width') === '16' ? 16 : 32 };
    if (name === 'device') {
      const names = DEVICES.map((device) => device.name);
      if (names.includes(tokens.peek().text.toLowerCase()))
        return { name, value: tokens.next().text.toLowerCase() };
      return { name, value: expectWord(tokens, names, 'a device') };
    }
    if (tokens.peek().kind === 'string') return { name, value: this.path() };
    const address = this.number('START:SIZE, or a linker command file in quotes', ADDRESS_SPACE - 1);
    if (!tokens.accept(':')) tokens.accept(',');
    return { name, value: { address, size: this.number('a size', ADDRESS_SPACE - address) } };
  }

  private number(what: string, max: number): number {
    if (this.tokens.peek().kind !== 'number') this.tokens.fail(what);
    const token = this.tokens.next();
    const { kind, value } = parseNumberToken(token);
    if (kind === 'integer' && value <= max) return Number(value);
    throw new LineError('setting', `${excerpt(token.text)} does not fit the 32-bit address space.`, token);
  }
}

export function emptyBlock(): Block {
  return { statements: [], endLine: 0 };
}
