import { InputError } from '../../hpi/errors';
import { standardType, UNSIGNED } from '../base-types';
import { then } from '../eventually';
import { inMemory } from '../location';
import { findMember } from '../members';
import { typeName } from '../type-names';
import { isRecord, isScalar, plain, pointerTo, sizeOf, type CType } from '../types';
import type { Scalar } from '../values/scalars';
import { partOf } from '../values/storage';
import { binaryOperation, strideOf } from './arithmetic';
import { assigningConverter, converter } from './conversions';
import { addressOf, combine, followReference, toRvalue } from './operand';
import type { Operand, Rvalue, Stored } from './operand';
import type { Scope } from './scope';

// The operators that lead to an object, or from one to its address.

export function startTogether(scope: Scope, a: Operand, b: Operand): boolean {
  return scope.gathers === true && !a.hasEffects && !b.hasEffects;
}

const toAddress = assigningConverter(UNSIGNED);

export function objectAt(address: Rvalue, type: CType): Stored {
  if (address.scalarType.kind === 'float')
    throw new InputError('An address must be an integer or a pointer.');
  const { get, hasEffects } = address;
  const place = (value: Scalar) => inMemory(Number(toAddress(value)));
  return { type, hasEffects, locate: () => then(get(), place) };
}

/** `mem16[address]` and the like. */
export function memoryCell(address: Rvalue, size: number): Stored {
  return objectAt(address, standardType(`uint${size * 8}_t`)!);
}

function targetOf({ type, scalarType }: Rvalue): CType {
  if (scalarType.kind !== 'pointer') {
    throw new InputError(
      `A value of type ${typeName(type)} is not a pointer. Cast it to one, as in (int *)address.`,
    );
  }
  if (plain(scalarType.target).kind === 'void') {
    throw new InputError('A pointer to void points at no type. Cast it first, as in (int *)p.');
  }
  return scalarType.target;
}

export function dereference(pointer: Rvalue): Stored {
  return objectAt(pointer, targetOf(pointer));
}

export function takeAddress(operand: Operand): Rvalue {
  if (!('locate' in operand))
    throw new InputError("This value is not in the DSP's memory, so it has no address.");
  if (operand.bits) throw new InputError('A bit-field has no address.');
  return addressOf(operand, pointerTo(operand.type));
}

export function element(scope: Scope, object: Operand, index: Operand): Stored {
  const left = toRvalue(object, scope.memory);
  const right = toRvalue(index, scope.memory);
  const target = targetOf(right.scalarType.kind === 'pointer' ? right : left);
  const sum = binaryOperation('+', left, right);
  const hasEffects = object.hasEffects || index.hasEffects;
  const together = startTogether(scope, object, index);

  // An array may lie in registers or be a constant, where it has no address to add to.
  if ('locate' in object && plain(object.type).kind === 'array') {
    const stride = strideOf(pointerTo(target));
    const size = sizeOf(object.type);
    const locate = combine(object.locate, right.get, together, (whole, i) =>
      partOf(whole, size, Number(BigInt.asIntN(32, BigInt(i) * stride))),
    );
    return { type: target, hasEffects, locate };
  }
  const locate = combine(left.get, right.get, together, (a, b) => inMemory(Number(sum.apply(a, b))));
  return { type: target, hasEffects, locate };
}

/** `.` follows a pointer too, as in other debuggers. */
export function member(scope: Scope, operand: Operand, name: string, arrow: boolean): Stored {
  const follows = arrow || plain(operand.type).kind === 'pointer';
  if (arrow && isRecord(plain(operand.type))) {
    throw new InputError(
      `A value of type ${typeName(operand.type)} is not a pointer. Write .${name} instead.`,
    );
  }
  const object = follows ? dereference(toRvalue(operand, scope.memory)) : operand;
  const record = plain(object.type);
  if (record.kind === 'unknown') throw new InputError(`${record.reason} Cast it to reach its members.`);
  if (!isRecord(record) || !('locate' in object)) {
    throw new InputError(`A value of type ${typeName(object.type)} has no members.`);
  }
  const found = findMember(record, name);
  if (!found) {
    const why = record.size === undefined ? ': the program declares it and never defines it' : '';
    throw new InputError(`${typeName(object.type)} has no member "${name}"${why}.`);
  }
  const locate = () => then(object.locate(), (whole) => partOf(whole, record.size, found.offset));
  return followReference(
    { type: found.type, bits: found.bits, hasEffects: object.hasEffects, locate },
    scope.memory,
  );
}

/** Where C has no conversion, because either type is not a scalar, the object is seen in place as the type. */
export function cast(scope: Scope, operand: Operand, type: CType): Operand {
  const [from, to] = [plain(operand.type), plain(type)];
  const { hasEffects } = operand;
  const untyped = from.kind === 'unknown' && !(from.symbolOnly && to.kind === 'pointer');
  if ('locate' in operand && !operand.bits && to.kind !== 'void' && (untyped || !isScalar(to))) {
    return { type, hasEffects, locate: operand.locate };
  }
  if (!isScalar(to)) {
    throw new InputError(
      `A number cannot be cast to ${typeName(type)}. Cast an address to a pointer, and use *.`,
    );
  }
  const { scalarType, get } = toRvalue(operand, scope.memory);
  const kinds = [scalarType.kind, to.kind];
  if (kinds.includes('pointer') && kinds.includes('float')) {
    throw new InputError(`${typeName(scalarType)} cannot be cast to ${typeName(type)}.`);
  }
  const convert = converter(to);
  return { type, hasEffects, get: () => then(get(), convert) };
}
