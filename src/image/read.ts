import { InputError } from '../hpi/errors';
import { MAX_IMAGE_BYTES } from '../hpi/limits';
import { hex } from '../hpi/numbers';
import { parseBootFile } from './boot/boot-image';
import { recogniseBootFormat } from './boot/formats';
import { isCoff, isCoffProgram, parseCoff } from './coff';
import { isElf, isElfProgram, parseElf } from './elf';
import { readBytes } from './files';
import { FORMAT_NAMES, type Image, type ImageOptions } from './image';
import { requireLoadable } from './segments';

/** Files that are often picked by mistake, by their first bytes. */
const FOREIGN_FILES = [
  ['!<arch>\n', 'a library'],
  ['MZ\x90\0', 'a Windows program'],
  ['\xcf\xfa\xed\xfe', 'a macOS program'],
  ['PK\x03\x04', 'a zip archive'],
  ['\x1f\x8b\x08', 'a gzip archive'],
  ['\x89PNG', 'a picture'],
  ['%PDF-', 'a PDF document'],
  ['TIPA', 'an AIS boot script, for other boot modes than HPI'],
  ['version https://git-lfs', 'a Git LFS pointer, whose file has not been fetched'],
];

/** Reads a program file of any format, which it knows by content. Throws an InputError that names the cause. */
export function readImage(path: string, options: ImageOptions = {}): Image {
  return parseImage(readImageBytes(path), path, options);
}

export function readImageBytes(path: string): Buffer {
  return readBytes(path, { noun: 'image', maxBytes: MAX_IMAGE_BYTES });
}

export function parseImage(content: Uint8Array, path: string, options: ImageOptions = {}): Image {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const donor = options.symbols === undefined ? undefined : readSymbolFile(options.symbols, options);
  const entry = donor ? resolveEntry(options.entry, donor) : options.entry;
  const own = parseOwn(bytes, path, { ...options, entry, endian: options.endian ?? donor?.endian });
  requireLoadable(own);
  const image = donor ? withSymbolsOf(own, donor) : own;
  return { ...image, entry: resolveEntry(entry, image) ?? image.entry };
}

/** Whether a file with these first 64 bytes is a linked COFF or ELF program for the C6000. */
export function isExecutable(start: Uint8Array): boolean {
  const bytes = Buffer.from(start);
  return isElfProgram(bytes) || isCoffProgram(bytes);
}

function parseOwn(bytes: Buffer, path: string, options: ImageOptions): Image {
  if (bytes.length === 0) throw new InputError(`${path} is empty.`);
  const executable = isElf(bytes) ? 'elf' : isCoff(bytes) ? 'coff' : undefined;
  const format = options.format ?? executable ?? recogniseOther(bytes, path, options);
  if (format !== 'elf' && format !== 'coff') return parseBootFile(bytes, path, format, options);

  if (format !== executable)
    throw new InputError(`${path} is not ${FORMAT_NAMES[format]}, as the setting "format" says.`);
  const image = format === 'elf' ? parseElf(bytes, path) : parseCoff(bytes, path);
  if (options.endian && image.endian !== options.endian) {
    const source = options.symbols ? `"endian" or "symbols"` : '"endian"';
    throw new InputError(
      `${path} is ${image.endian}-endian, and the setting ${source} says ${options.endian}-endian.`,
    );
  }
  if (options.address !== undefined) {
    throw new InputError(
      `${path} is linked for addresses of its own. Leave out the setting "address", or set "format" to "binary" to load the file's bytes as they are.`,
    );
  }
  if (options.bootTable !== undefined && options.bootTable !== false) {
    throw new InputError(`${path} is an executable, not a boot table. Leave out the setting "bootTable".`);
  }
  return image;
}

function recogniseOther(bytes: Buffer, path: string, options: ImageOptions) {
  const start = bytes.toString('latin1', 0, 32);
  const foreign = FOREIGN_FILES.find(([mark]) => start.startsWith(mark));
  if (foreign && options.address === undefined)
    throw new InputError(`${path} is not a C6000 program: it is ${foreign[1]}.`);
  return recogniseBootFormat(bytes, path);
}

function readSymbolFile(path: string, { endian }: ImageOptions): Image {
  const bytes = readImageBytes(path);
  if (isElf(bytes) || isCoff(bytes)) return parseOwn(bytes, path, { endian });
  throw new InputError(`The setting "symbols" needs a COFF or ELF executable, and ${path} is neither.`);
}

function withSymbolsOf(image: Image, donor: Image): Image {
  const warnings = [...image.warnings, ...donor.warnings];
  const differs = firstDifferenceInCode(image, donor);
  if (differs !== undefined) {
    warnings.push(
      `${image.path} and ${donor.path} have different code at ${hex(differs)}, so the symbols may be from another build.`,
    );
  }
  const { symbols, symbolFormat, debugSection } = donor;
  return { ...image, symbols, symbolFormat, debugSection, warnings, entry: image.entry ?? donor.entry };
}

function firstDifferenceInCode(image: Image, donor: Image): number | undefined {
  for (const code of donor.segments.filter(({ isCode }) => isCode).slice(0, 100)) {
    for (const { address, data } of image.segments) {
      const end = Math.min(address + data.length, code.address + code.data.length);
      for (let at = Math.max(address, code.address); at < end; at++) {
        if (data[at - address] !== code.data[at - code.address]) return at;
      }
    }
  }
  return undefined;
}

function resolveEntry(entry: ImageOptions['entry'], { symbols, path }: Image): number | undefined {
  if (typeof entry !== 'string') return entry;
  const symbol = symbols.find(({ name }) => name === entry) ?? symbols.find(({ cName }) => cName === entry);
  if (symbol) return symbol.address;
  const hint =
    symbols.length === 0 ? ' Give an address, or set "symbols" to an executable that has the name.' : '';
  throw new InputError(`The setting "entry" names "${entry}", which is not a symbol of ${path}.${hint}`);
}
