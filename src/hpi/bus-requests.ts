// The custom requests behind the Bus view. Cycles are numbered from 0, in the order in which they ran.
import type { HoldCause, Origin, Width } from './bus';
import type { CycleRecord } from './cycle';
import type { SourceLine } from './errors';
import type { Finding } from './findings';
import type { PinChange } from './waveform';

export interface BusFilter {
  by?: Origin;
  findingsOnly?: boolean;
  /** Words such as `write hpid input`: see docs/views.md. */
  text?: string;
}

export interface BusRowsArguments {
  filter?: BusFilter;
  /** Whether each burst is one row. The default is true. */
  fold?: boolean;
  /** Each of these cycles folds or unfolds the burst that holds it. */
  toggled?: number[];
  /** The rows are taken around this row, or around the row of this cycle. Without either, at the end. */
  around?: { row: number } | { cycle: number };
  /** How many rows to give on each side. */
  margin?: number;
}

/** One cycle, or a folded burst. What differs within a burst is that of its first cycle. */
export interface BusRow extends Pick<CycleRecord, 'by' | 'access' | 'write' | 'half' | 'aside' | 'time'> {
  cycle: number;
  lastCycle: number;
  count: number;
  /** `folded` and `unfolded` mark the first row of a burst, and `inside` its other rows. */
  burst?: 'folded' | 'unfolded' | 'inside';
  /** The first few words. */
  data: number[];
  /** What a word of HPIC or HPIA means. */
  decoded?: string;
  /** The byte address that the cycle reaches, or that its value of HPIA stands for. */
  address?: number;
  symbol?: string;
  /** Of all the row's cycles together. */
  wait: number;
  line?: SourceLine;
  /** In a burst that repeats a mistake, these were made at `foundAt`. */
  findings?: Finding[];
  foundAt?: number;
}

/** Times are in nanoseconds, and are estimates. */
export interface BusTotals {
  cycles: number;
  /** How many of them HRDY held, and for how long in all. */
  waits: number;
  waited: number;
  /** What the data cycles carried. */
  bytes: number;
  /** The time that the cycles took, without the idle time between them. */
  busy: number;
}

export interface BusRows {
  rows: BusRow[];
  /** The place of `rows[0]` among all `rowCount` rows. */
  firstRow: number;
  rowCount: number;
  /** Of the cycles that are kept and pass the filter. */
  totals: BusTotals;
  /** How many cycles have run since the log was cleared, and how many of the oldest it no longer holds. */
  recorded: number;
  dropped: number;
  /** Present while HRDY holds a cycle of the flow, which is listed once it ends. */
  held?: HoldCause;
}

export interface BusWaveform {
  width: Width;
  cycles: { cycle: number; time: number; end: number; label: string }[];
  changes: PinChange[];
  /** The range holds more cycles than were drawn. */
  cutShort: boolean;
  /** They took the second port, which has no time of its own, and are laid end to end. */
  aside: boolean;
}

declare module './requests' {
  interface HpiRequests {
    'hpi/busRows': { args: BusRowsArguments; result: BusRows };
    'hpi/busWaveform': { args: { from: number; to: number }; result: BusWaveform };
    'hpi/exportBus': { args: { path: string; filter?: BusFilter }; result: { cycles: number } };
    'hpi/clearBus': { args: void; result: void };
  }
}
