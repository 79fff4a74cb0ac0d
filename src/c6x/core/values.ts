// Numbers wider than a register, and addresses that wrap around a circular buffer.
import type { Result } from '../instruction';
import { FILE_SIZE, sideOf } from '../registers';
import { WORD } from '../table/lanes';

export function read40(low: number, high: number, unsigned: boolean): number {
  return (unsigned ? high & 0xff : (high << 24) >> 24) * WORD + (low >>> 0);
}

export function lowWord(result: Result): number {
  return (typeof result === 'number' ? result : result[0]) | 0;
}

/** The odd register of a 40-bit result has zeros above its eight bits. */
export function highWord(result: Result, bits: number): number {
  const word = typeof result === 'number' ? Math.floor(result / WORD) : result[1];
  return word & (bits === 40 ? 0xff : -1);
}

export const LINEAR = -1;

/** The bits of an address that arithmetic on this base register may change, as AMR sets them for A4-A7 and B4-B7. */
export function addressMask(amr: number, register: number): number {
  const index = (register % FILE_SIZE) - 4;
  if (amr === 0 || index < 0 || index > 3) return LINEAR;
  const mode = (amr >> (8 * sideOf(register) + 2 * index)) & 3;
  if (mode !== 1 && mode !== 2) return LINEAR;
  const blockSize = (amr >> (mode === 1 ? 16 : 21)) & 31;
  return (2 ** (blockSize + 1) - 1) | 0;
}

export function moveAddress(address: number, distance: number, mask: number): number {
  return (address & ~mask) | ((address + distance) & mask);
}
