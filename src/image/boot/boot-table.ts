// The boot table of H-85: the entry address; a byte count, a destination and data for each section; a count of 0.
import type { Endian } from '../../hpi/memory';
import { ADDRESS_SPACE } from '../../hpi/numbers';
import type { Run } from './content';

export interface TableSection {
  address: number;
  size: number;
  /** Whole words in the table's order, padding included. Shorter in a table that is cut off. */
  words: Buffer;
}

export interface BootTable {
  order: Endian;
  entry: number;
  sections: TableSection[];
  /** The offset after the closing count. Undefined where the bytes end first. */
  end: number | undefined;
}

/** Reads bytes as a table, however little they look like one. It stops after `maxSections`. */
export function walkTable(bytes: Buffer, offset: number, order: Endian, maxSections: number): BootTable {
  const word = (at: number) => (order === 'little' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  const entry = offset + 4 <= bytes.length ? word(offset) : 0;
  const sections: TableSection[] = [];
  for (let at = offset + 4; at + 4 <= bytes.length && sections.length <= maxSections;) {
    const size = word(at);
    if (size === 0) return { order, entry, sections, end: at + 4 };
    if (at + 8 > bytes.length) break;
    const next = at + 8 + Math.ceil(size / 4) * 4;
    sections.push({ address: word(at + 4), size, words: bytes.subarray(at + 8, next) });
    at = next;
  }
  return { order, entry, sections, end: undefined };
}

const FETCH_PACKET = 32;
const SMALL_NUMBER = 0x1000;

/** The best sign of a real table. Lists of small numbers, such as 0, 4, 0, meet it by chance and do not count. */
export function loadsItsEntry({ entry, sections }: BootTable): boolean {
  return (
    entry % 4 === 0 &&
    sections.every(({ address, size }) => address + size <= ADDRESS_SPACE) &&
    sections.some(
      ({ address, size }) =>
        address <= entry && entry < address + size && (size >= FETCH_PACKET || entry >= SMALL_NUMBER),
    )
  );
}

/** Whether a table with no end began as a linker's would, and so is cut off rather than something else. */
export function beginsLikeTable(table: BootTable): boolean {
  const plausible = table.sections.every(({ address, size }) => address % 4 === 0 && size < 2 ** 24);
  return plausible && table.entry % FETCH_PACKET === 0 && table.entry >= SMALL_NUMBER && loadsItsEntry(table);
}

/** The table holds 32-bit values, so their bytes go to memory in the DSP's order, whatever the table's is. */
export function sectionBytes({ address, size, words }: TableSection, order: Endian, endian: Endian): Run {
  return { address, data: (order === endian ? words : Buffer.from(words).swap32()).subarray(0, size) };
}

/** A last word that is not full shows which of its ends is padding, where the other end is not blank too. */
export function endianByPadding({ sections, order }: BootTable): Endian | undefined {
  const fits = (endian: Endian) =>
    sections.every(({ size, words }) => {
      const last = Buffer.from(words.subarray(-4));
      const padding = (order === endian ? last : last.reverse()).subarray(size % 4 || 4);
      return padding.every((byte) => byte === 0) || padding.every((byte) => byte === 0xff);
    });
  const [little, big] = [fits('little'), fits('big')];
  return little === big ? undefined : little ? 'little' : 'big';
}
