import { InputError } from '../../hpi/errors';
import { INT, LONG_LONG, longType, UNSIGNED, UNSIGNED_LONG_LONG, type LongBits } from '../base-types';
import { typeName } from '../type-names';
import type { FloatType, IntegerType, ScalarType } from '../types';
import { rangeOf, shapeOf, wrap, type Scalar } from '../values/scalars';
import type { Rvalue } from './operand';
import type { NodeOf } from './syntax';

export type ArithmeticType = IntegerType | FloatType;

/** The first type that holds the constant, from the list that C gives for its base and suffix. */
export function literalType({ value, decimal, unsigned, longs }: NodeOf<'integer'>, longBits: LongBits) {
  const candidates = [INT, UNSIGNED, longType(longBits, true), longType(longBits, false), LONG_LONG]
    .slice(2 * longs)
    .filter(({ signed }) => (signed ? !unsigned : unsigned || !decimal));
  return candidates.find((type) => wrap(value, type) === value) ?? UNSIGNED_LONG_LONG;
}

/** C's integer promotions. */
export function promote({ scalarType: type, width }: Rvalue): ArithmeticType {
  if (type.kind === 'pointer')
    throw new InputError('This operator does not take a pointer. Cast it to unsigned.');
  if (type.kind === 'float') return type;
  const { bits, signed } = shapeOf(type, width);
  if (bits < INT.bits) return INT;
  if (type.kind === 'integer' && (bits === type.bits || bits > INT.bits)) return type;
  if (bits === INT.bits) return signed ? INT : UNSIGNED;
  return signed ? LONG_LONG : UNSIGNED_LONG_LONG;
}

/** C's usual arithmetic conversions. */
export function commonType(left: Rvalue, right: Rvalue): ArithmeticType {
  const a = promote(left);
  const b = promote(right);
  if (a.kind === 'float') return b.kind === 'float' && b.size > a.size ? b : a;
  if (b.kind === 'float') return b;
  if (a.bits !== b.bits) return a.bits > b.bits ? a : b;
  return a.signed && !b.signed ? b : a;
}

export function isTrue(value: Scalar): boolean {
  return value !== 0n && value !== 0;
}

/** A double keeps 53 bits, and rounding twice can differ from rounding once. A sticky low bit prevents that. */
function integerToFloat(value: bigint): number {
  const magnitude = value < 0n ? -value : value;
  const sticky = magnitude >> 53n && magnitude & 0x7ffn ? (magnitude & ~0x7ffn) | 0x800n : magnitude;
  return Math.fround(Number(value < 0n ? -sticky : sticky));
}

/** Converts as a cast does. A float outside the integer's range, which C leaves undefined, is an error. */
export function converter(type: ScalarType, width?: number): (value: Scalar) => Scalar {
  if (type.kind === 'float') {
    if (type.size === 8) return Number;
    return (value) => (typeof value === 'bigint' ? integerToFloat(value) : Math.fround(value));
  }
  if (type.kind === 'integer' && type.shownAs === 'boolean') return (value) => (isTrue(value) ? 1n : 0n);
  const shape = shapeOf(type, width);
  return (value) => {
    if (typeof value === 'bigint') return wrap(value, shape);
    const whole = Number.isFinite(value) ? BigInt(Math.trunc(value)) : undefined;
    if (whole === undefined || wrap(whole, shape) !== whole) throw doesNotFit(value, type, width);
    return whole;
  };
}

export function doesNotFit(value: Scalar, type: ScalarType, width?: number): InputError {
  if (type.kind === 'float') return new InputError(`${value} does not fit in a ${type.name}.`);
  const isBoolean = type.kind === 'integer' && type.shownAs === 'boolean';
  const { min, max } = isBoolean ? { min: 0, max: 1 } : rangeOf(shapeOf(type, width));
  const place = width === undefined ? typeName(type) : `a ${width}-bit field`;
  return new InputError(`${value} does not fit in ${place}, which holds ${min} to ${max}.`);
}

/**
 * Converts as `=` does, but refuses to lose bits. An integer may be signed or not, so that `~HINT`
 * goes into an unsigned int and 0xFFFF into a short.
 */
export function assigningConverter(type: ScalarType, width?: number): (value: Scalar) => Scalar {
  const convert = converter(type, width);
  const { bits } = shapeOf(type, width);
  const { min } = rangeOf({ bits, signed: true });
  const { max } = rangeOf({ bits, signed: false });
  return (value) => {
    const result = convert(value);
    const lost =
      typeof result === 'number'
        ? !Number.isFinite(result) && Number.isFinite(Number(value))
        : value < min || value >= max + 1n;
    if (lost) throw doesNotFit(value, type, width);
    return result;
  };
}
