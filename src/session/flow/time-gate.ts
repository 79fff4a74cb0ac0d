import type { Session } from '../session';
import { SUSPENDED_BY_FLOW } from './machine';

/** Ends a wait on the Bus whenever either thread stops or goes on, so that the flow can take stock. */
export class TimeGate {
  private current = new AbortController();

  constructor(
    private readonly session: Session,
    ending: AbortSignal,
  ) {
    const interrupt = () => this.interrupt();
    session.target.emulator?.on('stop', interrupt);
    session.events.on('dspStopped', interrupt).on('dspResumed', interrupt).on('accessChanged', interrupt);
    ending.addEventListener('abort', interrupt);
  }

  /** Aborts at the next interruption. */
  get signal(): AbortSignal {
    return this.current.signal;
  }

  /** The debugger has stopped a DSP that could still answer, so a `wait` for that answer must not run out. */
  get debuggerHoldsDsp(): boolean {
    const { dsp, target } = this.session;
    const activity = target.emulator?.cpu.activity;
    return (
      dsp.stop !== undefined &&
      dsp.stop !== SUSPENDED_BY_FLOW &&
      activity !== 'waiting' &&
      activity !== 'ended'
    );
  }

  interrupt(): void {
    const { current } = this;
    this.current = new AbortController();
    current.abort();
  }

  interrupted(): Promise<void> {
    return new Promise((resolve) => this.signal.addEventListener('abort', () => resolve()));
  }
}
