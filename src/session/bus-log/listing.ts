import type { BusRow, BusRows, BusRowsArguments, BusTotals } from '../../hpi/bus-requests';
import type { ProgramNames } from '../../symbols/program-names';
import { continues, type CycleLog, type Entry, type Slice } from './cycle-log';
import { decode, describeCycle } from './describe';
import { filterLog } from './filter';

const WORDS_SHOWN = 8;

/** The slices `begin` up to `end`, which belong together. A lone cycle is a burst of one. */
interface Burst {
  begin: number;
  end: number;
  count: number;
  folded: boolean;
  firstRow: number;
}

function totalsOf(slices: readonly Slice[]): BusTotals {
  const totals = { cycles: 0, waits: 0, waited: 0, bytes: 0, busy: 0 };
  for (const { entry, from, to } of slices) {
    const count = to - from;
    totals.cycles += count;
    totals.busy += count * entry.period;
    totals.waited += count * entry.wait;
    if (entry.wait > 0) totals.waits += count;
    if (entry.access.startsWith('hpid')) totals.bytes += count * (entry.half ? 2 : 4);
  }
  return totals;
}

/** The log as rows, at one moment. Its cost goes with the number of entries, however long their bursts are. */
export class Listing {
  private readonly slices: Slice[];
  private readonly bursts: Burst[] = [];
  private readonly totals: BusTotals;
  private rowCount = 0;

  constructor(
    private readonly log: CycleLog,
    private readonly names: ProgramNames,
    { filter = {}, fold = true, toggled = [] }: BusRowsArguments,
  ) {
    const slices = (this.slices = filterLog(log, filter, names));
    this.totals = totalsOf(slices);
    slices.forEach(({ entry, from, to }, i) => {
      if (i === 0 || !continues(slices[i - 1].entry, slices[i - 1].to, entry, from)) {
        this.bursts.push({ begin: i, end: i, count: 0, folded: fold, firstRow: 0 });
      }
      const burst = this.bursts.at(-1)!;
      burst.end = i + 1;
      burst.count += to - from;
    });
    for (const cycle of toggled) {
      const burst = this.burstAt(cycle);
      if (burst && slices[burst.begin].from <= cycle) burst.folded = !burst.folded;
    }
    for (const burst of this.bursts) {
      burst.firstRow = this.rowCount;
      this.rowCount += burst.folded ? 1 : burst.count;
    }
  }

  window(around: BusRowsArguments['around'], margin: number): BusRows {
    const { log, rowCount, totals } = this;
    const wanted = !around ? rowCount : 'row' in around ? around.row : this.rowOf(around.cycle);
    const middle = Math.min(wanted, rowCount);
    const firstRow = Math.max(middle - margin, 0);
    const rows = this.rowsBetween(firstRow, middle + margin);
    return {
      rows,
      firstRow,
      rowCount,
      totals,
      recorded: log.end - log.start,
      dropped: log.oldest - log.start,
    };
  }

  /** The burst that holds a cycle, or else the next one. */
  private burstAt(cycle: number): Burst | undefined {
    return this.bursts.find(({ end }) => this.slices[end - 1].to > cycle);
  }

  private rowOf(cycle: number): number {
    const burst = this.burstAt(cycle);
    if (!burst || burst.folded) return burst?.firstRow ?? this.rowCount;
    const earlier = this.slicesOf(burst).map(({ from, to }) => Math.max(Math.min(to, cycle) - from, 0));
    return earlier.reduce((row, count) => row + count, burst.firstRow);
  }

  private slicesOf({ begin, end }: Burst): Slice[] {
    return this.slices.slice(begin, end);
  }

  private rowsBetween(firstRow: number, endRow: number): BusRow[] {
    const rows: BusRow[] = [];
    for (const burst of this.bursts) {
      if (burst.firstRow >= endRow) break;
      const skipped = Math.max(firstRow - burst.firstRow, 0);
      if (skipped >= (burst.folded ? 1 : burst.count)) continue;
      if (burst.folded && burst.count > 1) {
        rows.push(this.foldedRow(burst));
        continue;
      }
      this.cyclesOf(burst, skipped, endRow - firstRow - rows.length).forEach(([entry, cycle], i) => {
        const place = skipped + i === 0 ? 'unfolded' : 'inside';
        rows.push({
          ...describeCycle(this.log, entry, cycle, this.names),
          burst: burst.count > 1 ? place : undefined,
        });
      });
    }
    return rows;
  }

  private cyclesOf(burst: Burst, skipped: number, most: number): [Entry, number][] {
    const cycles: [Entry, number][] = [];
    for (const { entry, from, to } of this.slicesOf(burst)) {
      for (let cycle = from + skipped; cycle < to && cycles.length < most; cycle++)
        cycles.push([entry, cycle]);
      skipped = Math.max(skipped - (to - from), 0);
    }
    return cycles;
  }

  private foldedRow(burst: Burst): BusRow {
    const { log } = this;
    const [first, last] = [this.slices[burst.begin], this.slices[burst.end - 1]];
    const row = describeCycle(log, first.entry, first.from, this.names);
    // Polling ends with the value that it waited for.
    const outcome = decode(log, last.entry, last.to - 1);
    return {
      ...row,
      burst: 'folded',
      lastCycle: last.to - 1,
      count: burst.count,
      data: this.cyclesOf(burst, 0, WORDS_SHOWN).map(([, cycle]) => log.wordOf(cycle)),
      decoded: outcome === row.decoded ? outcome : `${row.decoded}, in the end ${outcome}`,
      wait: totalsOf(this.slicesOf(burst)).waited,
    };
  }
}
