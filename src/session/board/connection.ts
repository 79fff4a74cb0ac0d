import type { Batch, BatchResult, Bus, Width } from '../../hpi/bus';
import { describeError, TargetError } from '../../hpi/errors';
import type { Address } from '../../link/address';
import { LinkBus } from '../../link/link-bus';

/** The link to a board, which can be opened again once it is lost. */
export class Connection implements Bus {
  readonly width: Width;
  onLost?: (error: Error) => void;
  onBack?: () => void;

  private lost?: Error;
  private closed = false;
  private reopening?: Promise<void>;
  /** The time that earlier links have lasted. */
  private earlier = 0;

  private constructor(
    private readonly address: Address,
    public link: LinkBus,
  ) {
    this.width = link.width;
    this.watch();
  }

  static async open(address: Address): Promise<Connection> {
    return new Connection(address, await LinkBus.connect(address));
  }

  /** Tries once to open a lost link again. Everyone who asks meanwhile shares that try. */
  async revive(): Promise<void> {
    if (!this.lost || this.closed) return;
    this.reopening ??= this.reopen().finally(() => (this.reopening = undefined));
    await this.reopening;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.link.close();
  }

  transfer(batch: Batch): Promise<BatchResult> {
    return this.link.transfer(batch);
  }

  reset(): Promise<void> {
    return this.link.reset();
  }

  waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean> {
    return this.link.waitForHint(timeoutNs, signal);
  }

  delay(ns: number, signal?: AbortSignal): Promise<void> {
    return this.link.delay(ns, signal);
  }

  now(): number {
    return this.earlier + this.link.now();
  }

  private async reopen(): Promise<void> {
    const link = await LinkBus.connect(this.address, this.link.welcome.session).catch((error: unknown) => {
      throw new TargetError(
        `${describeError(this.lost)} It could not be opened again. ${describeError(error)}`,
      );
    });
    if (this.closed || link.width !== this.width) {
      await link.close();
      throw new TargetError(`The bridge at ${link.name} is back, but not for this session. Start a new one.`);
    }
    this.earlier = this.now();
    this.link = link;
    this.lost = undefined;
    this.watch();
    this.onBack?.();
  }

  private watch(): void {
    this.link.onLost = (error) => {
      this.lost = error;
      this.onLost?.(error);
    };
  }
}
