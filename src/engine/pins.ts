import type { Device } from '../hpi/device';
import { IDLE_PINS, type Level, type PinState } from '../hpi/waveform';
import type { Strobe, Strobes } from './strobes';

/** The pins that the host drives. */
export type PinLevels = Omit<PinState, 'hd' | 'hrdy'> & { hd: number };

/** The DSP's side of the pins: it finds the strobes in their levels (H-2 to H-7, H-42, H-43). */
export class Pins {
  private readonly levels: PinLevels = { ...IDLE_PINS, hd: 0 };
  private latchedByHas?: Strobe;

  constructor(
    private readonly strobes: Strobes,
    private readonly device: Device,
  ) {}

  /** The internal strobe, active at 0. */
  get hstrb(): Level {
    return this.levels.hcs === 0 && this.levels.hds1 !== this.levels.hds2 ? 0 : 1;
  }

  /** 0 for ready and 1 for wait. */
  get hrdy(): Level {
    return this.levels.hcs === 0 && !this.strobes.ready ? 1 : 0;
  }

  /** What the DSP drives on HD, or undefined while it leaves the bus alone. */
  get hd(): number | undefined {
    return this.hstrb === 0 && this.reading ? this.strobes.output : undefined;
  }

  private reading = false;

  /** Changes some pins, all at the same instant. */
  drive(changes: Partial<PinLevels>): void {
    const { levels } = this;
    const [hstrbBefore, hasBefore] = [this.hstrb, levels.has];
    Object.assign(levels, changes);
    if (hasBefore === 1 && levels.has === 0) this.latchedByHas = this.capture();
    if (hstrbBefore === this.hstrb) return;
    if (this.hstrb === 1)
      return this.strobes.end(this.strobes.width === 16 ? levels.hd & 0xffff : levels.hd >>> 0);

    const strobe = this.latchedByHas ?? this.capture();
    this.latchedByHas = undefined;
    this.reading = !strobe.write;
    this.strobes.begin(strobe);
  }

  private capture(): Strobe {
    const { hcntl, hrw, hhwil } = this.levels;
    const half = this.strobes.width === 32 ? undefined : hhwil ? 'second' : 'first';
    return { access: this.device.hcntl[hcntl], write: hrw === 0, half };
  }
}
