import type { ByteRange, Endian } from './memory';

export const SAVE_FORMATS = ['binary', 'intel-hex', 'dat'] as const;
export type SaveFormat = (typeof SAVE_FORMATS)[number];

export interface RangeArguments {
  /** An address, a symbol or an expression. */
  memoryReference: string;
  /** In bytes: a number or an expression. */
  count: number | string;
}

/** A file, and how to read it. The last three are the settings of a program file. */
export interface FileArguments {
  path: string;
  /** Where its first byte goes, in place of the file's own addresses. */
  memoryReference?: string;
  format?: string;
  bootTable?: boolean | number;
  order?: Endian;
}

/** One way to read a file, for the user to choose. */
export interface Reading {
  label: string;
  detail: string;
  /** How many bytes it would put in memory. */
  bytes: number;
  needsAddress: boolean;
  args: FileArguments;
}

/** A stretch of memory that differs from a file. */
export interface Difference extends ByteRange {
  section: string;
  /** Such as `buffer+0x10`. */
  symbol?: string;
  /** The first bytes of each side, in hex. */
  expected: string;
  actual: string;
}

export interface Comparison {
  path: string;
  comparedBytes: number;
  differingBytes: number;
  /** The first ones, in address order. `omitted` counts the rest. */
  differences: Difference[];
  omitted: number;
  /** What could not be compared, and why. */
  unreadable: (ByteRange & { reason: string })[];
}

export interface Written {
  bytes: number;
  /** Where the first byte went. */
  address: number;
  warnings: string[];
}

declare module './requests' {
  interface HpiRequests {
    'hpi/saveMemory': { args: RangeArguments & { path: string; format: SaveFormat }; result: ByteRange };
    'hpi/fillMemory': {
      args: RangeArguments & { value: number | string; unit?: 1 | 2 | 4 };
      result: Written;
    };
    'hpi/fileReadings': { args: { path: string }; result: { readings: Reading[] } };
    'hpi/loadMemory': { args: FileArguments; result: Written };
    /** Without a path, memory is compared with the program. */
    'hpi/compareMemory': { args: Partial<FileArguments>; result: Comparison };
  }
}
