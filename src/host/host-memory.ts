import { writeRun, type Run } from '../hpi/bus';
import { TargetError } from '../hpi/errors';
import { checkRequestSize } from '../hpi/limits';
import type { ByteRange, Endian, Obstacle, TargetMemory } from '../hpi/memory';
import { endOf, type MemoryMap } from '../hpi/memory-map';
import { ADDRESS_SPACE, hex } from '../hpi/numbers';
import { DUALHPIA, HWOB } from '../hpi/registers';
import { Turns } from '../hpi/turns';
import { planPolledRead, planRead, planWrite } from './cycle-plans';
import type { HostPort } from './host-port';
import { alignDown, alignUp, reorder } from './words';

/** Reading through a gap this small is no dearer than a new HPIA write and its wait. */
const LONGEST_GAP_BYTES = 4;

/** Turns byte ranges into the fewest safe cycles. */
export class HostMemory implements TargetMemory {
  /** Hears of each write once it has landed. */
  onWrite?: (range: ByteRange) => void;

  private readonly writes = new Turns();

  constructor(
    private readonly port: HostPort,
    readonly map: MemoryMap,
    readonly endian: Endian,
  ) {}

  obstacleAt(address: number): Obstacle | undefined {
    return this.map.obstacleAt(address);
  }

  read(ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
    return this.readUpTo(ranges, (address) => this.map.readableEnd(address));
  }

  /** For a read that the user spelled out: it goes ahead even where it has a side effect. */
  async readDeliberately(range: ByteRange): Promise<Uint8Array> {
    this.checkReachable(range, 'read');
    const [bytes] = await this.readUpTo([range], (address) => this.map.reachableEnd(address));
    return bytes;
  }

  /** Writes take turns, since two that share a word would otherwise undo each other. */
  write(address: number, bytes: Uint8Array): Promise<void> {
    return this.writes.take(() => this.writeNow(address, bytes));
  }

  private async writeNow(address: number, bytes: Uint8Array): Promise<void> {
    const range = { address, size: bytes.length };
    if (range.size === 0) return;
    checkRequestSize(range.size);
    this.checkReachable(range, 'write');

    const start = alignDown(address);
    const words = new Uint32Array((alignUp(endOf(range)) - start) / 4);
    const block = new Uint8Array(words.buffer);
    // There are no byte enables, so a word written in part is read first (H-12).
    const partial = [address, endOf(range)].filter((edge) => edge % 4 !== 0).map(alignDown);
    const kept = await this.read(partial.map((word) => ({ address: word, size: 4 })));
    partial.forEach((word, i) => {
      const obstacle = this.obstacleAt(word);
      if (obstacle)
        throw new TargetError(`Writing part of a word needs a read of it first. ${obstacle.reason}`);
      block.set(kept[i], word - start);
    });
    block.set(bytes, address - start);
    reorder(words, this.endian);

    await this.sendInSingleMode(planWrite(this.map, start, words, this.port.safeHandshake === 'poll'));
    this.onWrite?.(range);
  }

  private async readUpTo(
    ranges: readonly ByteRange[],
    limit: (address: number) => number,
  ): Promise<Uint8Array[]> {
    for (const { size } of ranges) checkRequestSize(size);
    const readable = ranges.map(({ address, size }) => ({
      address,
      size: Math.min(size, limit(address) - address),
    }));
    const { spans, spanOf } = this.gather(readable);
    const words = spans.map(({ size }) => new Uint32Array(size / 4));

    const polled = this.port.safeHandshake === 'poll';
    const runs = spans.flatMap(({ address }, i) =>
      polled
        ? planPolledRead(this.map, address, words[i], this.singleMode)
        : planRead(this.map, address, words[i]),
    );
    if (runs.length > 0) await this.sendInSingleMode(runs);

    const bytes = words.map((span) => reorder(span, this.endian));
    return readable.map((range) => {
      const i = spanOf.get(range);
      if (i === undefined) return new Uint8Array();
      const offset = range.address - spans[i].address;
      return bytes[i].subarray(offset, offset + range.size);
    });
  }

  /** Whole-word spans that cover the ranges. A gap is read through only where it is plain RAM. */
  private gather(ranges: readonly ByteRange[]): { spans: ByteRange[]; spanOf: Map<ByteRange, number> } {
    const spans: ByteRange[] = [];
    const spanOf = new Map<ByteRange, number>();
    for (const range of ranges.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address)) {
      const [start, end] = [alignDown(range.address), alignUp(endOf(range))];
      const last = spans.at(-1);
      if (last && start - endOf(last) <= LONGEST_GAP_BYTES && start <= this.map.ramEnd(endOf(last))) {
        last.size = Math.max(last.size, end - last.address);
      } else {
        spans.push({ address: start, size: end - start });
      }
      spanOf.set(range, spans.length - 1);
    }
    return { spans, spanOf };
  }

  private get singleMode(): number {
    return this.port.mode.bits & HWOB;
  }

  /** In single mode every HPIA write flushes both FIFOs (H-37), and HPIARWSEL's polarity is moot (N-2). */
  private sendInSingleMode(runs: Run[]): Promise<void> {
    const { bits } = this.port.mode;
    const changesMode = bits & DUALHPIA || (bits !== this.singleMode && this.port.safeHandshake === 'poll');
    const wrapped = changesMode ? [writeRun('hpic', this.singleMode), ...runs, writeRun('hpic', bits)] : runs;
    return this.port.send(wrapped, this.port.safeHandshake);
  }

  private checkReachable(range: ByteRange, verb: string): void {
    const end = this.map.reachableEnd(range.address);
    if (end >= endOf(range)) return;
    if (end < 0 || end >= ADDRESS_SPACE) {
      throw new TargetError(`Cannot ${verb} there: the range leaves the 32-bit address space.`);
    }
    throw new TargetError(`Cannot ${verb} at ${hex(range.address)}. ${this.map.whyUnreachable(end)}`);
  }
}
