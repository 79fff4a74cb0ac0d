import type { CoreMemory } from '../../c6x/core/memory';
import type { AccessSize, Watchpoint } from '../../hpi/emulator';
import { type ByteRange, type Endian, laneShift, overlaps } from '../../hpi/memory';
import { endOf } from '../../hpi/memory-map';
import type { Memory } from '../memory';
import type { Peripherals } from './peripherals';

/** The CPU's view of memory: RAM, the peripherals, and the watchpoints over both. */
export class AddressSpace implements CoreMemory {
  readonly endian: Endian;
  watchpoints: readonly Watchpoint[] = [];
  /** Most accesses are near the last one. */
  private lastRam: ByteRange = { address: 0, size: 0 };

  constructor(
    private readonly memory: Memory,
    private readonly peripherals: Peripherals,
    private readonly onWatchpoint: (watchpoint: Watchpoint) => void,
  ) {
    this.endian = memory.endian;
  }

  fetch(address: number): number | undefined {
    return this.isRam(address) ? this.memory.readWord(address) : undefined;
  }

  load(address: number, size: AccessSize): number {
    if (this.watchpoints.length > 0) this.watch({ address, size }, 'write');
    return this.read(address, size);
  }

  store(address: number, size: AccessSize, value: number): void {
    if (this.watchpoints.length > 0) this.watch({ address, size }, 'read');
    this.write(address, size, value);
  }

  /** A load that no watchpoint sees. */
  read(address: number, size: AccessSize): number {
    const at = address - (address & 3);
    const word = this.isRam(at) ? this.memory.readWord(at) : this.peripherals.read(at);
    return size === 4
      ? word >>> 0
      : (word >>> laneShift(this.endian, address, size)) & ((1 << (8 * size)) - 1);
  }

  /** A store that no watchpoint sees. */
  write(address: number, size: AccessSize, value: number): void {
    const at = address - (address & 3);
    const shift = size === 4 ? 0 : laneShift(this.endian, address, size);
    const mask = (-1 >>> (32 - 8 * size)) << shift;
    if (!this.isRam(at)) return this.peripherals.write(at, value << shift, mask);
    const kept = size === 4 ? 0 : this.memory.readWord(at) & ~mask;
    this.memory.writeWord(at, kept | ((value << shift) & mask));
  }

  isPlain(address: number, size: number): boolean {
    for (let at = address; at < address + size; at = endOf(this.lastRam)) if (!this.isRam(at)) return false;
    return !this.watchpoints.some((watchpoint) => overlaps(watchpoint, { address, size }));
  }

  page(address: number): Uint32Array {
    return this.memory.page(address);
  }

  /** The caches are not modelled, so the CPU finds L1P and L1D as plain RAM. */
  private isRam(address: number): boolean {
    if (address >= this.lastRam.address && address < endOf(this.lastRam)) return true;
    const region = this.memory.map.regionAt(address);
    if (region?.kind !== 'ram' && region?.kind !== 'cache') return false;
    this.lastRam = { address: region.address, size: region.size };
    return true;
  }

  private watch(access: ByteRange, blindKind: Watchpoint['on']): void {
    const hit = this.watchpoints.find(
      (watchpoint) => watchpoint.on !== blindKind && overlaps(watchpoint, access),
    );
    if (hit) this.onWatchpoint(hit);
  }
}
