// Code Composer's data file: a header, "1651 FORMAT ADDRESS PAGE LENGTH [TYPE]" in hex, then a sample a line.
import type { Endian } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { type ContentReader, type RecordFormat, type WordSize } from './content';

const Format = { hex: 1, integer: 2, long: 3, float: 4, byType: 9 };

export const dat: RecordFormat = {
  recognises: (start) => /^1651[^\S\n]+\d\s/.test(start),

  parse(reader) {
    const [headerLine = ''] = reader.lines();
    const fields = headerLine.split(/\s+/, 7).map(parseHex);
    const [magic, format, address, , length, type] = fields;
    if (magic !== 0x1651 || fields.length < 5 || fields.length > 6 || fields.some(Number.isNaN)) {
      throw reader.unexpected(headerLine, 'the header "1651 FORMAT ADDRESS PAGE LENGTH", in hex');
    }
    if (!Object.values(Format).includes(format))
      throw reader.error(`A .dat file's format is 1 to 4 or 9, not ${format}.`);
    const wordSize = format === Format.byType ? sizeByDigits(reader, type) : 4;

    reader.address = address;
    let count = 0;
    for (const sample of samples(reader)) {
      reader.putNumber(parseSample(reader, sample, format), wordSize);
      count++;
    }
    // Scripts that write such files often leave the address and the length at 0.
    if (length !== 0 && count !== length) {
      throw reader.error(
        `The file ${count < length ? 'is cut off' : 'is too long'}: it has ${count} samples, ` +
          `and its header says ${length} (${length.toString(16)} in hex).`,
      );
    }
    return reader.finish({ wordSize, addressed: address !== 0 || length !== 0 });
  },
};

function* samples(reader: ContentReader): Generator<string> {
  const lines = reader.lines();
  lines.next();
  for (const line of lines) for (const [sample] of line.matchAll(/\S+/g)) yield sample;
}

function parseHex(text: string): number {
  return /^(0x)?[\da-f]{1,9}$/i.test(text) ? parseInt(text, 16) : NaN;
}

function parseSample(reader: ContentReader, text: string, format: number): number {
  if (format === Format.float) {
    const value = Math.fround(Number(text.replace(/^([+-]?)inf$/i, '$1Infinity')));
    if (!Number.isFinite(value) && !/^[+-]?(inf|nan)/i.test(text))
      throw reader.unexpected(text, 'a 32-bit float such as -1.5e3');
    return new Uint32Array(Float32Array.of(value).buffer)[0];
  }
  const decimal = format === Format.integer || format === Format.long;
  const value = decimal ? (/^[+-]?\d{1,20}$/.test(text) ? Number(text) : NaN) : parseHex(text);
  if (Number.isNaN(value)) throw reader.unexpected(text, decimal ? 'a whole decimal number' : 'a hex number');
  return value;
}

/** The numbers of format 9's types differ between devices. Only hex samples show their size, by their digits. */
function sizeByDigits(reader: ContentReader, type: number): WordSize {
  const widths = new Set<number>();
  let couldBeDecimal = true;
  let couldBeBinary = true;
  for (const sample of samples(reader)) {
    widths.add(Number.isNaN(parseHex(sample)) ? 0 : sample.replace(/^0x/i, '').length);
    couldBeDecimal &&= /^[1-9]\d*$/.test(sample);
    couldBeBinary &&= /^[01]{8}$/.test(sample);
  }
  const [digits = 8] = widths;
  const isHex = type === 0 || !(couldBeDecimal || couldBeBinary);
  if (widths.size <= 1 && isHex && [2, 4, 8].includes(digits)) return (digits / 2) as WordSize;
  reader.line = 1;
  throw reader.error(
    'Format 9 does not say how wide these samples are. Save them in a hex style or, ' +
      "for 32-bit samples, change the header's 9 to 1 (hex), 2 (integer) or 4 (float).",
  );
}

export function datHeader(address: number, size: number): string {
  return `1651 ${Format.hex} ${address.toString(16)} 0 ${(size / 4).toString(16)}\n`;
}

/** A line for each whole word. */
export function datSamples(data: Uint8Array, endian: Endian): string {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  let text = '';
  for (let at = 0; at < data.length; at += 4) text += `${hex(view.getUint32(at, endian === 'little'))}\n`;
  return text;
}
