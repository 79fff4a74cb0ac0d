import type { Header } from '../header';
import type { Side } from '../registers';

/** The bits of each field, most significant first. */
export type Layout = Readonly<Partial<Record<string, readonly number[]>>>;

function span(lowest: number, width: number): number[] {
  return Array.from({ length: width }, (_, index) => lowest + width - 1 - index);
}

/** Every 32-bit instruction takes its fields from these. */
export const WIDE_LAYOUT: Layout = {
  c: span(28, 4), // condition
  s: span(1, 1), // side
  x: span(12, 1), // cross path
  a: span(13, 5), // first source
  b: span(18, 5), // second source, or base register
  d: span(23, 5), // destination
  e: span(8, 5), // a bit field's second constant
  k: span(7, 16), // constant
  m: span(9, 4), // addressing mode
  y: span(7, 1), // the side of a base register, or B14 against B15
  w: span(8, 15), // offset from B14 or B15
  j: span(7, 21), // displacements, longest first
  l: span(16, 12),
  g: span(13, 10),
  h: span(16, 7),
  n: span(13, 3), // empty cycles after a branch
  i: span(13, 4), // NOP's count
  f: span(22, 6), // SPKERNEL's delay
  u: span(18, 8), // SPMASK's units
};

export function compactLayout(pattern: string): Layout {
  const bitsOf = (letter: string) => span(0, 16).filter((bit) => pattern[15 - bit] === letter);
  const letters = pattern.match(/[a-z]/g) ?? [];
  return Object.fromEntries(
    letters.map((letter) => [letter, [...bitsOf(letter.toUpperCase()), ...bitsOf(letter)]]),
  );
}

/** An opcode, read by the layout of the form that it matches. */
export class Fields {
  readonly side: Side;

  constructor(
    private readonly opcode: number,
    private readonly layout: Layout,
    readonly isCompact: boolean,
    readonly fetchPacket: number,
    readonly header: Header | undefined,
  ) {
    // A compact form with no side field has its one side in the same bit.
    this.side = (isCompact ? opcode & 1 : this.unsigned('s')) as Side;
  }

  width(letter: string): number {
    return this.layout[letter]?.length ?? 0;
  }

  /** 0 if the form has no such field. */
  unsigned(letter: string): number {
    let value = 0;
    for (const bit of this.layout[letter] ?? []) value = (value << 1) | ((this.opcode >>> bit) & 1);
    return value;
  }

  signed(letter: string): number {
    const unused = 32 - this.width(letter);
    return (this.unsigned(letter) << unused) >> unused;
  }

  /** Where the header moves the registers that a short field names. */
  get registerSet(): number {
    return this.isCompact && this.header?.highRegisters ? 16 : 0;
  }
}
