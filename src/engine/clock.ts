/** Something with events of its own on the virtual clock. */
export interface Timed {
  /** When its next event is due, or Infinity. */
  readonly nextEventAt: number;
  runDueEvents(): void;
}

/** Something that works through time rather than at moments: the CPU. */
export interface Worker {
  /** When it next has something to do: now while it runs, Infinity if only the host can wake it. */
  readonly busyAt: number;
  /** Works from now towards `time`. Returns how far it got, which is less where the host may need to look. */
  workUntil(time: number): number;
  /** Lets the time up to `time` go by without doing any work. */
  skipUntil(time: number): void;
}

/** Virtual time in nanoseconds. It jumps from event to event, so idle time costs nothing. */
export class Clock {
  now = 0;
  timed?: Timed;
  worker?: Worker;
  /** While set, the worker stands still as time passes. */
  stalled = false;

  /** When anything next happens without the host. */
  get nextActivityAt(): number {
    return Math.min(this.timed?.nextEventAt ?? Infinity, this.workerBusyAt);
  }

  get workerBusyAt(): number {
    return this.worker && !this.stalled ? this.worker.busyAt : Infinity;
  }

  /** Moves on to `time`, or to the first moment at which `done` holds. */
  advanceTo(time: number, done?: () => boolean): void {
    this.timed?.runDueEvents();
    while (this.now < time && !done?.()) {
      const next = Math.min(time, this.timed?.nextEventAt ?? Infinity);
      if (this.stalled) this.worker?.skipUntil(next);
      this.now = this.worker && !this.stalled ? this.worker.workUntil(next) : next;
      this.timed?.runDueEvents();
    }
  }
}
