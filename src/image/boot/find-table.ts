// Decides whether a boot file's bytes are a boot table. Nothing marks one, so a doubt goes to the user.
import { InputError } from '../../hpi/errors';
import type { Endian } from '../../hpi/memory';
import { hex, plural } from '../../hpi/numbers';
import type { ImageOptions } from '../image';
import { MAX_SEGMENTS } from '../segments';
import { beginsLikeTable, type BootTable, loadsItsEntry, walkTable } from './boot-table';
import type { Content } from './content';

export interface FoundTable extends BootTable {
  /** What is unusual about it, each as the end of a sentence. */
  doubts: string[];
}

const ORDERS: readonly Endian[] = ['little', 'big'];
const SEARCHED_BYTES = 64 * 1024;
const SEARCHED_SECTIONS = 64;

export function findTable(content: Content, path: string, options: ImageOptions): FoundTable | undefined {
  const { bootTable, address } = options;
  if (bootTable === false) return undefined;
  const offset = typeof bootTable === 'number' ? bootTable : 0;
  const readings = (options.order ? [options.order] : ORDERS).map((order) => readAt(content, offset, order));
  const whole = readings.filter(({ end, sections }) => end !== undefined && sections.length > 0);
  const likely = whole.filter((table) => bootTable !== undefined || isLikely(table, content));
  const best = likely.filter(({ doubts }) => likely.every((other) => doubts.length <= other.doubts.length));
  const table = best.at(0);

  if (bootTable === undefined) {
    // Giving an address asks for plain bytes, and only a faultless table puts that in doubt.
    if (address !== undefined && table?.doubts.length !== 0) return undefined;
    if (table && (address !== undefined || (content.addressed && table.doubts.length > 0))) {
      const but = table.doubts.length > 0 ? ` (though ${table.doubts[0]})` : '';
      throw new InputError(
        `${path} could be a boot table${but}, or plain bytes for ${hex(address ?? content.runs[0].address)}. ` +
          'Set "bootTable" (--boot-table) to true or false.',
      );
    }
    if (!table && readings.some((reading) => reading.end === undefined && beginsLikeTable(reading))) {
      throw new InputError(
        `${path} starts like a boot table, but is cut off before the table's end. ` +
          'If it is plain bytes, set "bootTable" (--boot-table) to false.',
      );
    }
  } else if (!table) {
    const orders = options.order ? `with ${options.order}-endian words` : 'in either byte order';
    throw new InputError(
      `${path} has no whole boot table at offset ${hex(offset, 1)}, ${orders}: it is cut off, or not a table.`,
    );
  }
  if (best.length > 1) {
    throw new InputError(
      `${path} reads as a boot table in both byte orders. Set "order" (--order) to little or big.`,
    );
  }
  return table;
}

/** A flash image has a second-stage loader first, and its table further on. Gives that table's offset. */
export function findLaterTable(content: Content): number | undefined {
  for (const { address, data } of content.runs.slice(0, 2)) {
    const blankFrom = startOfFill(data);
    for (let at = 0; at < Math.min(blankFrom, SEARCHED_BYTES); at += 4) {
      for (const order of ORDERS) {
        // Most offsets fail here, before anything is allocated.
        if (
          at + 8 > data.length ||
          (order === 'little' ? data.readUInt32LE(at + 4) : data.readUInt32BE(at + 4)) > data.length
        )
          continue;
        const table = walkTable(data, at, order, SEARCHED_SECTIONS);
        if (table.end !== undefined && table.end >= blankFrom && beginsLikeTable(table))
          return address - content.runs[0].address + at;
      }
    }
  }
  return undefined;
}

function readAt({ runs, wordSize }: Content, offset: number, order: Endian): FoundTable {
  const start = runs[0].address + offset;
  const run = runs.findLast(({ address }) => address <= start) ?? runs[0];
  // In an array of halfwords, `order` says which half of a word comes first.
  const bytes = wordSize === 2 && order === 'little' ? Buffer.from(run.data).swap16() : run.data;
  const table = walkTable(bytes, start - run.address, order, MAX_SEGMENTS);

  const doubts: string[] = [];
  if (table.end === undefined || table.sections.length === 0) return { ...table, doubts };
  if (!loadsItsEntry(table)) doubts.push(`its entry point, ${hex(table.entry)}, is in none of its sections`);
  const later = runs
    .filter(({ address }) => address > start)
    .reduce((total, { data }) => total + data.length, 0);
  const extra = later + Math.max(0, startOfFill(bytes) - table.end);
  if (extra > 0) doubts.push(`its end is followed by ${plural(extra, 'byte')} of something else`);
  return { ...table, doubts };
}

/** Zeros are common after any data, so a table that does not load its entry point must end with its bytes. */
function isLikely(table: FoundTable, { runs }: Content): boolean {
  if (loadsItsEntry(table)) return true;
  return table.doubts.length === 1 && runs[0].data.at(table.end!) !== 0;
}

/** Where the zeros or the erased flash at the end begin. */
function startOfFill(bytes: Buffer): number {
  let end = bytes.length;
  while (end > 0 && (bytes[end - 1] === 0 || bytes[end - 1] === 0xff)) end--;
  return end;
}
