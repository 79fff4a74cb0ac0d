import { MAX_NESTING } from '../../hpi/limits';
import { parseCInteger } from '../c-tokens';
import { errorAt, isName, type TokenCursor } from './token-cursor';

/** Gives the value of a name, which has just been read. It may read arguments from the cursor. */
export type Resolver = (name: string, cursor: TokenCursor) => bigint;

type Operation = (a: bigint, b: bigint) => bigint | boolean;

const shiftCount = (count: bigint) => (count < 0n || count > 64n ? 64n : count);

/** From the loosest to the tightest, as in C. */
const PRECEDENCE: Record<string, Operation>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << shiftCount(b), '>>': (a, b) => a >> shiftCount(b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
];
const OPERATORS = new Map(
  PRECEDENCE.flatMap((row, level) => Object.entries(row).map(([text, apply]) => [text, { level, apply }])),
);

/** Reads one integer expression, in 64 bits, and stops at the first token that cannot continue it. */
export function evaluate(cursor: TokenCursor, resolve: Resolver): bigint {
  let depth = 0;

  function nested(read: () => bigint): bigint {
    if (++depth > MAX_NESTING)
      throw errorAt(cursor.place, `The expression nests deeper than the limit of ${MAX_NESTING}.`);
    const value = read();
    depth--;
    return value;
  }

  function conditional(): bigint {
    const condition = binary(0);
    if (!cursor.accept('?')) return condition;
    const whenTrue = nested(conditional);
    cursor.expect(':');
    const whenFalse = nested(conditional);
    return condition === 0n ? whenFalse : whenTrue;
  }

  function binary(minimumLevel: number): bigint {
    let value = operand();
    for (;;) {
      const operator = OPERATORS.get(cursor.peek());
      if (!operator || operator.level < minimumLevel) return value;
      const token = cursor.next();
      const right = binary(operator.level + 1);
      if (right === 0n && '/%'.includes(token.text)) throw errorAt(token, 'Division by zero.');
      value = BigInt.asIntN(64, BigInt(operator.apply(value, right)));
    }
  }

  function operand(): bigint {
    if (cursor.accept('+')) return nested(operand);
    if (cursor.accept('-')) return -nested(operand);
    if (cursor.accept('~')) return ~nested(operand);
    if (cursor.accept('!')) return BigInt(nested(operand) === 0n);
    if (cursor.accept('(')) {
      const value = nested(conditional);
      cursor.expect(')');
      return value;
    }
    if (isName(cursor.peek())) return resolve(cursor.next().text, cursor);
    const value = parseLinkerNumber(cursor.peek());
    if (value === undefined || !Number.isSafeInteger(value))
      throw cursor.expected('a number, such as 0x00800000 or 00800000h');
    cursor.next();
    return BigInt(value);
  }

  return conditional();
}

/** C's forms, the assembler's suffixes that TI's linker takes too, and GNU's K and M. */
function parseLinkerNumber(text: string): number | undefined {
  if (/^\d[\da-f]*h$/i.test(text)) return parseInt(text, 16);
  if (/^[0-7]+q$/i.test(text)) return parseInt(text, 8);
  if (/^[01]+b$/i.test(text)) return parseInt(text, 2);
  const scale = /k$/i.test(text) ? 2 ** 10 : /m$/i.test(text) ? 2 ** 20 : 1;
  const value = parseCInteger(scale === 1 ? text : text.slice(0, -1));
  return value === undefined ? undefined : value * scale;
}
