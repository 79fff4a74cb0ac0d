import { setImmediate } from 'node:timers/promises';
import type { Bus } from '../hpi/bus';

const STEP_NS = 100_000;

/** Lets time pass while the DSP has anything to do, and sleeps while it has not. */
export class FreeRunner {
  private enabled?: AbortController;
  private running = false;

  constructor(
    private readonly bus: Bus,
    private readonly quietFor: () => number,
  ) {}

  setEnabled(enabled: boolean): void {
    if (enabled) {
      this.enabled ??= new AbortController();
      this.wake();
    } else {
      this.enabled?.abort();
      this.enabled = undefined;
    }
  }

  wake(): void {
    if (this.enabled && !this.running) void this.run();
  }

  private async run(): Promise<void> {
    this.running = true;
    // Whoever woke us may be in the middle of a cycle or of a stop.
    await setImmediate();
    while (this.enabled && this.quietFor() !== Infinity) {
      await this.bus.delay(this.quietFor() + STEP_NS, this.enabled.signal);
    }
    this.running = false;
  }
}
