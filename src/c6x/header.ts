/** The last word of a fetch packet that holds compact instructions says how to read the other seven. */
export interface Header {
  /** A bit for each word that holds two compact instructions. */
  layout: number;
  /** A bit for each halfword: that instruction runs in parallel with the next. */
  parallelBits: number;
  /** Four empty cycles follow each load. */
  protectedLoads: boolean;
  /** Three-bit register fields name registers 16 to 23. */
  highRegisters: boolean;
  /** What compact loads and stores move, by their size bit. */
  primarySize: 'W' | 'DW';
  secondarySize: string;
  /** Some compact opcodes of the S unit are branches. */
  branches: boolean;
  /** Some compact opcodes are their saturating twins. */
  saturating: boolean;
}

const SECONDARY_SIZES = ['BU', 'B', 'HU', 'H', 'W', 'B', 'NW', 'H'];

export function parseHeader(word: number): Header | undefined {
  if (word >>> 28 !== 0xe) return undefined;
  const isSet = (bit: number) => ((word >> bit) & 1) === 1;
  return {
    layout: (word >> 21) & 0x7f,
    parallelBits: word & 0x3fff,
    protectedLoads: isSet(20),
    highRegisters: isSet(19),
    primarySize: isSet(18) ? 'DW' : 'W',
    secondarySize: SECONDARY_SIZES[(word >> 16) & 7],
    branches: isSet(15),
    saturating: isSet(14),
  };
}

/** Whether a header has what a compact form asks for: `sat`, `nosat`, `br`, `nobr`, or a size as in `1DW` or `2BU`. */
export function headerHas(header: Header, need: string): boolean {
  return (
    need === (header.saturating ? 'sat' : 'nosat') ||
    need === (header.branches ? 'br' : 'nobr') ||
    need === `1${header.primarySize}` ||
    need === `2${header.secondarySize}`
  );
}
