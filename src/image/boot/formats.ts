import { InputError } from '../../hpi/errors';
import { FORMAT_NAMES, type ImageFormat } from '../image';
import { decodeText } from '../text';
import { asciiHex } from './ascii-hex';
import { hasCArray, parseCArray } from './c-array';
import { type Content, ContentReader, type RecordFormat } from './content';
import { dat } from './dat';
import { intelHex } from './intel-hex';
import { sRecords } from './s-records';
import { tiTagged } from './ti-tagged';
import { tiTxt } from './ti-txt';

export type BootFormat = Exclude<ImageFormat, 'coff' | 'elf'>;

/** In the order in which they are tried. */
const RECORD_FORMATS: Record<Exclude<BootFormat, 'binary' | 'c-array'>, RecordFormat> = {
  'intel-hex': intelHex,
  's-records': sRecords,
  'ti-tagged': tiTagged,
  'ti-txt': tiTxt,
  'ascii-hex': asciiHex,
  dat,
};

/** Enough to see past a long licence at the top of a C file. */
const SAMPLE_BYTES = 64 * 1024;
const MOST_STRAY_LINES = 10;

export function recogniseBootFormat(bytes: Buffer, path: string): BootFormat {
  const sample = decodeText(bytes.subarray(0, SAMPLE_BYTES));
  const lines = [...new ContentReader(path, sample).lines()];
  // A damaged text file must not pass for binary, so one good line is enough.
  const format = formatOfRecords(lines);
  if (format) return format;
  if (!isText(sample)) return 'binary';
  if (hasCArray(sample)) return 'c-array';
  // Under a title or a damaged first record, the format's own reader can name the line that is wrong.
  for (let skipped = 1; skipped <= MOST_STRAY_LINES; skipped++) {
    const later = formatOfRecords(lines.slice(skipped));
    if (later) return later;
  }
  // Loading the characters of a misread hex file would be the worst outcome, so text is never taken as binary.
  throw new InputError(
    `${path} is not a program file: it is text, but in no known format (${Object.values(FORMAT_NAMES).slice(0, -1).join(', ')}). ` +
      'The setting "format" (--format) names one, or "binary" to load the characters as they are.',
  );
}

function formatOfRecords(lines: string[]): BootFormat | undefined {
  const start = `${lines.slice(0, 2).join('\n')}\n`;
  const found = Object.entries(RECORD_FORMATS).find(([, { recognises }]) => recognises(start));
  return found?.[0] as BootFormat | undefined;
}

/** A few stray control characters make damaged text, not binary. A terminal's colour codes do not count. */
function isText(sample: string): boolean {
  const count = (pattern: RegExp) => sample.length - sample.replace(pattern, '').length;
  return (
    count(/[^\P{Cc}\s\cB\cC\x80-\x9f](?!\[[\d;]*m)/gu) <= sample.length / 200 &&
    count(/[\s!-~]/g) > sample.length / 3
  );
}

export function readContent(bytes: Buffer, path: string, format: BootFormat): Content {
  if (format === 'binary') return { runs: [{ address: 0, data: bytes }], addressed: false, wordSize: 1 };
  const reader = new ContentReader(path, decodeText(bytes));
  return format === 'c-array' ? parseCArray(reader) : RECORD_FORMATS[format].parse(reader);
}
