import type { DrawnCycle } from '../../hpi/waveform';
import type { Origin } from '../../hpi/bus';

export type TracedCycle = DrawnCycle & { by: Origin };

/** Turns cycles into the text of a trace file, one at a time. */
export interface TraceFormat {
  header: string;
  cycle(cycle: TracedCycle): string;
}
