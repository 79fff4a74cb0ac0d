import type { Device } from './device';

/** The port's times in whole nanoseconds (H-73 to H-76). They are estimates (N-13). */
export interface Timing {
  /** The shortest time for which a strobe is active. */
  strobe: number;
  /** The idle time after each strobe. */
  recovery: number;
  /** One DMA transfer of up to four words, either way. */
  transfer: number;
  /** How long the port is busy after an HPIA write. */
  addressLoad: number;
  writeTimeout: number;
}

/** How long the control pins are valid ahead of a strobe, and held after an edge. */
export const SET_UP_NS = 5;
export const HOLD_NS = 2;

export function timingOf(device: Device): Timing {
  const clocks = (count: number) => Math.ceil((count * device.hpiClockDivider * 1000) / device.cpuMegahertz);
  return {
    strobe: 15,
    recovery: clocks(2),
    transfer: clocks(10) + 20,
    addressLoad: clocks(5) + 20,
    writeTimeout: clocks(device.writeTimeoutClocks),
  };
}
