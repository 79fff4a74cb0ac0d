import { InputError } from '../../hpi/errors';
import { FORMAT_NAMES, type ImageFormat } from '../image';
import { decodeText } from '../text';
import { asciiHex } from './ascii-hex';
import { cArray } from './c-array';
import { type Content, ContentReader, type TextFormat } from './content';
import { dat } from './dat';
import { intelHex } from './intel-hex';
import { sRecords } from './s-records';
import { tiTagged } from './ti-tagged';
import { tiTxt } from './ti-txt';

export type BootFormat = Exclude<ImageFormat, 'coff' | 'elf'>;

/** In the order in which they are tried. */
const TEXT_FORMATS: Record<Exclude<BootFormat, 'binary'>, TextFormat> = {
  'intel-hex': intelHex,
  's-records': sRecords,
  'ti-tagged': tiTagged,
  'ti-txt': tiTxt,
  'ascii-hex': asciiHex,
  dat,
  'c-array': cArray,
};

/** Enough to see past a long licence at the top of a C file. */
const SAMPLE_BYTES = 64 * 1024;

export function recogniseBootFormat(bytes: Buffer, path: string): BootFormat {
  const start = decodeText(bytes.subarray(0, SAMPLE_BYTES));
  const text = isText(start);
  for (const [format, { recognises }] of Object.entries(TEXT_FORMATS)) {
    // A damaged text file must not pass for binary, so one good line is enough. An array could be anywhere.
    if ((text || format !== 'c-array') && recognises(start)) return format as BootFormat;
  }
  if (!text) return 'binary';
  // Loading the characters of a misread hex file would be the worst outcome, so text is never taken as binary.
  throw new InputError(
    `${path} is not a program file: it is text, but in no known format (${Object.values(FORMAT_NAMES).slice(0, -1).join(', ')}). ` +
      'The setting "format" (--format) names one, or "binary" to load the characters as they are.',
  );
}

/** A few stray control characters make damaged text, not binary. */
function isText(sample: string): boolean {
  const count = (pattern: RegExp) => sample.length - sample.replace(pattern, '').length;
  return (
    count(/[^\P{Cc}\s\cB\cC\x80-\x9f]/gu) <= sample.length / 200 && count(/[\s!-~]/g) > sample.length / 3
  );
}

export function readContent(bytes: Buffer, path: string, format: BootFormat): Content {
  if (format === 'binary') return { runs: [{ address: 0, data: bytes }], addressed: false, wordSize: 1 };
  return TEXT_FORMATS[format].parse(new ContentReader(path, decodeText(bytes)));
}
