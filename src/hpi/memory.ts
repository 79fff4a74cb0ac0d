export type Endian = 'little' | 'big';

export interface ByteRange {
  address: number;
  size: number;
}

export function overlaps(a: ByteRange, b: ByteRange): boolean {
  return a.size > 0 && b.size > 0 && a.address < b.address + b.size && b.address < a.address + a.size;
}

/** How far up its word the `size` bytes at `address` lie, in bits (H-13). */
export function laneShift(endian: Endian, address: number, size: number): number {
  return 8 * (endian === 'little' ? address & 3 : 4 - size - (address & 3));
}

/** Why the debugger does not read an address. */
export interface Obstacle {
  /** `guarded`: a read would have a side effect. `unmapped`: the HPI reaches nothing there. */
  kind: 'unmapped' | 'guarded';
  /** A whole sentence for the user. */
  reason: string;
  /** The first address after the one asked for at which this obstacle no longer holds. */
  end: number;
}

/** DSP memory as everything above the host driver sees it. Each byte travels by HPI cycles. */
export interface TargetMemory {
  readonly endian: Endian;

  /**
   * Reads all the ranges in one round trip. Each result is the range's readable prefix: it is
   * shorter than asked where an obstacle begins. A port that is held throws a TargetError with the cause.
   */
  read(ranges: readonly ByteRange[]): Promise<Uint8Array[]>;

  /** Writes any byte range, keeping its neighbours, or throws a TargetError. Nothing is left posted. */
  write(address: number, bytes: Uint8Array): Promise<void>;

  obstacleAt(address: number): Obstacle | undefined;
}
