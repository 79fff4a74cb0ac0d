import { InputError } from '../hpi/errors';
import type { Endian } from '../hpi/memory';
import type { Image } from './image';

const MAX_SYMBOLS = 1_000_000;

/** The bytes of a COFF or ELF file. Nothing is read until `slice` has found it to lie inside the file. */
export class ExecutableFile {
  readonly warnings: string[] = [];
  private readonly debugSections = new Map<string, Uint8Array>();
  private readonly view: DataView;
  /** Names may share their endings, but only a damaged table spells out many times the file's size. */
  private nameBytesLeft: number;

  constructor(
    readonly path: string,
    private readonly bytes: Buffer,
    readonly format: 'coff' | 'elf',
    readonly endian: Endian,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.nameBytesLeft = 2 ** 20 + 2 * bytes.length;
  }

  get size(): number {
    return this.bytes.length;
  }

  u8(offset: number): number {
    return this.view.getUint8(offset);
  }

  u16(offset: number): number {
    return this.view.getUint16(offset, this.endian === 'little');
  }

  u32(offset: number): number {
    return this.view.getUint32(offset, this.endian === 'little');
  }

  slice(offset: number, size: number, what: string): Buffer {
    if (offset + size <= this.size) return this.bytes.subarray(offset, offset + size);
    throw new InputError(
      `${this.path} is cut off (truncated) or damaged: ${what} runs to byte ${offset + size}, and the file has ${this.size}.`,
    );
  }

  /** The offsets of a table's entries. */
  table(offset: number, count: number, entrySize: number, what: string): number[] {
    if (count === 0) return [];
    this.slice(offset, count * entrySize, what);
    if (count > MAX_SYMBOLS) {
      throw new InputError(`${this.path}: ${what} has ${count} entries, and the limit is ${MAX_SYMBOLS}.`);
    }
    return Array.from({ length: count }, (_, index) => offset + index * entrySize);
  }

  /** The zero-terminated name at an offset in a table. It is empty where the table has no such offset. */
  name(table: Buffer, offset: number): string {
    if (offset >= table.length) return '';
    const terminator = table.indexOf(0, offset);
    const end = terminator < 0 ? table.length : terminator;
    this.nameBytesLeft -= end - offset;
    if (this.nameBytesLeft < 0) throw this.damaged('the names in its string table have no end');
    return table.toString('utf8', offset, end);
  }

  /** Keeps a section for the reader of debug information. A damaged one must not cost the program. */
  noteDebugSection(name: string, offset: number, size: number): void {
    if (!name.startsWith('.debug')) return;
    if (offset + size <= this.size) this.debugSections.set(name, this.bytes.subarray(offset, offset + size));
    else
      this.warnings.push(`Section ${name} of ${this.path} runs past the end of the file, and is left out.`);
  }

  damaged(cause: string): InputError {
    return new InputError(`${this.path} is a damaged ${this.format.toUpperCase()} file: ${cause}.`);
  }

  foreign(machine: string): InputError {
    return new InputError(
      `${this.path} is not a C6000 program: it is ${this.format === 'elf' ? 'an ELF' : 'a COFF'} file for ${machine}.`,
    );
  }

  unlinked(): InputError {
    return new InputError(`${this.path} is an object file, not a program. Link it first.`);
  }

  image(parts: Pick<Image, 'entry' | 'sections' | 'segments' | 'symbols'>): Image {
    const { path, format, endian, warnings, debugSections } = this;
    const debugSection = (name: string) => debugSections.get(name);
    return { path, format, symbolFormat: format, endian, warnings, debugSection, ...parts };
  }
}

/** TI's tools mark places with names that C cannot spell: `$C$L1`, `$bss`, `C$$EXIT`. */
export function isToolLabel(name: string): boolean {
  return name.startsWith('$') || name.includes('$$');
}
