import type { Batch, BatchResult, Bus } from '../hpi/bus';
import { ForwardingBus } from '../hpi/forwarding-bus';

export interface Totals {
  cycles: number;
  roundTrips: number;
}

export class RoundTripCounter extends ForwardingBus {
  constructor(
    inner: Bus,
    private readonly totals: Totals,
  ) {
    super(inner);
  }

  override transfer(batch: Batch): Promise<BatchResult> {
    this.totals.roundTrips++;
    return super.transfer(batch);
  }
}
