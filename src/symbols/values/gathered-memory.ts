import type { ByteRange, Endian, Obstacle, TargetMemory } from '../../hpi/memory';
import { endOf } from '../../hpi/memory-map';

interface Request extends ByteRange {
  resolve: (bytes: Uint8Array) => void;
  reject: (error: unknown) => void;
}

interface Group extends ByteRange {
  requests: Request[];
}

/** Joins ranges that share a word or lie in adjacent words. No gap is bridged, so no other word is touched. */
function groupsOf(requests: Request[]): Group[] {
  const groups: Group[] = [];
  for (const request of requests.sort((a, b) => a.address - b.address)) {
    const last = groups.at(-1);
    if (last && Math.floor(request.address / 4) <= Math.ceil(endOf(last) / 4)) {
      last.size = Math.max(last.size, endOf(request) - last.address);
      last.requests.push(request);
    } else {
      groups.push({ address: request.address, size: request.size, requests: [request] });
    }
  }
  return groups;
}

/**
 * Turns all the reads that begin in one turn of the event loop into one round trip.
 * It keeps nothing, so every value is as fresh as its request, whatever the DSP or its DMA has done since the last.
 */
export class GatheredMemory implements TargetMemory {
  private waiting: Request[] = [];

  constructor(private readonly memory: TargetMemory) {}

  get endian(): Endian {
    return this.memory.endian;
  }

  read(ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
    return Promise.all(ranges.map((range) => this.readRange(range)));
  }

  write(address: number, bytes: Uint8Array): Promise<void> {
    return this.memory.write(address, bytes);
  }

  obstacleAt(address: number): Obstacle | undefined {
    return this.memory.obstacleAt(address);
  }

  private async readRange({ address, size }: ByteRange): Promise<Uint8Array> {
    if (size === 0 || this.obstacleAt(address)) return new Uint8Array();
    return new Promise((resolve, reject) => this.enqueue({ address, size, resolve, reject }));
  }

  private enqueue(request: Request): void {
    if (this.waiting.push(request) === 1) setImmediate(() => void this.flush());
  }

  private async flush(): Promise<void> {
    const requests = this.waiting;
    this.waiting = [];
    try {
      const groups = groupsOf(requests);
      const results = await this.memory.read(groups.map(({ address, size }) => ({ address, size })));
      groups.forEach((group, i) => this.share(group, results[i]));
    } catch (error) {
      for (const request of requests) request.reject(error);
    }
  }

  private share(group: Group, bytes: Uint8Array): void {
    for (const request of group.requests) {
      const offset = request.address - group.address;
      // An obstacle inside an earlier range cut the group short, and says nothing about what lies beyond it.
      if (offset > bytes.length) this.enqueue(request);
      else request.resolve(bytes.subarray(offset, offset + request.size));
    }
  }
}
