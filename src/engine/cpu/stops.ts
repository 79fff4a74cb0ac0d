import type { CpuStop, Watchpoint } from '../../hpi/emulator';

/** Decides, between packets, whether a breakpoint, a watchpoint or a step stops the CPU. */
export class Stops {
  breakpoints: ReadonlySet<number> = new Set();
  private stepping = false;
  /** A packet has run since stepping began, or since the last stop. */
  private stepped = false;
  private watchpoint?: Watchpoint;
  /** The cycle of the last stop that dealt with a packet's breakpoints. */
  private stoppedAt = -1;

  /** Whether every packet must be looked at. */
  get attentive(): boolean {
    return this.stepping || this.watchpoint !== undefined;
  }

  /** A stop is owed, even to a CPU that has gone to sleep. */
  get isDue(): boolean {
    return this.stepped || this.watchpoint !== undefined;
  }

  reset(): void {
    this.stepped = false;
    this.watchpoint = undefined;
    this.stoppedAt = -1;
  }

  setStepping(stepping: boolean): void {
    this.stepping = stepping;
    this.stepped &&= stepping;
  }

  accessed(watchpoint: Watchpoint): void {
    this.watchpoint ??= watchpoint;
  }

  /** The debugger has moved the CPU, and knows where it is. */
  movedAt(cycle: number): void {
    this.stoppedAt = cycle;
  }

  /** `addresses` are those of the instructions that run next: none before a sleep. */
  before(addresses: readonly number[], cycle: number): CpuStop | undefined {
    const { watchpoint, stepped } = this;
    this.watchpoint = undefined;
    this.stepped = false;
    // A breakpoint on this packet still has its turn afterwards.
    if (watchpoint) return { reason: 'watchpoint', watchpoint };

    const hits = cycle === this.stoppedAt ? [] : addresses.filter((address) => this.breakpoints.has(address));
    if (hits.length === 0 && !stepped) {
      this.stepped = this.stepping && addresses.length > 0;
      return undefined;
    }
    this.stoppedAt = cycle;
    return hits.length > 0 ? { reason: 'breakpoint', addresses: hits } : { reason: 'step' };
  }
}
