// Halfwords and bytes within a word, and saturation.
import type { Alu } from '../instruction';

export const WORD = 2 ** 32;

export const low = (word: number) => (word << 16) >> 16;
export const high = (word: number) => word >> 16;
export const lowU = (word: number) => word & 0xffff;
export const highU = (word: number) => word >>> 16;
export const byte = (word: number, index: number) => (word << (24 - 8 * index)) >> 24;
export const byteU = (word: number, index: number) => (word >>> (8 * index)) & 0xff;

export const halves = (upper: number, lower: number) => (upper << 16) | (lower & 0xffff);

export function bytes(valueAt: (index: number) => number): number {
  return (valueAt(3) << 24) | ((valueAt(2) & 0xff) << 16) | ((valueAt(1) & 0xff) << 8) | (valueAt(0) & 0xff);
}

export function sum(count: number, termAt: (index: number) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += termAt(index);
  return total;
}

type Lane = (a: number, b: number) => number;

/** The same operation on each signed halfword. */
export function eachHalf(lane: Lane): Lane {
  return (a, b) => halves(lane(high(a), high(b)), lane(low(a), low(b)));
}

/** The same operation on each unsigned byte. */
export function eachByte(lane: Lane): Lane {
  return (a, b) => bytes((index) => lane(byteU(a, index), byteU(b, index)));
}

export function clamp(value: number, bits: number): number {
  const limit = 2 ** (bits - 1);
  return Math.max(-limit, Math.min(limit - 1, value));
}

export function clampUnsigned(value: number, bits: number): number {
  return Math.max(0, Math.min(2 ** bits - 1, value));
}

/** Clamps, and reports it if that changed the value. */
export function saturate(alu: Alu, value: number, bits = 32): number {
  const clamped = clamp(value, bits);
  if (clamped !== value) alu.saturated = true;
  return clamped;
}

/** An arithmetic shift of a number that may be wider than a word. */
export function shiftRight(value: number, count: number): number {
  return Math.floor(value / 2 ** count);
}
