/**
 * The bridge's clock, as its replies tell it. Time-outs count on it, so that they mean the same on a
 * board and on a served engine, whose CPU is slower than the wall clock.
 */
export class BridgeClock {
  private atLastReply = 0;
  private heardAt = performance.now();
  private lastTold = 0;

  constructor(private stamp: number) {}

  hear(stamp: number): void {
    const elapsed = 1000 * ((stamp - this.stamp) >>> 0);
    this.atLastReply = Math.max(this.atLastReply + elapsed, this.lastTold);
    this.stamp = stamp;
    this.heardAt = performance.now();
  }

  /** Nanoseconds since the link opened. Between two replies our own clock fills in. */
  now(): number {
    this.lastTold = this.atLastReply + Math.round(1e6 * (performance.now() - this.heardAt));
    return this.lastTold;
  }
}
