import type { Endian } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';

/** Debug information that cannot be read. The message is a clause, such as `.debug_info ends early`. */
export class DwarfError extends Error {}

export class Section {
  readonly bytes: Buffer;
  readonly view: DataView;

  constructor(
    readonly name: string,
    bytes: Uint8Array,
    readonly endian: Endian,
  ) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get size(): number {
    return this.bytes.length;
  }

  at(offset: number, end = this.size): Cursor {
    return new Cursor(this, offset, Math.min(end, this.size));
  }
}

/** Ten bytes hold 64 bits. */
const MAX_LEB_BYTES = 10;

/** Reads forwards through part of a section, and never past its end. */
export class Cursor {
  constructor(
    readonly section: Section,
    public offset: number,
    readonly end: number,
  ) {}

  get done(): boolean {
    return this.offset >= this.end;
  }

  damaged(what: string): DwarfError {
    return new DwarfError(`${this.section.name} has ${what} near offset ${hex(this.offset, 1)}`);
  }

  /** Moves on, and returns the offset of the first byte passed. */
  skip(count: number): number {
    const start = this.offset;
    if (start < 0 || count < 0 || start + count > this.end)
      throw this.damaged('a record that runs past its end');
    this.offset += count;
    return start;
  }

  u8(): number {
    return this.section.bytes[this.skip(1)];
  }

  /** Exact up to 2^53, which is enough for every offset, size and address. */
  unsigned(size: number): number {
    const { view, endian } = this.section;
    if (size === 1) return this.u8();
    if (size === 2) return view.getUint16(this.skip(2), endian === 'little');
    if (size === 4) return view.getUint32(this.skip(4), endian === 'little');
    return Number(this.big(size));
  }

  signed(size: number): number {
    return Number(BigInt.asIntN(8 * size, this.big(size)));
  }

  big(size: number): bigint {
    return toUnsigned(this.bytes(size), this.section.endian);
  }

  uleb(): number {
    let value = 0;
    for (let count = 0, weight = 1; count < MAX_LEB_BYTES; count++, weight *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    throw this.damaged('a number with no end');
  }

  sleb(): number {
    return Number(this.bigLeb(true));
  }

  bigLeb(signed: boolean): bigint {
    let value = 0n;
    for (let count = 0; count < MAX_LEB_BYTES; count++) {
      const byte = this.u8();
      value |= BigInt(byte & 0x7f) << BigInt(7 * count);
      if (byte < 0x80) return signed ? BigInt.asIntN(7 * (count + 1), value) : value;
    }
    throw this.damaged('a number with no end');
  }

  bytes(count: number): Uint8Array {
    return this.section.bytes.subarray(this.skip(count), this.offset);
  }

  /** A cursor over the next bytes, which this one passes. */
  slice(count: number): Cursor {
    return new Cursor(this.section, this.skip(count), this.offset);
  }

  copy(): Cursor {
    return new Cursor(this.section, this.offset, this.end);
  }

  skipString(): void {
    while (this.u8() !== 0);
  }

  string(): string {
    const start = this.offset;
    this.skipString();
    const text = this.section.bytes.toString('utf8', start, this.offset - 1);
    // TI's tools on Windows record paths in the system's code page, which is not UTF-8.
    return text.includes('\ufffd') ? this.section.bytes.toString('latin1', start, this.offset - 1) : text;
  }

  /** The length that opens a unit, a line program or a frame record. It also tells the size of offsets. */
  initialLength(): { length: number; offsetSize: 4 | 8 } {
    const length = this.unsigned(4);
    return length === 0xffff_ffff ? { length: this.unsigned(8), offsetSize: 8 } : { length, offsetSize: 4 };
  }
}

export function toUnsigned(bytes: Uint8Array, endian: Endian): bigint {
  const append = (value: bigint, byte: number) => (value << 8n) | BigInt(byte);
  return endian === 'big' ? bytes.reduce(append, 0n) : bytes.reduceRight(append, 0n);
}
