import type { Batch, BatchResult, Bus, Width } from './bus';

/** Passes everything on to another Bus. A subclass overrides what it wants to see or change. */
export class ForwardingBus implements Bus {
  constructor(protected readonly inner: Bus) {}

  get width(): Width {
    return this.inner.width;
  }

  transfer(batch: Batch): Promise<BatchResult> {
    return this.inner.transfer(batch);
  }

  reset(): Promise<void> {
    return this.inner.reset();
  }

  waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean> {
    return this.inner.waitForHint(timeoutNs, signal);
  }

  delay(ns: number, signal?: AbortSignal): Promise<void> {
    return this.inner.delay(ns, signal);
  }

  now(): number {
    return this.inner.now();
  }
}
