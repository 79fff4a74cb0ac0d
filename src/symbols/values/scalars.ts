import type { Endian } from '../../hpi/memory';
import { POINTER_SIZE, type ScalarType } from '../types';

/** Every integer, enum and pointer is a bigint, and every float a number. */
export type Scalar = bigint | number;

export interface IntegerShape {
  bits: number;
  signed: boolean;
}

export function scalarSize(type: ScalarType): number {
  return type.kind === 'pointer' ? POINTER_SIZE : type.size;
}

/** `width` is that of a bit-field. */
export function shapeOf(type: ScalarType, width?: number): IntegerShape {
  const bits = width ?? (type.kind === 'integer' ? type.bits : scalarSize(type) * 8);
  return { bits, signed: 'signed' in type && type.signed };
}

export function wrap(value: bigint, { bits, signed }: IntegerShape): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export function rangeOf({ bits, signed }: IntegerShape): { min: bigint; max: bigint } {
  const count = 1n << BigInt(bits);
  return signed ? { min: -count / 2n, max: count / 2n - 1n } : { min: 0n, max: count - 1n };
}

export function unpack(bytes: Uint8Array, endian: Endian): bigint {
  let value = 0n;
  for (let i = 0; i < bytes.length; i++) {
    value = (value << 8n) | BigInt(bytes[endian === 'big' ? i : bytes.length - 1 - i]);
  }
  return value;
}

export function pack(value: bigint, size: number, endian: Endian): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let i = 0; i < size; i++, value >>= 8n)
    bytes[endian === 'big' ? size - 1 - i : i] = Number(value & 255n);
  return bytes;
}

const scratch = new DataView(new ArrayBuffer(8));

/** The bits that hold a value, as an unsigned number. */
export function toBits(value: Scalar, type: ScalarType, width?: number): bigint {
  if (typeof value === 'bigint') return BigInt.asUintN(shapeOf(type, width).bits, value);
  if (scalarSize(type) === 8) {
    scratch.setFloat64(0, value);
    return scratch.getBigUint64(0);
  }
  scratch.setFloat32(0, value);
  return BigInt(scratch.getUint32(0));
}

export function fromBits(bits: bigint, type: ScalarType, width?: number): Scalar {
  if (type.kind !== 'float') return wrap(bits, shapeOf(type, width));
  scratch.setBigUint64(0, bits);
  return type.size === 8 ? scratch.getFloat64(0) : scratch.getFloat32(4);
}
