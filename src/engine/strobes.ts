import type { Access, Half, Width } from '../hpi/bus';
import { halfOf, joinHalves } from '../hpi/halfwords';
import { HRDY, HWOB } from '../hpi/registers';
import type { Port } from './port';

/** What the control pins said when they were captured. `half` is absent in HPI32. */
export interface Strobe {
  access: Access;
  write: boolean;
  half?: Half;
}

export interface StrobeObserver {
  endedEarly(strobe: Strobe): void;
  /** `earlier` is the first halfword that was waiting for its second, if there was one. */
  outOfOrder(strobe: Strobe, earlier: Strobe | undefined): void;
  unequalHalves(first: number, second: number): void;
}

/** Turns strobes into the port's word cycles: one each in HPI32, and two in HPI16 (H-8 to H-11, N-10). */
export class Strobes {
  observer?: StrobeObserver;

  private active?: Strobe;
  /** The active strobe broke the halfword order, and does nothing. */
  private stray = false;
  /** A first halfword that waits for its second. Its data is absent if the strobe ended too early. */
  private first?: { strobe: Strobe; data?: number };
  /** The host's last cycle was a poll that found the HRDY bit at 1. */
  private polledReady = false;
  private resetsSeen = 0;
  /** The output latch keeps its last value, and a read that does not wait gets that. */
  private latch = 0;

  constructor(
    private readonly port: Port,
    readonly width: Width,
  ) {}

  /** No halfword is waiting for its second. */
  get betweenCycles(): boolean {
    return this.first === undefined;
  }

  begin(strobe: Strobe): void {
    if (this.caughtByReset) this.first = undefined;
    this.resetsSeen = this.port.resets;
    this.active = strobe;
    this.stray = false;
    if (isHpicRead(strobe)) return;

    const earlier = this.first?.strobe;
    if (strobe.half === 'second' && earlier?.access === strobe.access && earlier.write === strobe.write)
      return;
    if (strobe.half === 'second' || earlier) {
      this.observer?.outOfOrder(strobe, earlier);
      this.dropFirst();
    }
    this.stray = strobe.half === 'second';
    if (!this.stray) this.port.begin(strobe.access, strobe.write);
  }

  /** Whether the active strobe may end. A cycle caught by a reset is shown ready so that it can (H-66). */
  get ready(): boolean {
    const strobe = this.active;
    if (!strobe || this.stray || this.caughtByReset) return true;
    if (strobe.half === 'second' && !strobe.write && !isHpicRead(strobe)) return true;
    return this.port.isReady(strobe.access, strobe.write);
  }

  /** What the port drives on HD during a read. */
  get output(): number {
    const strobe = this.active;
    if (strobe && !strobe.write && this.succeeds(strobe)) {
      const word = this.port.peek(strobe.access);
      const whole = !strobe.half || strobe.access === 'hpic';
      this.latch = whole ? word : halfOf(word, strobe.half!, this.port.isSet(HWOB));
    }
    return this.latch;
  }

  /** HSTRB rises, with `data` on HD (H-7). */
  end(data: number): void {
    const strobe = this.active;
    if (!strobe) return;
    const succeeds = this.succeeds(strobe);
    if (!succeeds && !this.ready) this.observer?.endedEarly(strobe);
    const value = strobe.write ? data : this.output;
    this.active = undefined;
    if (this.stray || this.caughtByReset) return;

    if (isHpicRead(strobe)) {
      if (succeeds) this.port.completeRead('hpic', value);
      this.polledReady = succeeds && (value & HRDY) !== 0;
    } else if (strobe.half === 'first') {
      this.first = { strobe, data: succeeds ? value : undefined };
    } else {
      this.finishCycle(strobe, succeeds, value);
    }
  }

  /** The host gives the active cycle up, as it does after its own time-out. */
  abandon(): void {
    if (this.active && !this.active.write) this.port.abandonRead(this.active.access);
    if (this.active?.half === 'second') this.first = undefined;
    this.active = undefined;
  }

  private get caughtByReset(): boolean {
    return this.resetsSeen !== this.port.resets;
  }

  /** A poll that found 1 makes the next cycle safe, even where the pin would still show wait (H-52). */
  private succeeds({ access, write }: Strobe): boolean {
    if (this.stray || this.caughtByReset) return false;
    return (this.ready || this.polledReady) && this.port.canComplete(access, write);
  }

  private finishCycle({ access, write, half }: Strobe, succeeds: boolean, value: number): void {
    const first = this.first?.data;
    this.first = undefined;
    this.polledReady = false;
    if (!write) {
      if (succeeds) this.port.completeRead(access, value);
      else this.port.abandonRead(access);
    } else if (succeeds && !half) {
      this.port.completeWrite(access, value);
    } else if (succeeds && first !== undefined) {
      if (access === 'hpic' && first !== value) this.observer?.unequalHalves(first, value);
      this.port.completeWrite(
        access,
        access === 'hpic' ? value : joinHalves(first, value, this.port.isSet(HWOB)),
      );
    }
  }

  private dropFirst(): void {
    if (this.first && !this.first.strobe.write) this.port.abandonRead(this.first.strobe.access);
    this.first = undefined;
  }
}

/** One strobe reads all of HPIC, at either level of HHWIL and at any point of another cycle (H-11). */
function isHpicRead({ access, write }: Strobe): boolean {
  return access === 'hpic' && !write;
}
