import { endianness } from 'node:os';
import type { Endian } from '../hpi/memory';

const HOST_ENDIAN: Endian = endianness() === 'LE' ? 'little' : 'big';

/** Turns words by value into the DSP's bytes, or back, in place (H-13). Returns the words' own bytes. */
export function reorder(words: Uint32Array, endian: Endian): Uint8Array {
  if (endian !== HOST_ENDIAN) Buffer.from(words.buffer, words.byteOffset, words.byteLength).swap32();
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

export function alignDown(address: number): number {
  return address - (address % 4);
}

export function alignUp(address: number): number {
  return alignDown(address + 3);
}

export function bytesOf(values: readonly number[], endian: Endian): Uint8Array {
  return reorder(Uint32Array.from(values), endian);
}
