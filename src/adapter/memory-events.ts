import { overlaps, type ByteRange } from '../hpi/memory';
import { endOf } from '../hpi/memory-map';
import { ADDRESS_SPACE } from '../hpi/numbers';
import type { Adapter } from './adapter';
import { throttle } from './throttle';

const MOST_REFERENCES = 256;
const MILLISECONDS_TO_GATHER = 20;
const EVERYTHING = { address: 0, size: ADDRESS_SPACE };

/**
 * Tells the client's memory views and Variables view when to read again. A `memory` event counts only if its
 * reference is spelled as the client spelled it, so the references that it has read by are remembered.
 */
export class MemoryEvents {
  /** Least recently read first. */
  private readonly watched = new Map<string, { base: number; seen: ByteRange }>();
  private readonly outdated = new Set<string>();
  private variablesOutdated = false;
  private readonly sendSoon = throttle(() => this.send(), MILLISECONDS_TO_GATHER);

  constructor(private readonly adapter: Adapter) {
    adapter.onSession(({ events }) => {
      events.on('written', (range) => this.changed(range));
      events.on('accessChanged', () => this.changed(EVERYTHING));
      events.on('dspStopped', () => this.changed(EVERYTHING));
      events.on('dspResumed', () => this.changed(EVERYTHING, false));
    });
  }

  watch(reference: string, base: number, range: ByteRange): void {
    const earlier = this.watched.get(reference);
    const ranges = earlier?.base === base ? [earlier.seen, range] : [range];
    const address = Math.min(base, ...ranges.map((one) => one.address));
    const end = Math.max(base + 1, ...ranges.map(endOf));
    this.watched.delete(reference);
    this.watched.set(reference, { base, seen: { address, size: end - address } });
    if (this.watched.size > MOST_REFERENCES) this.watched.delete(this.watched.keys().next().value!);
  }

  private changed(range: ByteRange, variablesToo = true): void {
    for (const [reference, { seen }] of this.watched) if (overlaps(seen, range)) this.outdated.add(reference);
    this.variablesOutdated ||= variablesToo && this.adapter.current !== undefined;
    this.sendSoon();
  }

  private send(): void {
    const { adapter } = this;
    for (const [memoryReference, { base, seen }] of this.watched) {
      if (!this.outdated.has(memoryReference) || adapter.client.supportsMemoryEvent === false) continue;
      adapter.send('memory', { memoryReference, offset: 0, count: endOf(seen) - base });
      const below = base - seen.address;
      if (below > 0) adapter.send('memory', { memoryReference, offset: -below, count: below });
    }
    if (this.variablesOutdated && adapter.client.supportsInvalidatedEvent !== false) {
      adapter.send('invalidated', { areas: ['variables'] });
    }
    this.outdated.clear();
    this.variablesOutdated = false;
  }
}
