// The custom requests behind the Memory and Plots views.
import type { ArrayLayout } from './evaluation';
import type { ByteRange, Endian, Obstacle } from './memory';

/** The ways to read bytes as numbers. `q` is the number of fraction bits. */
export const NUMBER_TYPES = {
  int8: { label: 'Signed 8', size: 1, signed: true },
  int16: { label: 'Signed 16', size: 2, signed: true },
  int32: { label: 'Signed 32', size: 4, signed: true },
  int64: { label: 'Signed 64', size: 8, signed: true },
  uint8: { label: 'Unsigned 8', size: 1 },
  uint16: { label: 'Unsigned 16', size: 2 },
  uint32: { label: 'Unsigned 32', size: 4 },
  uint64: { label: 'Unsigned 64', size: 8 },
  float32: { label: 'Float 32', size: 4, float: true },
  float64: { label: 'Float 64', size: 8, float: true },
  q15: { label: 'Q15', size: 2, signed: true, q: 15 },
  q31: { label: 'Q31', size: 4, signed: true, q: 31 },
} satisfies Record<string, NumberType>;

export interface NumberType {
  label: string;
  size: number;
  signed?: boolean;
  float?: boolean;
  q?: number;
}

export type NumberTypeName = keyof typeof NUMBER_TYPES;

export interface NamedRange extends ByteRange {
  name: string;
}

/** Why bytes were not read. `blocked`: they are there, and the port could not fetch them just now. */
export interface Gap {
  kind: Obstacle['kind'] | 'blocked';
  reason: string;
}

/** Bytes in base64, or else a gap. */
export type Span = ByteRange & ({ data: string } | { gap: Gap });

export interface MemoryWindow {
  /** In address order, and covering the whole window. */
  spans: Span[];
  /** Each with its own address, which may lie before the window, and reaching no further than the window. */
  symbols: NamedRange[];
}

export interface MemoryLayout {
  endian: Endian;
  regions: (NamedRange & { reachable: boolean })[];
  sections: (NamedRange & { isCode: boolean })[];
}

export interface Place {
  address: number;
  /** That of the object there, where the expression names one. */
  size?: number;
}

export const MOST_SAMPLES = 65536;
export const MOST_CHANNELS = 16;

/** What to plot. What is left out follows from the expression's C type. */
export interface Signal {
  expression: string;
  type?: NumberTypeName;
  /** Samples in each channel. */
  count?: number;
  /** How many channels are interleaved, or `iq` for pairs of I and Q. */
  channels?: number | 'iq';
}

/** How to read an array whose C type is known. Rows that are too long to be channels follow each other. */
export function typeOfSamples({ encoding, size, count, channels }: ArrayLayout) {
  const family = { signed: 'int', unsigned: 'uint', float: 'float' }[encoding];
  const lanes = channels > MOST_CHANNELS ? 1 : channels;
  return { type: `${family}${8 * size}` as NumberTypeName, channels: lanes, count: count && count / lanes };
}

export interface Samples extends Required<Pick<Signal, 'count' | 'channels'>> {
  kind: 'samples';
  address: number;
  /** The name of the samples' type. */
  type: string;
  /** Base64 of 64-bit floats in little-endian order, which unlike JSON keeps NaN and the infinities. */
  values: string;
  /** Why there are fewer samples than were asked for. */
  note?: string;
}

export type SignalReading = Samples | { kind: 'scalar'; value: string } | { kind: 'error'; error: string };

/** Sent, at a bounded rate, while a flow writes. It may do so while the DSP thread is stopped. It has no body. */
export const FLOW_WROTE_EVENT = 'hpi/flowWrote';

declare module './requests' {
  interface HpiRequests {
    'hpi/memoryLayout': { args: void; result: MemoryLayout };
    'hpi/memoryWindow': { args: ByteRange; result: MemoryWindow };
    'hpi/locate': { args: { expression: string; frameId?: number }; result: Place };
    /** Finds the first match that starts in the range, or the last. The bytes are in base64. */
    'hpi/searchMemory': {
      args: ByteRange & { bytes: string; alignment?: number; backwards?: boolean };
      result: { address?: number };
    };
    'hpi/readSignals': { args: { signals: Signal[] }; result: { readings: SignalReading[] } };
  }
}
