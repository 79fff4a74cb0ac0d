import type { Access, Half, Width } from './bus';
import type { Device } from './device';
import { halfOf, widen } from './halfwords';
import { HOLD_NS, SET_UP_NS, timingOf, type Timing } from './timing';

export type Level = 0 | 1;

/** Electrical levels. */
export interface PinState {
  hcs: Level;
  hds1: Level;
  hds2: Level;
  has: Level;
  hcntl: number;
  /** 1 for a read. */
  hrw: Level;
  hhwil: Level;
  /** Null while nobody drives the bus. */
  hd: number | null;
  /** 1 for wait (H-42). */
  hrdy: Level;
}

export const IDLE_PINS: PinState = {
  hcs: 1,
  hds1: 1,
  hds2: 1,
  has: 1,
  hcntl: 0,
  hrw: 1,
  hhwil: 0,
  hd: null,
  hrdy: 0,
};

export interface PinChange {
  time: number;
  pins: Partial<PinState>;
}

export interface DrawnCycle {
  access: Access;
  write: boolean;
  half?: Half;
  lowHalfFirst: boolean;
  data: number;
  time: number;
  wait: number;
}

/**
 * Works out what the pins do during cycles, from the minimum times of H-74. It is an estimate (N-13), for a host
 * with one active-low strobe on HDS1 and no HAS (H-4, H-5).
 */
export class Waveform {
  private readonly timing: Timing;

  constructor(
    private readonly device: Device,
    private readonly width: Width,
  ) {
    this.timing = timingOf(device);
  }

  /** In order of time. In HPI16 the whole wait is drawn on the first halfword. */
  changesOf(cycle: DrawnCycle): PinChange[] {
    const { access, half, lowHalfFirst, data, time, wait } = cycle;
    if (this.width === 32 || half) return this.strobe(cycle, half, data, time, wait);
    const word = widen(access, data);
    const secondBegins = time + wait + this.timing.strobe + this.timing.recovery;
    return [
      ...this.strobe(cycle, 'first', halfOf(word, 'first', lowHalfFirst), time, wait),
      ...this.strobe(cycle, 'second', halfOf(word, 'second', lowHalfFirst), secondBegins, 0),
    ];
  }

  private strobe(
    { access, write }: DrawnCycle,
    half: Half | undefined,
    hd: number,
    time: number,
    wait: number,
  ) {
    const falls = time + SET_UP_NS;
    const rises = falls + wait + this.timing.strobe;
    const hcntl = this.device.hcntl.indexOf(access);
    const hhwil = half === 'second' ? 1 : 0;
    const changes: PinChange[] = [
      { time, pins: { hcntl, hrw: write ? 0 : 1, hhwil, hcs: 0, hd: write ? hd : null } },
      { time: falls, pins: { hds1: 0, hrdy: wait > 0 ? 1 : 0 } },
      { time: falls + wait, pins: { hrdy: 0, hd } },
      { time: rises, pins: { hds1: 1 } },
      { time: rises + HOLD_NS, pins: { hcs: 1, hd: null } },
    ];
    return changes;
  }
}
