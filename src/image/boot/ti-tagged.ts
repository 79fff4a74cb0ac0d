import { type ContentReader, sumOf, type RecordFormat } from './content';

/** The characters in a field, its tag included. A `K` field gives its own size. */
const FIELD_SIZES: Record<string, number | undefined> = {
  '0': 13,
  '7': 5,
  '8': 5,
  '9': 5,
  B: 5,
  '*': 3,
  F: 1,
  ':': 1,
};
const LOWER_CASE_STEP = 0x20;

export const tiTagged: RecordFormat = {
  recognises: (start) =>
    /^(K[\da-f]{4}|(0[\da-f]{4}.{8})?(9[\da-f]{4}[B*]|B[\da-f]{4}[B*78])[\da-f]{2})/i.test(start),

  parse(reader) {
    let ended = false;
    const checksum = new Checksum();
    for (const line of reader.lines()) {
      for (let at = 0; at < line.length;) {
        const field = fieldAt(reader, line, at);
        const tag = field[0].toUpperCase();
        at += field.length;
        ended = tag === ':';
        if (tag === '7') checksum.check(reader, reader.hexBytes(field.slice(1)).readUInt16BE());
        else if (tag === 'F' || ended) checksum.reset();
        else checksum.add(field, tag === 'K' || tag === '0');

        if (tag === '9') reader.address = reader.hexBytes(field.slice(1)).readUInt16BE();
        else if (tag === 'B' || tag === '*') reader.put(reader.hexBytes(field.slice(1)));
      }
    }
    if (!ended) throw reader.cutOff('its last line, ":"');
    return reader.finish();
  },
};

function fieldAt(reader: ContentReader, line: string, at: number): string {
  const tag = line[at].toUpperCase();
  const size = tag === 'K' ? Math.max(5, parseInt(line.slice(at + 1, at + 5), 16)) : FIELD_SIZES[tag];
  if (!size) throw reader.unexpected(line.slice(at), 'a TI-Tagged field');
  if (at + size > line.length) throw reader.error(`The line is cut off inside a "${tag}" field.`);
  return line.slice(at, at + size);
}

/** The checksum adds up characters, and must still hold for a file whose letter case has been changed. */
class Checksum {
  private asWritten = 0;
  private inUpperCase = 0;
  /** Letters in the file's title, whose first case cannot be known. */
  private titleLetters = 0;

  reset(): void {
    this.asWritten = this.inUpperCase = this.titleLetters = 0;
  }

  add(field: string, isTitle: boolean): void {
    this.asWritten += sumOf(Buffer.from(field, 'latin1'));
    this.inUpperCase += sumOf(Buffer.from(field.toUpperCase(), 'latin1'));
    if (isTitle) this.titleLetters += field.slice(5).replace(/[^a-z]/gi, '').length;
  }

  check(reader: ContentReader, written: number): void {
    this.add('7', false);
    const lowered = ((-written - this.inUpperCase) & 0xffff) / LOWER_CASE_STEP;
    if (Number.isInteger(lowered) && lowered <= this.titleLetters) return;
    reader.requireChecksum(written, -this.asWritten & 0xffff, 4);
  }
}
