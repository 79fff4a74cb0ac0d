import { InputError } from '../../hpi/errors';
import type { Endian } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { FORMAT_NAMES, type Image, type ImageOptions } from '../image';
import { requireFewSegments } from '../segments';
import { endianByPadding, sectionBytes } from './boot-table';
import type { Content, Run } from './content';
import { findLaterTable, findTable, type FoundTable } from './find-table';
import { type BootFormat, readContent } from './formats';

type Unpacked = Pick<Image, 'entry' | 'endian' | 'warnings' | 'bootTable'> & { runs: Run[] };

export function parseBootFile(bytes: Buffer, path: string, format: BootFormat, options: ImageOptions): Image {
  const content = readContent(bytes, path, format);
  if (!content.runs.some(({ data }) => data.length > 0)) throw new InputError(`${path} holds no data.`);
  const table = findTable(content, path, options);
  const { runs, ...unpacked } = table
    ? unpackTable(table, path, options)
    : placeBytes(content, path, format, options);
  requireFewSegments(runs.length, path);

  const entry = typeof options.entry === 'number' ? options.entry : unpacked.entry;
  const segments = runs.map((run, index) => ({
    name: `${table ? 'section' : 'block'} ${index + 1}`,
    ...run,
    isCode: entry !== undefined && holds(run, entry),
  }));
  const sections = segments.map(({ data, ...segment }) => ({
    ...segment,
    runAddress: segment.address,
    size: data.length,
    loaded: true,
    allocated: true,
  }));
  return {
    path,
    format,
    ...unpacked,
    sections,
    segments,
    symbols: [],
    symbolFormat: undefined,
    debugSection: () => undefined,
  };
}

function holds({ address, data }: Run, inner: number): boolean {
  return address <= inner && inner < address + data.length;
}

function unpackTable(table: FoundTable, path: string, options: ImageOptions): Unpacked {
  if (options.address !== undefined) {
    throw new InputError(
      `${path} is a boot table, which has addresses of its own. Leave out the setting "address".`,
    );
  }
  const warnings = table.doubts.map((doubt) => `${path} is read as a boot table, though ${doubt}.`);
  // Little-endian programs are commonly shipped in big-endian tables (H-86), so the table's order proves nothing.
  const endian = options.endian ?? endianByPadding(table);
  if (!options.endian && (endian === 'big' || (!endian && table.order === 'big'))) {
    warnings.push(
      `${path} could be for a DSP of either byte order, and is unpacked for a ${endian ?? 'little'}-endian one. ` +
        'The setting "endian" (--endian) decides.',
    );
  }
  return {
    runs: table.sections.map((section) => sectionBytes(section, table.order, endian ?? 'little')),
    entry: table.entry,
    endian,
    warnings,
    bootTable: { order: table.order, offset: typeof options.bootTable === 'number' ? options.bootTable : 0 },
  };
}

function placeBytes(content: Content, path: string, format: BootFormat, options: ImageOptions): Unpacked {
  const laterTable =
    options.bootTable === undefined && options.address === undefined ? findLaterTable(content) : undefined;
  const setting = laterTable === undefined ? '' : `"bootTable" (--boot-table) to ${hex(laterTable, 1)}`;
  if (!content.addressed && options.address === undefined) throw noAddress(content, path, format, setting);

  const shift = options.address === undefined ? 0 : options.address - content.runs[0].address;
  const entryMoves = content.runs.some((run) => content.entry !== undefined && holds(run, content.entry));
  return {
    runs: content.runs.map((run) => ({
      address: run.address + shift,
      data: inDspOrder(run, content, path, options),
    })),
    entry: entryMoves ? content.entry! + shift : content.entry,
    endian: options.endian,
    warnings: setting
      ? [
          `${path} is loaded as it is, and has a boot table inside. To load the table's program, set ${setting}.`,
        ]
      : [],
  };
}

function noAddress({ runs }: Content, path: string, format: BootFormat, tableSetting: string): InputError {
  const plain = 'set "address" (--address) to load its bytes as they are';
  if (tableSetting) {
    return new InputError(
      `${path} could be a flash image, or the boot table inside it. Set ${tableSetting} to load the table's program, or ${plain}.`,
    );
  }
  if (format !== 'binary')
    return new InputError(
      `${path} (${FORMAT_NAMES[format]}) is not a boot table, and gives no address. To go on, ${plain}.`,
    );
  if (runs[0].data.every((byte) => byte === 0xff)) {
    return new InputError(
      `${path} is not a program: every byte is 0xFF, as in erased flash. You can ${plain}.`,
    );
  }
  return new InputError(
    `${path} is not a program that can be recognised: it is not COFF, ELF or a boot table, and gives no address. If it is a raw image, ${plain}.`,
  );
}

function inDspOrder(
  { address, data }: Run,
  { wordSize }: Content,
  path: string,
  options: ImageOptions,
): Buffer {
  const endian: Endian = options.endian ?? 'little';
  if (wordSize > 1) return endian === 'big' ? data : wordSize === 2 ? data.swap16() : data.swap32();
  if ((options.order ?? endian) === endian) return data;
  if (address % 4 === 0 && data.length % 4 === 0) return Buffer.from(data).swap32();
  throw new InputError(
    `The setting "order" swaps whole words, and ${path} has ${data.length} bytes at ${hex(address)}.`,
  );
}
