import type { Session } from './session';

export interface DspStop {
  /** One of DAP's reasons for a stop. */
  reason: string;
  description?: string;
}

/** The DSP's CPU as a thread that stops and goes on. */
export class DspThread {
  /** Why it is stopped. Undefined while it is not. */
  stop?: DspStop;

  /** The program is loaded, and going on means booting it. */
  private awaitsBoot = false;

  constructor(private readonly session: Session) {}

  /** Boots the loaded program as the settings say. */
  async begin(): Promise<void> {
    const { settings, driver } = this.session;
    if (!settings.start) return this.holdBeforeBoot('Waiting for DSPINT');
    await driver.booter.start();
    if (settings.stopOnEntry) await this.pause({ reason: 'entry' });
  }

  /** The CPU is out of reset, and waits for the host to start it. */
  async holdBeforeBoot(description: string): Promise<void> {
    this.awaitsBoot = true;
    this.session.target.emulator?.suspend();
    this.stopped({ reason: 'entry', description });
  }

  async pause(stop: DspStop = { reason: 'pause' }): Promise<void> {
    await this.session.target.control.pause();
    this.stopped(stop);
  }

  async resume(): Promise<void> {
    const { target, driver } = this.session;
    const boots = this.awaitsBoot && (target.emulator?.cpu.activity ?? 'waiting') === 'waiting';
    if (!boots || target.emulator) await target.control.resume();
    this.released();
    if (boots) await driver.booter.start();
  }

  /** The CPU is no longer stopped: it was resumed, or a hardware reset has ended the stop. */
  released(): void {
    this.awaitsBoot = false;
    if (!this.stop) return;
    this.stop = undefined;
    this.session.events.emit('dspResumed');
    this.session.events.emit('portChanged');
  }

  private stopped(stop: DspStop): void {
    this.stop = stop;
    this.session.events.emit('dspStopped', stop);
    this.session.events.emit('portChanged');
  }
}
