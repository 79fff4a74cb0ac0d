import type { BusFilter } from '../../hpi/bus-requests';
import type { SourceLine } from '../../hpi/errors';

export interface BusCalls {
  showLine: { args: SourceLine; result: void };
  export: { args: BusFilter; result: void };
}
