import type { CycleRecord } from '../../hpi/cycle';
import { addressOf, type Device } from '../../hpi/device';
import type { SourceLine } from '../../hpi/errors';
import type { Finding, FindingCode } from '../../hpi/findings';

export const MOST_CYCLES = 2 ** 20;
export const MOST_ENTRIES = 2 ** 16;

/** These are not the doing of a cycle that was carried out. */
const WITHOUT_CYCLE: readonly FindingCode[] = ['dsp-fault', 'hrdy-timeout'];

/** Cycles of one kind that followed each other evenly. Their words are kept apart. */
export interface Entry extends Omit<CycleRecord, 'data'> {
  first: number;
  count: number;
  line?: SourceLine;
  /** Those of the first cycle. Any other has made the same mistakes. */
  findings?: Finding[];
}

/** The cycles `from` up to `to` of an entry. */
export interface Slice {
  entry: Entry;
  from: number;
  to: number;
}

export function timeOf(entry: Entry, cycle: number): number {
  return entry.aside ? entry.time : entry.time + (cycle - entry.first) * entry.period;
}

function dataAddress({ access, address, first }: Entry, cycle: number): number | undefined {
  return access === 'hpid++' && address !== undefined ? (address + 4 * (cycle - first)) >>> 0 : address;
}

function codesOf({ findings }: Entry): string | undefined {
  return findings?.map(({ code }) => code).join();
}

/** Whether `next`, from its cycle `from` on, goes on with the burst or the polling that `entry` did up to `to`. */
export function continues(entry: Entry, to: number, next: Entry, from: number): boolean {
  return (
    entry.access === next.access &&
    entry.write === next.write &&
    (next.access === 'hpid++' ? !entry.half && !next.half : !next.write && entry.half === next.half) &&
    entry.by === next.by &&
    entry.aside === next.aside &&
    entry.lowHalfFirst === next.lowHalfFirst &&
    entry.line?.line === next.line?.line &&
    entry.line?.file === next.line?.file &&
    dataAddress(entry, to) === dataAddress(next, from) &&
    codesOf(entry) === codesOf(next)
  );
}

/** The latest cycles of a session, in two rings of a fixed size. Every cycle passes through `add`. */
export class CycleLog {
  /** The number of the next cycle. */
  end = 0;
  /** The number of the first cycle since the log was cleared. */
  start = 0;

  private readonly words = new Uint32Array(MOST_CYCLES);
  private readonly entries: Entry[] = [];
  private entriesAdded = 0;
  private findings?: Finding[];

  constructor(readonly device: Device) {}

  /** The number of the oldest cycle that is still kept. */
  get oldest(): number {
    const entry = this.entries[this.oldestEntry % MOST_ENTRIES] as Entry | undefined;
    return Math.max(this.start, this.end - MOST_CYCLES, entry?.first ?? 0);
  }

  /** A finding comes just before the record of its cycle. */
  addFinding(finding: Finding): void {
    if (WITHOUT_CYCLE.includes(finding.code)) return;
    this.findings = [...(this.findings ?? []).filter(({ code }) => code !== finding.code), finding];
  }

  add(record: CycleRecord, line?: SourceLine): void {
    const { by, access, write, half, lowHalfFirst, time, period, wait, address, aside, data } = record;
    const findings = aside ? undefined : this.findings;
    if (findings) this.findings = undefined;
    const first = this.end;
    const count = data.length;
    // prettier-ignore
    const entry = { by, access, write, half, lowHalfFirst, time, period, wait, address, aside, first, count, line, findings };

    const last = this.entriesAdded > 0 ? this.entries[(this.entriesAdded - 1) % MOST_ENTRIES] : undefined;
    const isEven = last && last.period === period && last.wait === wait && timeOf(last, first) === time;
    if (isEven && continues(last, first, entry, first)) last.count += count;
    else this.entries[this.entriesAdded++ % MOST_ENTRIES] = entry;
    this.addWords(data);
  }

  clear(): void {
    this.start = this.end;
  }

  wordOf(cycle: number): number {
    return this.words[cycle % MOST_CYCLES];
  }

  /** The byte address that a data cycle reaches, or that a whole value of HPIA stands for. */
  addressOf(entry: Entry, cycle: number): number | undefined {
    if (entry.access !== 'hpia') return dataAddress(entry, cycle);
    return entry.half ? undefined : addressOf(this.device, this.wordOf(cycle));
  }

  /** What is kept of the cycles `from` up to `to`, oldest first. */
  slices(from = 0, to = this.end): Slice[] {
    from = Math.max(from, this.oldest);
    const slices: Slice[] = [];
    for (let i = this.oldestEntry; i < this.entriesAdded; i++) {
      const entry = this.entries[i % MOST_ENTRIES];
      const slice = { entry, from: Math.max(entry.first, from), to: Math.min(entry.first + entry.count, to) };
      if (slice.from < slice.to) slices.push(slice);
    }
    return slices;
  }

  /** A copy that later cycles do not overwrite. */
  snapshot(): CycleLog {
    const copy = new CycleLog(this.device);
    const { start, end, entriesAdded } = this;
    return Object.assign(copy, {
      start,
      end,
      entriesAdded,
      words: this.words.slice(),
      entries: [...this.entries],
    });
  }

  private get oldestEntry(): number {
    return Math.max(this.entriesAdded - MOST_ENTRIES, 0);
  }

  private addWords(data: Uint32Array): void {
    this.end += data.length;
    if (data.length === 1) {
      this.words[(this.end - 1) % MOST_CYCLES] = data[0];
      return;
    }
    const kept = data.subarray(-MOST_CYCLES);
    const at = (this.end - kept.length) % MOST_CYCLES;
    this.words.set(kept.subarray(0, MOST_CYCLES - at), at);
    this.words.set(kept.subarray(MOST_CYCLES - at));
  }
}
