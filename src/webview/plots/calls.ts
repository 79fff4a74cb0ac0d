import type { CsvCell } from '../../hpi/csv';
import type { Signal } from '../../hpi/data-requests';

/** `name` stands in for an expression that is just the address of a local array. */
export type NamedSignal = Signal & { name?: string };

export interface PlotCalls {
  saveCsv: { args: { name: string; rows: CsvCell[][] }; result: void };
}

/** Its body is an expression or a NamedSignal, or a list of them. */
export const PLOT_EVENT = 'plot';
