import type { Device, Region } from './device';
import type { ByteRange, Obstacle } from './memory';
import { ADDRESS_SPACE, hex } from './numbers';

/** RAM from the `memory` setting. */
export interface ExtraMemory extends ByteRange {
  name?: string;
}

export function endOf(range: ByteRange): number {
  return range.address + range.size;
}

/** A device's regions with the user's extra RAM laid over them. No two regions overlap. */
export class MemoryMap {
  /** In address order. */
  readonly regions: Region[];
  private readonly guarded = new Map<number, string>();

  constructor(
    readonly device: Device,
    extra: readonly ExtraMemory[] = [],
  ) {
    this.regions = device.regions.toSorted(byAddress);
    for (const ram of extra) if (ram.size > 0) this.layOver(wholeWords(ram));

    // Laying RAM over a peripheral does not make it safe to read on a board.
    for (const { name, address, readSideEffects = {} } of device.regions) {
      for (const [offset, register] of Object.entries(readSideEffects)) {
        this.guarded.set(address + Number(offset), `${register} of ${name}`);
      }
    }
    this.guarded = new Map([...this.guarded].sort(([a], [b]) => a - b));
  }

  regionAt(address: number): Region | undefined {
    const region = this.regions[this.firstEndingAfter(address)] as Region | undefined;
    return region && region.address <= address ? region : undefined;
  }

  /** Whether a data cycle at this address reaches anything. */
  isReachable(address: number): boolean {
    const kind = this.regionAt(address)?.kind;
    return kind === 'ram' || kind === 'registers';
  }

  /** The first address, from `address` on, that the HPI does not reach. */
  reachableEnd(address: number): number {
    while (this.isReachable(address)) address = endOf(this.regionAt(address)!);
    return address;
  }

  /** The first address, from `address` on, that is out of reach or has a read side effect. */
  readableEnd(address: number): number {
    const end = this.reachableEnd(address);
    for (const register of this.guarded.keys()) {
      if (register + 4 > address) return Math.min(end, Math.max(register, address));
    }
    return end;
  }

  /** The first address, from `address` on, that is not plain RAM. A prefetch must stay below it. */
  ramEnd(address: number): number {
    let end = address;
    while (this.regionAt(end)?.kind === 'ram') end = endOf(this.regionAt(end)!);
    return Math.min(end, this.readableEnd(address));
  }

  obstacleAt(address: number): Obstacle | undefined {
    const word = address - (address % 4);
    const register = this.guarded.get(word);
    if (register) {
      const reason = `${hex(word)} is ${register}. Reading it changes its state, so the debugger leaves it alone.`;
      return { kind: 'guarded', reason, end: word + 4 };
    }
    if (this.isReachable(address)) return undefined;
    const region = this.regionAt(address);
    const next = this.regions[this.firstEndingAfter(address)] as Region | undefined;
    const end = region ? endOf(region) : (next?.address ?? ADDRESS_SPACE);
    return { kind: 'unmapped', reason: this.whyUnreachable(address), end };
  }

  whyUnreachable(address: number): string {
    const region = this.regionAt(address);
    if (!region) return `Nothing is mapped at ${hex(address)} on the ${this.device.name}.`;
    return region.kind === 'cache'
      ? `${hex(address)} is in ${region.name}, which is all cache after reset and so out of the HPI's reach.`
      : `${hex(address)} is in the region "${region.name}", which only the CPU can reach.`;
  }

  private layOver(ram: Region): void {
    const first = this.firstEndingAfter(ram.address);
    const touched = this.regions.slice(first, this.firstEndingAfter(endOf(ram)) + 1);
    const rest = touched.flatMap((region) => cutOut(region, ram));
    this.regions.splice(first, touched.length, ...[...rest, ram].sort(byAddress));
  }

  private firstEndingAfter(address: number): number {
    let low = 0;
    let high = this.regions.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (endOf(this.regions[middle]) > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

function byAddress(a: ByteRange, b: ByteRange): number {
  return a.address - b.address;
}

/** The port moves whole words (H-12), so a region holds whole words too. */
function wholeWords(ram: ExtraMemory): Region {
  const address = ram.address - (ram.address % 4);
  const size = Math.ceil(endOf(ram) / 4) * 4 - address;
  return { name: ram.name ?? 'RAM', kind: 'ram', address, size };
}

function cutOut(region: Region, hole: ByteRange): Region[] {
  const below = { ...region, size: Math.min(endOf(region), hole.address) - region.address };
  const aboveStart = Math.max(region.address, endOf(hole));
  const above = { ...region, address: aboveStart, size: endOf(region) - aboveStart };
  return [below, above].filter(({ size }) => size > 0);
}
