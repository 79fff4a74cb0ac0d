import type { Access, Half, Origin } from './bus';

/** Cycles of one run that followed each other evenly. A plain burst of any length is one record. */
export interface CycleRecord {
  by: Origin;
  access: Access;
  write: boolean;
  half?: Half;
  lowHalfFirst: boolean;
  /** A word for each cycle. It is valid only during the call that hands the record over. */
  data: Uint32Array;
  /** When the first cycle began, in nanoseconds. */
  time: number;
  /** From the start of one cycle to the start of the next. */
  period: number;
  /** How long HRDY held each cycle. */
  wait: number;
  /** The byte address of the first data cycle, where it is known. */
  address?: number;
  /** The cycles took the engine's second port, outside the flow's time. Traces leave them out. */
  aside?: boolean;
}

export type CycleListener = (record: CycleRecord) => void;
