import type { Width } from '../hpi/bus';
import type { Device } from '../hpi/device';
import type { Level } from '../hpi/waveform';
import type { PinLevels, Pins } from './pins';
import type { Strobe } from './strobes';

/** The valid ways to make HSTRB (H-4). */
export const STROBE_STYLES = ['active-low', 'active-high', 'read-and-write', 'chip-select'] as const;
export type StrobeStyle = (typeof STROBE_STYLES)[number];

/** Mistakes on a board, for trying out what finds them. */
export interface WiringFaults {
  /** Masks of HD lines. */
  stuckLow?: number;
  stuckHigh?: number;
  /** The numbers of two HD lines. */
  swappedData?: readonly [number, number];
  swappedHcntl?: boolean;
  invertedHhwil?: boolean;
  /** The host always sees ready. */
  ignoredHrdy?: boolean;
  /** What the DSP's HPI_WIDTH pin says, where that is not the host's width. */
  dspWidth?: Width;
}

export interface WiringOptions {
  style?: StrobeStyle;
  /** The host latches the control pins with HAS, and does not hold them through the strobe (H-5, H-6). */
  usesHas?: boolean;
  faults?: WiringFaults;
}

type StrobePins = Pick<PinLevels, 'hcs' | 'hds1' | 'hds2'>;

const levels = (hcs: Level, hds1: Level, hds2: Level): StrobePins => ({ hcs, hds1, hds2 });

const STROBE_LEVELS: Record<StrobeStyle, Record<'idle' | 'read' | 'write', StrobePins>> = {
  'active-low': { idle: levels(1, 1, 1), read: levels(0, 0, 1), write: levels(0, 0, 1) },
  'active-high': { idle: levels(1, 0, 0), read: levels(0, 1, 0), write: levels(0, 1, 0) },
  'read-and-write': { idle: levels(1, 1, 1), read: levels(0, 0, 1), write: levels(0, 1, 0) },
  'chip-select': { idle: levels(1, 0, 1), read: levels(0, 0, 1), write: levels(0, 0, 1) },
};

/** The host's side of the pins: it makes strobes out of levels, over the wires between the two chips. */
export class Wiring {
  private readonly faults: WiringFaults;
  private readonly strobeLevels;

  constructor(
    private readonly pins: Pins,
    private readonly device: Device,
    private readonly options: WiringOptions,
  ) {
    this.faults = options.faults ?? {};
    this.strobeLevels = STROBE_LEVELS[options.style ?? 'active-low'];
    pins.drive(this.strobeLevels.idle);
  }

  get faultless(): boolean {
    return Object.keys(this.faults).length === 0;
  }

  get ready(): boolean {
    return this.pins.hrdy === 0 || this.faults.ignoredHrdy === true;
  }

  beginStrobe({ access, write, half }: Strobe, data: number): void {
    const { pins, faults } = this;
    const code = this.device.hcntl.indexOf(access);
    const hcntl = faults.swappedHcntl ? ((code & 1) << 1) | (code >> 1) : code;
    const hhwil = (half === 'second') !== (faults.invertedHhwil ?? false) ? 1 : 0;
    pins.drive({ hcntl, hrw: write ? 0 : 1, hhwil, hd: this.overDataLines(data) });
    if (this.options.usesHas) {
      pins.drive({ has: 0 });
      pins.drive({ has: 1, hcntl: 0, hhwil: 0 });
    }
    pins.drive(write ? this.strobeLevels.write : this.strobeLevels.read);
  }

  /** Returns what the host sees on HD as the strobe ends. */
  endStrobe(): number {
    const data = this.overDataLines(this.pins.hd ?? 0);
    this.pins.drive(this.strobeLevels.idle);
    return data;
  }

  private overDataLines(data: number): number {
    const { stuckLow = 0, stuckHigh = 0, swappedData } = this.faults;
    if (swappedData) {
      const [a, b] = swappedData;
      if (((data >>> a) ^ (data >>> b)) & 1) data ^= (1 << a) | (1 << b);
    }
    return ((data & ~stuckLow) | stuckHigh) >>> 0;
  }
}
