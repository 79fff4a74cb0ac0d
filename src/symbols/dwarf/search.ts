/** The index of the last item whose key is at most `target`, or -1. The items are sorted by that key. */
export function lastAtOrBefore<T>(items: readonly T[], target: number, keyOf: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(items[middle]) <= target) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Addresses from `start` up to, but without, `end`. */
export interface AddressRange {
  start: number;
  end: number;
}

export function covers(range: AddressRange, address: number): boolean {
  return range.start <= address && address < range.end;
}

/** The range that holds an address, among ranges sorted by their starts. */
export function findCovering<T extends AddressRange>(ranges: readonly T[], address: number): T | undefined {
  const range = ranges[lastAtOrBefore(ranges, address, ({ start }) => start)] as T | undefined;
  return range && covers(range, address) ? range : undefined;
}

export function byStart(a: AddressRange, b: AddressRange): number {
  return a.start - b.start;
}
