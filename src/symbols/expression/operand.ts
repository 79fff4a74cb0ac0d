import { InputError } from '../../hpi/errors';
import type { TargetMemory } from '../../hpi/memory';
import { UNSIGNED } from '../base-types';
import type { Variable } from '../debug-info';
import { then, type Eventually } from '../eventually';
import { inMemory, type Location } from '../location';
import { typeName } from '../type-names';
import { isScalar, plain, pointerTo, type BitRange, type CType, type ScalarType } from '../types';
import type { Scalar } from '../values/scalars';
import { readScalar, UnreadableError } from '../values/storage';

/** A compiled expression. Its type is known at once; nothing is read or changed until a function is called. */
export type Operand = Computed | Stored;

interface Typed {
  type: CType;
  /** Working it out changes something, so it is never done twice, out of order, or for a hover. */
  hasEffects?: boolean;
}

/** A scalar that has no place in the DSP. */
export interface Computed extends Typed {
  /** Within the range of `type`. */
  get: () => Eventually<Scalar>;
  /** Makes it assignable. The value has been converted to `type`. */
  set?: (value: Scalar) => Eventually<void>;
  /** The width of the bit-field that it came from, which decides its promotion. */
  width?: number;
}

/** An object in the DSP's memory or registers. */
export interface Stored extends Typed {
  locate: () => Eventually<Location>;
  bits?: BitRange;
  /** As in Variable. Only a variable's own operand has one. */
  caveat?: string;
}

/** An operand as C's operators take it: read, and with an array or a function turned into a pointer. */
export interface Rvalue extends Computed {
  scalarType: ScalarType;
}

export function constant(type: CType, value: Scalar): Computed {
  return { type, get: () => value };
}

/** A C++ reference stands for what it refers to. */
export function followReference(operand: Stored, memory: TargetMemory): Stored {
  const type = plain(operand.type);
  if (type.kind !== 'pointer' || !type.reference) return operand;
  const locate = async () => inMemory(Number(await readScalar(memory, await operand.locate(), type)));
  return { type: type.target, locate, hasEffects: operand.hasEffects };
}

export function variableOperand(variable: Variable, memory: TargetMemory): Stored {
  const stored = followReference({ type: variable.type, locate: () => variable.location }, memory);
  return { ...stored, caveat: variable.caveat };
}

export function addressIn(location: Location): number {
  if (location.kind === 'memory') return location.address;
  if (location.kind === 'unavailable') throw new UnreadableError(location.reason);
  const place = location.kind === 'register' ? `in ${location.register.name}` : 'not in memory';
  throw new InputError(`The value is ${place}, so it has no address.`);
}

export function addressOf({ locate, hasEffects }: Stored, type: ScalarType): Rvalue {
  const address = (location: Location) => BigInt(addressIn(location));
  return { type, scalarType: type, hasEffects, get: () => then(locate(), address) };
}

function notANumber(type: CType): InputError {
  const inner = plain(type);
  if (inner.kind === 'unknown')
    return new InputError(`${inner.reason} Cast it to the type that it should have.`);
  return new InputError(`A number or a pointer is needed here, not a value of type ${typeName(type)}.`);
}

export function toRvalue(operand: Operand, memory: TargetMemory): Rvalue {
  const { hasEffects } = operand;
  const type = plain(operand.type);
  if ('get' in operand) {
    if (!isScalar(type)) throw notANumber(operand.type);
    return { type: operand.type, scalarType: type, width: operand.width, hasEffects, get: operand.get };
  }
  if (type.kind === 'array') return addressOf(operand, pointerTo(type.element));
  if (type.kind === 'function') return addressOf(operand, pointerTo(operand.type));
  if (type.kind === 'unknown' && type.symbolOnly) return addressOf(operand, UNSIGNED);
  if (!isScalar(type)) throw notANumber(operand.type);
  const { locate, bits } = operand;
  const read = (location: Location) => readScalar(memory, location, type, bits);
  return {
    type: operand.type,
    scalarType: type,
    width: bits?.width,
    hasEffects,
    get: () => then(locate(), read),
  };
}

/**
 * Joins two results. Unless `together`, the second is not begun until the first is there.
 * Begun together, their reads can share a round trip.
 */
export function combine<A, B, Result>(
  first: () => Eventually<A>,
  second: () => Eventually<B>,
  together: boolean,
  join: (a: A, b: B) => Eventually<Result>,
): () => Eventually<Result> {
  const startSecond = async () => second();
  return () => {
    const a = first();
    if (a instanceof Promise) {
      if (together) return Promise.all([a, startSecond()]).then(([a, b]) => join(a, b));
      return a.then(async (a) => join(a, await second()));
    }
    const b = second();
    return b instanceof Promise ? b.then((b) => join(a, b)) : join(a, b);
  };
}
