import type { AccessSize } from '../../hpi/emulator';
import type { Endian } from '../../hpi/memory';

export const PAGE_BITS = 16;

/** The address space as the core sees it. Addresses are unsigned, and aligned to the size of the access. */
export interface CoreMemory {
  readonly endian: Endian;

  /** A word of program, or undefined where nothing can be executed. */
  fetch(address: number): number | undefined;
  /** Returns an unsigned value. */
  load(address: number, size: AccessSize): number;
  store(address: number, size: AccessSize, value: number): void;

  /** Whether a range is RAM whose loads and stores nobody needs to see, so that they may go straight to its page. */
  isPlain(address: number, size: number): boolean;
  /** The words, by numeric value, of the page that holds a plain address. */
  page(address: number): Uint32Array;
}
