import type { Batch, BatchResult, Bus } from '../../hpi/bus';
import { ForwardingBus } from '../../hpi/forwarding-bus';

export interface Sharing {
  /** Runs the work while neither the debugger nor the monitor's client is in the middle of theirs. */
  alone<Result>(work: () => Promise<Result>): Promise<Result>;
  revive(): Promise<void>;
}

/** A board's port as a flow or a launch drives it. It never sees the monitor's use of DSPINT and HINT. */
export class SharedBus extends ForwardingBus {
  constructor(
    inner: Bus,
    private readonly sharing: Sharing,
  ) {
    super(inner);
  }

  override async transfer(batch: Batch): Promise<BatchResult> {
    // A flow cannot know what became of the board while the link was down, so it does not go on.
    if (batch.by === 'debugger') await this.sharing.revive();
    return this.sharing.alone(() => super.transfer(batch));
  }

  override async reset(): Promise<void> {
    await this.sharing.revive();
    return this.sharing.alone(() => super.reset());
  }

  override async waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean> {
    const deadline = this.now() + timeoutNs;
    while (await super.waitForHint(Math.max(deadline - this.now(), 0), signal)) {
      // The monitor's HINT is gone by the time that its client has finished.
      if (await this.sharing.alone(() => super.waitForHint(0))) return true;
    }
    return false;
  }
}
