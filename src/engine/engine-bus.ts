import { setImmediate } from 'node:timers/promises';
import {
  partOf,
  type Batch,
  type BatchResult,
  type Bus,
  type Half,
  type Handshake,
  type Run,
  type Width,
} from '../hpi/bus';
import type { CycleListener } from '../hpi/cycle';
import { halfOf, joinHalves, narrow, widen } from '../hpi/halfwords';
import { FIFO_WORDS, HRDY, HWOB } from '../hpi/registers';
import type { Clock } from './clock';
import { BURST_WORDS } from './dma';
import type { Mistakes } from './mistakes';
import { Pins } from './pins';
import type { Port } from './port';
import type { Reach } from './reach';
import { Strobes } from './strobes';
import { Wiring, type WiringOptions } from './wiring';

/** How long a host waits for a running CPU to open the port, before it gives a cycle up. */
const PATIENCE_NS = 10_000_000;
/** A running CPU gets this much virtual time between two looks at the wall clock. */
const SLICE_NS = 100_000;
const MILLISECONDS_BETWEEN_YIELDS = 4;
/** Shorter bursts are not worth looking for a rhythm in. */
const SHORTEST_SKIP_WORDS = 2 * FIFO_WORDS;

export interface EngineBusParts {
  clock: Clock;
  port: Port;
  reach: Reach;
  mistakes?: Mistakes;
  width: Width;
  wiring?: WiringOptions;
  /** False makes every cycle of a burst cross the pins. The outcome is the same either way. */
  skipBursts?: boolean;
  reset(): void;
}

/** A host on the engine's pins. */
export class EngineBus implements Bus {
  readonly width: Width;
  onCycles?: CycleListener;
  /** Called after the host has done something that may have given the DSP work. */
  onActivity?: () => void;

  private readonly strobes: Strobes;
  private readonly wiring: Wiring;
  private readonly poll: Run = { access: 'hpic', write: false, data: new Uint32Array(1) };
  private waited = 0;
  private lastYield = 0;

  constructor(private readonly parts: EngineBusParts) {
    const { port, width, wiring = {}, mistakes } = parts;
    this.width = width;
    this.strobes = new Strobes(port, wiring.faults?.dspWidth ?? width);
    this.strobes.observer = port.observer = mistakes;
    this.wiring = new Wiring(new Pins(this.strobes, port.device), port.device, wiring);
    if (width === 16) this.poll.half = 'first';
  }

  now(): number {
    return this.parts.clock.now;
  }

  async transfer(batch: Batch): Promise<BatchResult> {
    return this.transferNow(batch);
  }

  transferNow(batch: Batch): BatchResult {
    const { clock, port, mistakes } = this.parts;
    // The CPU stands still for the debugger's cycles, so that looking does not change what it computes.
    clock.stalled = batch.by === 'debugger';
    if (mistakes) mistakes.byDebugger = clock.stalled;
    try {
      let completed = 0;
      for (const run of batch.runs) {
        if (mistakes) {
          mistakes.freshlyAddressed = run.freshlyAddressed ?? false;
          mistakes.copiesHint = run.copiesHint;
        }
        const done = this.transferRun(run, batch);
        completed += done;
        if (done < run.data.length) return { completed, held: port.holdCause };
      }
      return { completed };
    } finally {
      clock.stalled = false;
      this.onActivity?.();
    }
  }

  async reset(): Promise<void> {
    this.parts.reset();
  }

  async waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean> {
    const { port } = this.parts;
    await this.passTime(timeoutNs, () => port.hint || signal?.aborted === true);
    return port.hint;
  }

  delay(ns: number, signal?: AbortSignal): Promise<void> {
    return this.passTime(ns, () => signal?.aborted === true);
  }

  /** Runs in slices, so that a request to stop gets through while the CPU runs flat out. */
  private async passTime(ns: number, done: () => boolean): Promise<void> {
    const { clock } = this.parts;
    const deadline = clock.now + ns;
    while (clock.now < deadline && !done()) {
      clock.advanceTo(Math.min(deadline, Math.max(clock.now, clock.workerBusyAt) + SLICE_NS), done);
      if (performance.now() - this.lastYield > MILLISECONDS_BETWEEN_YIELDS) {
        await setImmediate();
        this.lastYield = performance.now();
      }
    }
  }

  /** Returns how many cycles were carried out. */
  private transferRun(run: Run, batch: Batch): number {
    const count = run.data.length;
    const maySkip = this.maySkip(run, batch.handshake);
    let rhythm: string | undefined;
    let waited = false;
    for (let i = 0; i < count; i++) {
      if (maySkip && i % BURST_WORDS === 0 && count - i > SHORTEST_SKIP_WORDS) {
        const phase = this.parts.port.dma.phase();
        if (phase === rhythm && !waited) i += this.skip(run, i, batch);
        [rhythm, waited] = [phase, false];
      }
      if (batch.handshake === 'poll' && needsPoll(run) && !this.pollUntilReady(batch)) return i;
      if (!this.cycle(run, i, batch)) return i;
      waited ||= this.waited > 0;
    }
    return count;
  }

