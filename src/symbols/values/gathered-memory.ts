import type { ByteRange, Endian, Obstacle, TargetMemory } from '../../hpi/memory';

/**
 * Turns all the reads that begin in one turn of the event loop into one round trip.
 * It keeps nothing, so every value is as fresh as its request, whatever the DSP or its DMA has done since the last.
 */
export class GatheredMemory implements TargetMemory {
  private next?: { ranges: ByteRange[]; results: Promise<Uint8Array[]> };

  constructor(private readonly memory: TargetMemory) {}

  get endian(): Endian {
    return this.memory.endian;
  }

  async read(ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
    const batch = (this.next ??= this.beginBatch());
    const first = batch.ranges.length;
    for (const range of ranges) batch.ranges.push(range);
    return (await batch.results).slice(first, first + ranges.length);
  }

  write(address: number, bytes: Uint8Array): Promise<void> {
    return this.memory.write(address, bytes);
  }

  obstacleAt(address: number): Obstacle | undefined {
    return this.memory.obstacleAt(address);
  }

  private beginBatch() {
    const ranges: ByteRange[] = [];
    const results = new Promise((resolve) => setImmediate(resolve)).then(() => {
      this.next = undefined;
      return this.memory.read(ranges);
    });
    return { ranges, results };
  }
}
