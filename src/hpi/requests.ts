import type { HoldCause, Width } from './bus';
import type { CpuActivity } from './emulator';
import type { Endian } from './memory';
import type { PortState } from './port-state';

/** `monitor`: parked in the monitor, which is no emulation suspend. `unknown`: a board that cannot be asked. */
export type CpuState = CpuActivity | 'suspended' | 'monitor' | 'unknown';

export interface SessionState extends PortState {
  /** How many words each FIFO holds. */
  readFifo: number;
  writeFifo: number;
  /** The session's running totals. */
  cycles: number;
  roundTrips: number;
  device: string;
  hpiaUnit: 'word' | 'byte';
  width: Width;
  endian: Endian;
  /** The board's URL. Absent on the engine. */
  target?: string;
  cpu: CpuState;
  /** Present while HRDY holds a cycle of the flow. */
  held?: HoldCause;
}

export interface SetBitArguments {
  register: 'hpic' | 'pwremu';
  /** As in HPIC_FIELDS and PWREMU_FIELDS. */
  name: string;
  /** Without one, the side that can give the bit this value. */
  side?: 'host' | 'cpu';
  value: boolean;
}

/** The adapter's custom requests. Each family of requests may add its own to this interface. */
export interface HpiRequests {
  'hpi/state': { args: void; result: SessionState };
  'hpi/setEmulation': { args: { free?: boolean; soft?: boolean }; result: void };
  'hpi/setBit': { args: SetBitArguments; result: void };
  'hpi/reset': { args: { kind: 'hardware' | 'software' }; result: void };
}

/** Sent, at a bounded rate, when `hpi/state` may have changed. It has no body. */
export const CHANGED_EVENT = 'hpi/changed';