  private maySkip(run: Run, handshake: Handshake): boolean {
    const plain = run.access === 'hpid++' && !run.half && handshake === 'pin';
    return plain && this.wiring.faultless && this.parts.skipBursts !== false;
  }

  /**
   * The last four cycles left the DMA as they found it, so every later four will too. Copies those words
   * at once, where nothing else could happen meanwhile. Returns how many, leaving at least one cycle.
   */
  private skip(run: Run, from: number, batch: Batch): number {
    const { clock, port, reach, mistakes } = this.parts;
    const address = port.dataAddress(run.write);
    const period = (32 / this.width) * (port.timing.strobe + port.timing.recovery);
    const roomInRam = (reach.memory.map.ramEnd(address) - address) / 4 - FIFO_WORDS;
    const most = Math.min(run.data.length - from - 1, roomInRam, (clock.workerBusyAt - clock.now) / period);
    const count = BURST_WORDS * Math.floor(most / BURST_WORDS);
    if (count < SHORTEST_SKIP_WORDS || !this.strobes.betweenCycles) return 0;

    const posted = 4 * port.dma.writeFifo.length;
    if (!reach.isPlainRam(address - posted, posted + 4 * (count + FIFO_WORDS))) return 0;
    if (this.width === 16 && (run.lowHalfFirst ?? false) !== port.isSet(HWOB)) return 0;
    if (mistakes && !mistakes.isUneventful({ address, size: 4 * count }, run.write)) return 0;

    const data = run.data.subarray(from, from + count);
    const time = clock.now;
    if (run.write) port.dma.skipWrites(address, data, count * period);
    else port.dma.skipReads(address, data, count * period);
    port.advanceAddress(run.write, count);
    clock.advanceTo(time + count * period);
    this.record(run, data, batch, time, period, 0, address);
    return count;
  }

  private pollUntilReady(batch: Batch): boolean {
    const { clock } = this.parts;
    const giveUpAt = clock.now + PATIENCE_NS;
    for (;;) {
      const stuck = this.isStuck(giveUpAt);
      if (!this.cycle(this.poll, 0, { ...batch, handshake: 'pin' })) return false;
      if (this.poll.data[0] & HRDY) return true;
      if (stuck) return false;
    }
  }

  private cycle(run: Run, index: number, batch: Batch): boolean {
    const { clock, port } = this.parts;
    const { access, write, data, lowHalfFirst = false } = run;
    const time = clock.now;
    const address = access.startsWith('hpid') ? port.dataAddress(write) : undefined;
    this.waited = 0;

    let value: number | undefined;
    if (this.width === 32 || run.half) {
      value = this.strobe(run, run.half, data[index], batch.handshake);
    } else {
      const word = widen(access, data[index]);
      const first = this.strobe(run, 'first', halfOf(word, 'first', lowHalfFirst), batch.handshake);
      if (first === undefined) return false;
      const second = this.strobe(run, 'second', halfOf(word, 'second', lowHalfFirst), batch.handshake);
      value = second === undefined ? undefined : narrow(access, joinHalves(first, second, lowHalfFirst));
    }
    if (value === undefined) return false;
    if (!write) data[index] = value;
    if (this.onCycles) {
      this.record(run, partOf(data, index, index + 1), batch, time, clock.now - time, this.waited, address);
    }
    return true;
  }

  /** Returns what the host read, or undefined if HRDY held the strobe for good. */
  private strobe(run: Run, half: Half | undefined, data: number, handshake: Handshake): number | undefined {
    const { clock, port } = this.parts;
    const mask = this.width === 16 ? 0xffff : -1;
    this.wiring.beginStrobe({ access: run.access, write: run.write, half }, data & mask);
    const earliestEnd = clock.now + port.timing.strobe;
    clock.advanceTo(earliestEnd);
    const held = handshake === 'pin' && !this.waitForPin();
    if (held) this.strobes.abandon();
    this.waited += clock.now - earliestEnd;
    const value = (this.wiring.endStrobe() & mask) >>> 0;
    clock.advanceTo(clock.now + port.timing.recovery);
    return held ? undefined : value;
  }

  private waitForPin(): boolean {
    const { clock, port } = this.parts;
    const giveUpAt = clock.now + PATIENCE_NS;
    while (!this.wiring.ready) {
      if (this.isStuck(giveUpAt)) return false;
      const done = () => this.wiring.ready || this.isStuck(giveUpAt);
      clock.advanceTo(Math.min(port.nextEventAt, giveUpAt), done);
    }
    return true;
  }

  private isStuck(giveUpAt: number): boolean {
    const { clock } = this.parts;
    return clock.now >= giveUpAt || clock.nextActivityAt === Infinity;
  }

  private record(
    { access, write, half, lowHalfFirst = false }: Run,
    data: Uint32Array,
    { by }: Batch,
    time: number,
    period: number,
    wait: number,
    address: number | undefined,
  ): void {
    this.onCycles?.({ by, access, write, half, lowHalfFirst, data, time, period, wait, address });
  }
}

function needsPoll({ access, write, half }: Run): boolean {
  return half !== 'second' && access !== 'hpic' && (write || access !== 'hpia');
}
