import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import { endOf } from '../../hpi/memory-map';

export class CancelledError extends UserError {}

export interface TransferOptions {
  signal: AbortSignal;
  /** Hears how many bytes are done after each chunk. */
  onProgress: (done: number, total: number) => void;
  /** Sizes the chunks by how long they take. The engine does without, so that its traces repeat. */
  timed: boolean;
}

const SMALLEST_CHUNK = 1024;
const LARGEST_CHUNK = 256 * 1024;
const CHUNK_MILLISECONDS = 250;

/** Cuts a long job into chunks. Between them it reports progress, heeds a cancel and lets other requests in. */
export class Transfer {
  private chunkBytes: number;
  private done = 0;

  constructor(private readonly options: TransferOptions) {
    this.chunkBytes = options.timed ? SMALLEST_CHUNK : LARGEST_CHUNK;
  }

  /** Gives each chunk with the range that it is part of. `whenCancelled` says what a cancel leaves behind. */
  async *chunks<Range extends ByteRange>(
    ranges: readonly Range[],
    whenCancelled: () => string,
  ): AsyncGenerator<[ByteRange, Range]> {
    const total = ranges.reduce((sum, { size }) => sum + size, 0);
    for (const range of ranges) {
      for (let address = range.address; address < endOf(range);) {
        await setImmediate();
        if (this.options.signal.aborted) throw new CancelledError(`Cancelled. ${whenCancelled()}`);
        // Ending on a word spares the next chunk a read-modify-write.
        const end = address - (address % 4) + this.chunkBytes;
        const size = Math.min(end, endOf(range)) - address;
        const started = performance.now();
        yield [{ address, size }, range];
        if (this.options.timed) this.adjust(size, performance.now() - started);
        address += size;
        this.done += size;
        this.options.onProgress(this.done, total);
      }
    }
  }

  private adjust(size: number, milliseconds: number): void {
    if (milliseconds > 2 * CHUNK_MILLISECONDS)
      this.chunkBytes = Math.max(SMALLEST_CHUNK, this.chunkBytes / 2);
    else if (milliseconds < CHUNK_MILLISECONDS && size > this.chunkBytes / 2)
      this.chunkBytes = Math.min(LARGEST_CHUNK, this.chunkBytes * 2);
  }
}
