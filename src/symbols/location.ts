/** A 32-bit CPU register as one stack frame sees it. */
export interface RegisterCell {
  /** Such as `A4`. */
  name: string;
  /** Unsigned. It gives the new value after a write. */
  read(): number;
  /** Absent where the register cannot be changed. */
  write?(value: number): void | Promise<void>;
}

export interface Piece {
  /** In bytes. */
  size: number;
  location: Location;
}

/** Where a value lives. */
export type Location =
  | { kind: 'memory'; address: number }
  /** At most four bytes, in the register's low bits. A register pair is two pieces. */
  | { kind: 'register'; register: RegisterCell }
  /** In the order in which the value's bytes would lie in memory. */
  | { kind: 'pieces'; pieces: readonly Piece[] }
  /** The bytes as they would lie in memory, or an integer that is cut to the type's size. */
  | { kind: 'constant'; value: Uint8Array | bigint }
  /** A member or an element of a value that is not in memory. */
  | { kind: 'part'; whole: Piece; offset: number }
  /** `reason` is shown in place of the value: `optimised out`, or what is damaged. */
  | { kind: 'unavailable'; reason: string };

export const OPTIMISED_OUT: Location = { kind: 'unavailable', reason: 'optimised out' };

export function inMemory(address: number): Location {
  return { kind: 'memory', address };
}
