/** Runs a task on demand and at an interval, never twice at once. */
export class Poller {
  private running = false;
  private wanted = false;
  private outdated = false;
  private restedAt = 0;
  private enabled = false;
  private intervalMs?: number;
  private timer?: ReturnType<typeof setTimeout>;

  /** The task must not reject. */
  constructor(private readonly task: () => Promise<void>) {}

  /** Runs the task now, and from then on at the interval, if there is one. */
  start(intervalMs?: number): void {
    this.enabled = true;
    this.intervalMs = intervalMs;
    this.refresh();
  }

  stop(): void {
    this.enabled = false;
    clearTimeout(this.timer);
  }

  /** However often this is called during a run, one more run follows. */
  refresh(): void {
    if (!this.enabled) return;
    if (this.running) this.wanted = true;
    else void this.run();
  }

  /** For news from the target, which may never cease: the task runs once it has had its rest. */
  refreshSoon(): void {
    this.outdated = true;
    if (this.enabled && !this.running) this.refreshIn(this.restedAt - Date.now());
  }

  private refreshIn(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), Math.max(milliseconds, 0));
  }

  private async run(): Promise<void> {
    clearTimeout(this.timer);
    this.running = true;
    this.wanted = this.outdated = false;
    const began = Date.now();
    await this.task();
    this.running = false;

    // Resting at least as long as the run took leaves a slow link half free for the user.
    const took = Date.now() - began;
    this.restedAt = Date.now() + took;
    if (!this.enabled) return;
    if (this.wanted) this.refresh();
    else if (this.outdated) this.refreshIn(took);
    else if (this.intervalMs !== undefined) this.refreshIn(Math.max(this.intervalMs - took, took));
  }
}
