import { FIFO_WORDS } from '../hpi/registers';
import type { Timing } from '../hpi/timing';
import type { Clock } from './clock';
import type { Reach } from './reach';

export const BURST_WORDS = 4;

export interface Word {
  address: number;
  value: number;
}

interface Transfer {
  write: boolean;
  count: number;
  /** Where a read begins. Words to be written carry their own addresses. */
  address: number;
  /** A flush waits for this transfer. If it is a read, its words are thrown away. */
  flush: boolean;
}

/** The two FIFOs and the DMA that moves their words, one transfer at a time (H-26 to H-39). */
export class Dma {
  readFifo: Word[] = [];
  writeFifo: Word[] = [];
  prefetching = false;
  halted = false;
  /** Reads begin no earlier than this, while the port takes in a new address (H-48). */
  readsFrom = 0;
  timeoutAt = Infinity;

  /** Requested transfers. The first is in progress while `doneAt` is finite. */
  private transfers: Transfer[] = [];
  private doneAt = Infinity;
  private nextPrefetch = 0;
  private clearing = false;

  constructor(
    private readonly clock: Clock,
    private readonly reach: Reach,
    private readonly timing: Timing,
  ) {}

  get nextEventAt(): number {
    // A time-out that expires while the DMA is halted takes effect on resume (N-11).
    return this.halted ? this.doneAt : Math.min(this.doneAt, this.timeoutAt);
  }

  get flushing(): boolean {
    return this.transfers.some((transfer) => transfer.flush);
  }

  /** A software reset is still waiting for the transfer in progress (H-67). */
  get resetting(): boolean {
    return this.clearing;
  }

  get activity(): 'idle' | 'reading' | 'writing' | 'halted' {
    if (this.doneAt === Infinity) return this.halted ? 'halted' : 'idle';
    return this.transfers[0].write ? 'writing' : 'reading';
  }

  setHalted(halted: boolean): void {
    this.halted = halted;
    this.startNext();
  }

  startPrefetch(address: number): void {
    this.prefetching = true;
    this.nextPrefetch = address;
    this.requestPrefetch();
  }

  fetchOne(address: number): void {
    this.request({ write: false, count: 1, address, flush: false });
  }

  take(): void {
    this.readFifo.shift();
    this.requestPrefetch();
  }

  post(word: Word): void {
    this.writeFifo.push(word);
    const waiting = this.writeFifo.length - this.requestedWords(true);
    if (waiting === BURST_WORDS) this.request({ write: true, count: waiting, address: 0, flush: false });
    this.timeoutAt = waiting === BURST_WORDS ? Infinity : this.clock.now + this.timing.writeTimeout;
  }

  flushReads(): void {
    this.prefetching = false;
    this.readFifo = [];
    for (const transfer of this.transfers) transfer.flush ||= !transfer.write;
    this.startNext();
  }

  flushWrites(): void {
    this.timeoutAt = Infinity;
    for (const transfer of this.transfers) transfer.flush ||= transfer.write;
    const count = this.writeFifo.length - this.requestedWords(true);
    if (count > 0) this.request({ write: true, count, address: 0, flush: true });
  }

  /** Discards both FIFOs (H-66). A software reset first lets the transfer in progress finish (H-67). */
  reset(kind: 'hardware' | 'software'): void {
    if (kind === 'hardware') this.doneAt = Infinity;
    this.clearing = this.doneAt !== Infinity;
    this.transfers.length = this.clearing ? 1 : 0;
    this.prefetching = false;
    this.timeoutAt = Infinity;
    if (!this.clearing) [this.readFifo, this.writeFifo] = [[], []];
  }

  finishDueTransfer(): void {
    if (this.doneAt > this.clock.now) return;
    const { write, count, address, flush } = this.transfers.shift()!;
    this.doneAt = Infinity;
    if (write) {
      for (const word of this.writeFifo.splice(0, count)) this.reach.write(word.address, word.value);
    } else {
      for (let i = 0; i < count; i++) {
        const at = (address + 4 * i) >>> 0;
        const value = this.reach.read(at);
        if (!flush) this.readFifo.push({ address: at, value });
      }
    }
    if (this.clearing) this.reset('software');
    this.startNext();
  }

  /** Equal at two moments of a burst if the DMA stands at the same point of its rhythm at both. */
  phase(): string {
    const { now } = this.clock;
    const transfers = this.transfers.map(({ write, flush }) => `${write}/${flush}`);
    const fifos = [this.readFifo.length, this.writeFifo.length];
    return [...fifos, this.doneAt - now, this.timeoutAt - now, ...transfers].join();
  }

  /** Jumps a steady read burst ahead: the host takes `into.length` words, over `duration`. */
  skipReads(address: number, into: Uint32Array, duration: number): void {
    const { memory } = this.reach;
    const bytes = into.byteLength;
    memory.readWords(address, into);
    for (const word of this.readFifo) word.value = memory.readWord((word.address += bytes));
    for (const transfer of this.transfers) transfer.address += bytes;
    this.nextPrefetch = (this.nextPrefetch + bytes) >>> 0;
    this.doneAt += duration;
  }

  /** Jumps a steady write burst ahead. The FIFO ends as full as it began, holding the last of `words`. */
  skipWrites(address: number, words: Uint32Array, duration: number): void {
    const { memory } = this.reach;
    const landed = words.length - this.writeFifo.length;
    this.writeFifo.forEach((word, i) => {
      memory.writeWord(word.address, word.value);
      word.address += words.byteLength;
      word.value = words[landed + i];
    });
    memory.writeWords(address, words.subarray(0, landed));
    this.doneAt += duration;
    this.timeoutAt += duration;
  }

  private requestedWords(write: boolean): number {
    let words = 0;
    for (const transfer of this.transfers) {
      if (transfer.write === write && (write || !transfer.flush)) words += transfer.count;
    }
    return words;
  }

  private requestPrefetch(): void {
    while (
      this.prefetching &&
      this.readFifo.length + this.requestedWords(false) + BURST_WORDS <= FIFO_WORDS
    ) {
      this.request({ write: false, count: BURST_WORDS, address: this.nextPrefetch, flush: false });
      this.nextPrefetch = (this.nextPrefetch + 4 * BURST_WORDS) >>> 0;
    }
  }

  private request(transfer: Transfer): void {
    this.transfers.push(transfer);
    this.startNext();
  }

  private startNext(): void {
    const inProgress = this.doneAt !== Infinity;
    if (this.halted) {
      // Waiting for words that nobody wants would shut out the writes that H-61 allows.
      this.transfers = this.transfers.filter(
        ({ write, flush }, i) => write || !flush || (inProgress && i === 0),
      );
    } else if (!inProgress && this.transfers.length > 0) {
      const start = this.transfers[0].write ? this.clock.now : Math.max(this.clock.now, this.readsFrom);
      this.doneAt = start + this.timing.transfer;
    }
  }
}
