import { InputError } from '../../hpi/errors';
import { INT, UNSIGNED } from '../base-types';
import { typeName } from '../type-names';
import { plain, sizeOf, type CType, type IntegerType, type PointerType } from '../types';
import { wrap, type Scalar } from '../values/scalars';
import { commonType, converter, isTrue, promote, type ArithmeticType } from './conversions';
import type { Rvalue } from './operand';
import type { ArithmeticOperator, ComparisonOperator } from './syntax';

/** An operator with its types settled. */
export interface Operation {
  type: CType;
  apply: (left: Scalar, right: Scalar) => Scalar;
}

type Apply<T> = (a: T, b: T) => T;

function divisor(value: bigint): bigint {
  if (value === 0n) throw new InputError('Division by zero.');
  return value;
}

const ON_INTEGERS: Record<ArithmeticOperator, Apply<bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

const ON_FLOATS: Partial<Record<ArithmeticOperator, Apply<number>>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const COMPARISONS: Record<ComparisonOperator, (a: Scalar, b: Scalar) => boolean> = {
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

function integerType(operator: string, type: ArithmeticType): IntegerType {
  if (type.kind === 'integer') return type;
  throw new InputError(`"${operator}" takes integers, not a ${type.name}.`);
}

/** Wraps `apply` so that both operands first take their common type, unless that changes neither. */
function inType<Result>(type: ArithmeticType, operands: Rvalue[], apply: (a: Scalar, b: Scalar) => Result) {
  const keepsValue = ({ scalarType: from }: Rvalue) =>
    from === type || (type.kind === 'integer' && type.signed && from.kind === 'integer');
  if (operands.every(keepsValue)) return apply;
  const convert = converter(type);
  return (a: Scalar, b: Scalar) => apply(convert(a), convert(b));
}

/** What a pointer moves by. As in GCC, one to void or to a function moves by bytes. */
export function strideOf({ target }: PointerType): bigint {
  const { kind } = plain(target);
  const size = kind === 'void' || kind === 'function' ? 1 : sizeOf(target);
  if (size === undefined) throw new InputError(`The size of ${typeName(target)} is not known.`);
  return BigInt(size);
}

function pointerOperation(operator: '+' | '-', left: Rvalue, right: Rvalue): Operation {
  const [a, b] = [left.scalarType, right.scalarType];
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    if (operator === '+') throw new InputError('Two pointers cannot be added.');
    const stride = strideOf(a);
    if (stride !== strideOf(b))
      throw new InputError(`${typeName(b)} cannot be subtracted from ${typeName(a)}.`);
    return { type: INT, apply: (x, y) => wrap(BigInt(x) - BigInt(y), INT) / divisor(stride) };
  }
  if (a.kind !== 'pointer') {
    if (operator === '-') throw new InputError('A pointer cannot be subtracted from a number.');
    const { type, apply } = pointerOperation(operator, right, left);
    return { type, apply: (x, y) => apply(y, x) };
  }
  if (b.kind === 'float') throw new InputError(`An index or an offset must be an integer, not a ${b.name}.`);
  const step = operator === '+' ? strideOf(a) : -strideOf(a);
  return { type: left.type, apply: (x, y) => wrap(BigInt(x) + BigInt(y) * step, UNSIGNED) };
}

function shift(operator: '<<' | '>>', left: Rvalue, right: Rvalue): Operation {
  const type = integerType(operator, promote(left));
  integerType(operator, promote(right));
  const limit = BigInt(type.bits);
  const move = ON_INTEGERS[operator];
  const apply = (value: Scalar, count: Scalar) => {
    if (count >= 0n && count < limit) return wrap(move(value as bigint, count as bigint), type);
    throw new InputError(`A shift by ${count} is undefined for ${type.name}, which has ${limit} bits.`);
  };
  return { type, apply };
}

function comparison(operator: ComparisonOperator, left: Rvalue, right: Rvalue): Operation {
  const kinds = [left.scalarType.kind, right.scalarType.kind];
  const type = kinds.includes('pointer') && !kinds.includes('float') ? UNSIGNED : commonType(left, right);
  const compare = inType(type, [left, right], COMPARISONS[operator]);
  return { type: INT, apply: (a, b) => (compare(a, b) ? 1n : 0n) };
}

function isComparison(operator: string): operator is ComparisonOperator {
  return operator in COMPARISONS;
}

/** Signed overflow wraps, as it does on the DSP. */
export function binaryOperation(
  operator: ArithmeticOperator | ComparisonOperator,
  left: Rvalue,
  right: Rvalue,
): Operation {
  if (isComparison(operator)) return comparison(operator, left, right);
  if (operator === '<<' || operator === '>>') return shift(operator, left, right);
  const hasPointer = left.scalarType.kind === 'pointer' || right.scalarType.kind === 'pointer';
  if (hasPointer && (operator === '+' || operator === '-')) return pointerOperation(operator, left, right);

  const type = commonType(left, right);
  const onFloats = ON_FLOATS[operator];
  if (type.kind === 'float' && onFloats) {
    const round = converter(type);
    return { type, apply: inType(type, [left, right], (a, b) => round(onFloats(a as number, b as number))) };
  }
  const shape = integerType(operator, type);
  const onIntegers = ON_INTEGERS[operator];
  return {
    type,
    apply: inType(type, [left, right], (a, b) => wrap(onIntegers(a as bigint, b as bigint), shape)),
  };
}

export function unaryOperation(
  operator: '+' | '-' | '~' | '!',
  operand: Rvalue,
): { type: CType; apply: (value: Scalar) => Scalar } {
  if (operator === '!') return { type: INT, apply: (value) => (isTrue(value) ? 0n : 1n) };
  const type = promote(operand);
  if (operator === '+') return { type, apply: (value) => value };
  if (operator === '~') integerType(operator, type);
  const convert = converter(type);
  return { type, apply: operator === '-' ? (value) => convert(-value) : (value) => convert(~value) };
}
