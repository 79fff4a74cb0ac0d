import type { Endian } from '../hpi/memory';

export const FORMAT_NAMES = {
  coff: 'TI COFF2',
  elf: 'ELF',
  'intel-hex': 'Intel hex',
  's-records': 'Motorola S-records',
  'ti-tagged': 'TI-Tagged',
  'ti-txt': 'TI-TXT',
  'ascii-hex': 'ASCII-hex',
  'c-array': 'C array',
  dat: 'Code Composer .dat',
  binary: 'raw binary',
} as const;

export type ImageFormat = keyof typeof FORMAT_NAMES;

export interface Section {
  name: string;
  /** Where a loader puts the section. */
  address: number;
  /** Where the program uses it. It differs from `address` where the program copies the section itself. */
  runAddress: number;
  size: number;
  /** Whether a loader writes it. */
  loaded: boolean;
  /** Whether it takes up DSP memory: true of .bss, false of debug information and COPY sections. */
  allocated: boolean;
  isCode: boolean;
}

/** Bytes that a loader writes. */
export interface Segment {
  name: string;
  address: number;
  /** In the order of DSP memory. Never empty. */
  data: Uint8Array;
  /** In a boot file, which does not say, this is true of the segment that holds the entry point. */
  isCode: boolean;
}

/**
 * - `label`: a place with no type, such as the compiler's `$C$L1` or the linker's `__STACK_END`.
 * - `absolute`: a number that belongs to no section, such as `__STACK_SIZE`.
 */
export type SymbolKind = 'function' | 'object' | 'label' | 'absolute';

export interface ImageSymbol {
  /** As the file and the linker's map spell it. */
  name: string;
  /** As C spells it: COFF puts an underscore in front. */
  cName: string;
  /** The run address. */
  address: number;
  /** 0 where the file does not say, as in COFF. */
  size: number;
  kind: SymbolKind;
  global: boolean;
}

/** A program, from an executable or from a boot file. */
export interface Image {
  path: string;
  format: ImageFormat;
  /** Present where the file's bytes are a boot table (H-85). `order` is that of its words (H-86). */
  bootTable?: { order: Endian; offset: number };
  /** The DSP's byte order. Undefined where neither the file nor a setting says. */
  endian: Endian | undefined;
  entry: number | undefined;
  sections: readonly Section[];
  /** Exactly what a loader writes, in order, applied .cinit records included. */
  segments: readonly Segment[];
  /** Defined symbols only, without the names of source files and sections. */
  symbols: readonly ImageSymbol[];
  /** The bytes of a section such as `.debug_info`, without a copy. */
  debugSection: (name: string) => Uint8Array | undefined;
  /** The format of the file that the symbols came from, which decides the ABI. */
  symbolFormat: 'coff' | 'elf' | undefined;
  /** Whole sentences for the user, about what was assumed or left out. */
  warnings: readonly string[];
}

/** The settings that say what a file cannot. Each is a launch attribute and a flag. */
export interface ImageOptions {
  /** Overrides recognition by content. */
  format?: ImageFormat;
  /** The DSP's byte order. It is an error for an executable to have the other one. */
  endian?: Endian;
  /** Where to load a boot file's first byte. */
  address?: number;
  /** An address, or the name of a symbol. It overrides the file's own entry point. */
  entry?: number | string;
  /** The path of an executable that gives the symbols and debug information. */
  symbols?: string;
  /** Whether a boot file's bytes are a boot table, or the offset at which the table starts. */
  bootTable?: boolean | number;
  /** The order of the bytes in a boot file's 32-bit words. */
  order?: Endian;
}

/** `ELF`, or `boot table in ASCII-hex, with big-endian words`. */
export function describeFormat({ format, bootTable }: Image): string {
  const name = FORMAT_NAMES[format];
  return bootTable ? `boot table in ${name}, with ${bootTable.order}-endian words` : name;
}

export function loadedBytes(image: Image): number {
  return image.segments.reduce((total, { data }) => total + data.length, 0);
}
