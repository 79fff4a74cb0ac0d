import type { Access, Width } from './bus';
import type { ByteRange } from './memory';

/**
 * - `ram`: memory that the HPI reaches.
 * - `registers`: a peripheral that the HPI reaches, a word at a time.
 * - `cache`: memory that is cache after reset, and so has no address for the HPI (H-72).
 * - `private`: the CPU reaches it and the HPI does not (H-80, N-7).
 */
export type RegionKind = 'ram' | 'registers' | 'cache' | 'private';

export interface Region extends ByteRange {
  name: string;
  kind: RegionKind;
  /** The region of the controller that must be programmed before a board can use this memory (H-84). */
  setUpBy?: string;
  /** Registers that change state when they are read, by offset. */
  readSideEffects?: Readonly<Record<number, string>>;
}

/** `branch`: DSPINT starts the CPU at `address` (H-81). `entry-word`: the ROM jumps through it (H-90). */
export interface BootHandshake {
  kind: 'branch' | 'entry-word';
  address: number;
}

export interface Device {
  name: string;
  /** Widest first. */
  widths: readonly Width[];
  /** What HCNTL codes 00, 01, 10 and 11 select. */
  hcntl: readonly Access[];
  /** What one step of HPIA counts (H-24, N-1). */
  hpiaUnit: 'word' | 'byte';
  /** The level of HPIARWSEL that aims HPIA cycles at HPIAR (H-23, N-2). */
  hpiarSelect: 0 | 1;
  /** Whether HPIC has an HRDY bit to poll (H-89, N-5). */
  hrdyBit: boolean;
  cpuMegahertz: number;
  /** CPU cycles in one HPI clock (H-73). */
  hpiClockDivider: number;
  /** HPI clocks after which words left in the write FIFO go to memory (H-33, N-4). */
  writeTimeoutClocks: number;
  /** The DSP leaves reset in HPI boot mode. In any other mode HPIRST starts at 1 (H-69). */
  hpiBoot: boolean;
  /** External memory answers only once its controller has been written to (H-84, N-7). */
  memoryNeedsSetUp: boolean;
  /** A data cycle that reaches nothing leaves HRDY at wait until a reset (N-7). */
  unmappedHangs: boolean;
  /** Where the CPU finds the port's registers. */
  registerBase: number;
  /** The system event that DSPINT raises (H-56). */
  dspintEvent: number;
  boot: BootHandshake;
  regions: readonly Region[];
}

/** The value that a host writes to HPIA to reach a byte address. */
export function hpiaFor(device: Pick<Device, 'hpiaUnit'>, address: number): number {
  return device.hpiaUnit === 'word' ? address >>> 2 : address;
}

/** The byte address of the word that a value of HPIA reaches (N-12). */
export function addressOf(device: Pick<Device, 'hpiaUnit'>, hpia: number): number {
  return (device.hpiaUnit === 'word' ? hpia << 2 : hpia & ~3) >>> 0;
}
