export type Width = 16 | 32;

/** What HCNTL selects. `hpid++` is a data cycle with autoincrement, and `hpid` one without. */
export type Access = 'hpic' | 'hpia' | 'hpid' | 'hpid++';

/** One strobe of an HPI16 cycle, by the level of HHWIL. */
export type Half = 'first' | 'second';

/**
 * How the host waits for the port. `pin` stretches each strobe until the HRDY pin shows ready. `poll` reads
 * HPIC until its HRDY bit is 1 before each data cycle and HPIA write. `none` does not wait.
 */
export type Handshake = 'pin' | 'poll' | 'none';

export type Origin = 'flow' | 'debugger';

/**
 * Cycles of one kind in a row. A cycle is a whole word, in HPI16 too, unless `half` is given.
 *
 * HPIC has 16 bits. In HPI16 a value below 0x10000 is written in both halves, and a read whose halves
 * agree gives those 16 bits (H-11).
 */
export interface Run {
  access: Access;
  write: boolean;
  /** An element for each cycle: the words to write, or the room that the Bus fills with the words read. */
  data: Uint32Array;
  /** HPI16: the host sends and expects bits 15:0 first, which is right when HWOB is 1. */
  lowHalfFirst?: boolean;
  /** HPI16: each cycle is just this strobe, and carries 16 bits. */
  half?: Half;
  /** These reads follow their own HPIA write, so no word is older than the request for it. */
  freshlyAddressed?: boolean;
  /** For HPIC writes: whether HINT in the value was copied from a read, where the host knows. */
  copiesHint?: boolean;
}

export interface Batch {
  runs: readonly Run[];
  handshake: Handshake;
  by: Origin;
}

/** Why HRDY holds a cycle. A board cannot say, so there it is `unknown`. */
export type HoldCause = 'suspend' | 'hpirst' | 'hang' | 'unknown';

export interface BatchResult {
  /** How many of the batch's cycles were carried out. Polls of the HRDY bit are not counted. */
  completed: number;
  /** Present if the next cycle was held for good. It was given up, and may be sent again. */
  held?: HoldCause;
}

/** Everything that a host's wiring offers: the bus, the reset line and the HINT line. */
export interface Bus {
  readonly width: Width;

  /** Runs a batch in one round trip. Throws a TargetError if the target cannot be reached. */
  transfer(batch: Batch): Promise<BatchResult>;

  /** Pulses the DSP's hardware reset. */
  reset(): Promise<void>;

  /** Resolves to true once HINT is asserted, or false after the time-out. With 0 it only looks. */
  waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean>;

  /** Lets time pass with the bus idle. An abort ends this and `waitForHint` early, without an error. */
  delay(ns: number, signal?: AbortSignal): Promise<void>;

  /** Nanoseconds since the Bus was opened: the virtual clock on the engine, the wall clock on a board. */
  now(): number;
}

export function readRun(access: Access, count = 1): Run {
  return { access, write: false, data: new Uint32Array(count) };
}

export function writeRun(access: Access, ...values: number[]): Run {
  return { access, write: true, data: Uint32Array.from(values) };
}

export function countCycles(runs: readonly Run[]): number {
  return runs.reduce((total, run) => total + run.data.length, 0);
}

/** As `subarray`, whose first use on a short array costs more than a cycle does. */
export function partOf(data: Uint32Array, from: number, to: number): Uint32Array {
  return from === 0 && to >= data.length ? data : data.subarray(from, to);
}

/** Cycles `from` up to `to` of the runs. The slices share their data with the originals. */
export function sliceRuns(runs: readonly Run[], from: number, to = Infinity): Run[] {
  const slices: Run[] = [];
  let first = 0;
  for (const run of runs) {
    if (first >= to) break;
    const data = partOf(run.data, Math.max(from - first, 0), to - first);
    if (data.length > 0) slices.push({ ...run, data });
    first += run.data.length;
  }
  return slices;
}

export function describeHold(cause: HoldCause): string {
  switch (cause) {
    case 'suspend':
      return "The DSP is suspended with FREE = 0 and SOFT = 1, which halts the port's DMA. Resume the DSP, or set FREE.";
    case 'hpirst':
      return 'HPIRST holds the port in reset. Only the DSP can clear it, or a hardware reset into HPI boot.';
    case 'hang':
      return 'The port hangs after an access to an address where nothing answers. Only a reset frees it.';
    case 'unknown':
      return 'HRDY never showed ready. HPIRST may be set (the DSP is not in HPI boot mode), an emulator may have suspended the DSP with FREE = 0 and SOFT = 1, or HRDY is not wired.';
  }
}
