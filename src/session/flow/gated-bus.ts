import {
  countCycles,
  sliceRuns,
  type Batch,
  type BatchResult,
  type Bus,
  type HoldCause,
  type Run,
} from '../../hpi/bus';
import { ForwardingBus } from '../../hpi/forwarding-bus';

/** Decides when a flow's cycles and waits may go on. Each promise is a place where the flow can be stopped. */
export interface Gate {
  /** `next` holds the cycle that is about to be sent. Resolves to how many may go in one round trip. */
  beforeCycles(next: Run): Promise<number>;
  afterCycles(): Promise<void>;
  /** HRDY holds a cycle. Resolves to false to give it up, or to true once `retry` has got it through. */
  whileHeld(cause: HoldCause, retry: () => Promise<HoldCause | undefined>): Promise<boolean>;
  /** Resolves once time may pass, to a signal that says when it no longer may. */
  beforeWaiting(): Promise<AbortSignal>;
}

/** The flow's Bus in a debug session. However it is stopped, the same cycles go out at the same times. */
export class GatedBus extends ForwardingBus {
  /** Cycles are going out, as against time passing. */
  transferring = false;
  private stoppedFor = 0;

  /** `wallClock`: the target's clock goes on while the flow is stopped, and that time must not count. */
  constructor(
    inner: Bus,
    private readonly gate: Gate,
    private readonly wallClock: boolean,
  ) {
    super(inner);
  }

  override now(): number {
    return super.now() - this.stoppedFor;
  }

  override async transfer(batch: Batch): Promise<BatchResult> {
    const total = countCycles(batch.runs);
    let completed = 0;
    const send = async (count: number) => {
      const runs = sliceRuns(batch.runs, completed, completed + count);
      this.transferring = true;
      const result = await super.transfer({ ...batch, runs }).finally(() => (this.transferring = false));
      completed += result.completed;
      return result.held;
    };
    while (completed < total) {
      const [next] = sliceRuns(batch.runs, completed, completed + 1);
      const held = await send(await this.offTheClock(this.gate.beforeCycles(next)));
      if (held && !(await this.offTheClock(this.gate.whileHeld(held, () => send(1)))))
        return { completed, held };
      await this.offTheClock(this.gate.afterCycles());
    }
    return { completed };
  }

  override waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean> {
    if (timeoutNs === 0) return super.waitForHint(0, signal);
    return this.passTime(timeoutNs, signal, (ns, until) => super.waitForHint(ns, until));
  }

  override async delay(ns: number, signal?: AbortSignal): Promise<void> {
    await this.passTime(ns, signal, async (ns, until) => {
      if (ns > 0) await super.delay(ns, until);
      return false;
    });
  }

  /** Takes up a wait again after each interruption, for the time that is left. */
  private async passTime(
    ns: number,
    signal: AbortSignal | undefined,
    wait: (ns: number, until: AbortSignal) => Promise<boolean>,
  ): Promise<boolean> {
    const deadline = this.now() + ns;
    while (!signal?.aborted) {
      const interrupted = await this.offTheClock(this.gate.beforeWaiting());
      if (await wait(Math.max(deadline - this.now(), 0), interrupted)) return true;
      if (!interrupted.aborted) break;
    }
    return false;
  }

  /** For whatever may stop the flow. */
  async offTheClock<T>(stop: Promise<T>): Promise<T> {
    if (!this.wallClock) return stop;
    const before = super.now();
    const result = await stop;
    this.stoppedFor += super.now() - before;
    return result;
  }
}
