import { excerpt, type TokenStream } from '../symbols/expression/lexer';
import type { Parser } from '../symbols/expression/parser';
import { closestTo, LineError, misspelling } from './problem';
import type { FlowOperand, HostRegister } from './syntax';
import { CPU_REGISTERS, HALVES, isWordOf, PORT_FIELDS, wordsOf } from './vocabulary';

export const STOP_WORDS: ReadonlySet<string> = new Set(['within']);

/** Takes one of the words, or throws an error that lists them. */
export function expectWord<Word extends string>(
  tokens: TokenStream,
  words: readonly Word[],
  what: string,
): Word {
  const token = tokens.peek();
  if (words.includes(token.text as Word)) return tokens.next().text as Word;
  const expected = `${what} (${words.join(', ')})`;
  if (token.kind !== 'name') tokens.fail(expected);
  const message = `Expected ${expected}, not "${excerpt(token.text)}".`;
  throw misspelling('syntax', message, token, closestTo(token.text, words));
}

export function parseHostRegister(tokens: TokenStream): HostRegister {
  const { start, text } = tokens.peek();
  if (text !== 'hpic' && isWordOf(CPU_REGISTERS, text)) {
    const advice = text === 'pwremu' ? 'Put "cpu" in front.' : 'Use hpia, and aim it with HPIARWSEL.';
    throw new LineError('syntax', `No HCNTL code selects ${text}. ${advice}`, tokens.peek());
  }
  const name = expectWord(tokens, ['hpic', 'hpia', 'hpid', 'hpid++'], 'a register');
  const access = name === 'hpid' && tokens.accept('++') ? 'hpid++' : name;
  const half = tokens.accept('.') ? expectWord(tokens, wordsOf(HALVES), 'a halfword') : undefined;
  return { access, half, start, end: tokens.lastEnd };
}

export function parseCpuRegister(tokens: TokenStream) {
  return expectWord(tokens, wordsOf(CPU_REGISTERS), "one of the CPU's registers");
}

/** `read`, `cpu` and `port` are special only where a C name could not stand, so a program may have such names. */
export function parseFlowOperand(parser: Parser): FlowOperand | undefined {
  const { tokens } = parser;
  const { text, start } = tokens.peek();
  if (text !== 'read' && text !== 'cpu' && text !== 'port') return undefined;
  const next = tokens.peek(1);
  const node = () => ({ kind: 'extension' as const, operands: [], start, end: tokens.lastEnd });

  if (text === 'port') {
    const field = tokens.peek(2).text;
    if (next.text !== '.' || !isWordOf(PORT_FIELDS, field)) return undefined;
    for (let taken = 0; taken < 3; taken++) tokens.next();
    return { form: 'port', field, ...node() };
  }
  if (next.kind !== 'name' || STOP_WORDS.has(next.text)) return undefined;
  tokens.next();
  if (text === 'read') return { form: 'read', register: parseHostRegister(tokens), ...node() };
  if (tokens.accept('read')) return { form: 'cpu-read', register: parseCpuRegister(tokens), ...node() };
  const operands = [parser.nested(() => parser.unary())];
  return { form: 'cpu', ...node(), operands };
}
