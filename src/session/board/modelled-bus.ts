import { sliceRuns, type Batch, type BatchResult, type Bus } from '../../hpi/bus';
import { ForwardingBus } from '../../hpi/forwarding-bus';
import type { PortModel } from './port-model';

/** Feeds a model what the board has carried out. */
export class ModelledBus extends ForwardingBus {
  /** The flow's last cycles left the port prefetching. */
  flowPrefetches = false;
  onReset?: () => void;

  constructor(
    inner: Bus,
    readonly model: PortModel,
  ) {
    super(inner);
  }

  override async transfer(batch: Batch): Promise<BatchResult> {
    const began = this.now();
    const result = await super.transfer(batch);
    this.model.feed(sliceRuns(batch.runs, 0, result.completed), batch.by, began);
    this.flowPrefetches = this.model.prefetching && (batch.by === 'flow' || this.flowPrefetches);
    return result;
  }

  override async reset(): Promise<void> {
    await super.reset();
    this.model.reset();
    this.flowPrefetches = false;
    this.onReset?.();
  }
}
