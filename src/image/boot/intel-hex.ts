import { sumOf, type RecordFormat } from './content';

const Type = { data: 0, end: 1, segment: 2, segmentEntry: 3, upperAddress: 4, entry: 5 };
/** The data bytes in a record of each type after `data`. */
const FIXED_SIZES = [undefined, 0, 2, 4, 2, 4];
const BYTES_PER_LINE = 32;

export const intelHex: RecordFormat = {
  recognises: (start) => /^: ?[\da-f]{2}\w{6}/i.test(start),

  parse(reader) {
    let base = 0;
    let entry: number | undefined;
    let ended = false;
    for (const line of reader.lines()) {
      if (line[0] !== ':') throw reader.unexpected(line, 'an Intel hex record, which starts with ":"');
      const record = reader.hexBytes(line.slice(1).trimStart());
      if (record.length !== record[0] + 5) {
        throw reader.error(
          `The record is cut off or damaged: it has ${record.length} bytes, not ${(record[0] ?? 0) + 5}.`,
        );
      }
      reader.requireChecksum(record[record.length - 1], -sumOf(record.subarray(0, -1)) & 0xff, 2);

      const type = record[3];
      const data = record.subarray(4, -1);
      if (type !== Type.data && data.length !== FIXED_SIZES[type]) {
        throw reader.error(`Intel hex has no record of type ${type} with ${data.length} bytes.`);
      }
      // Files that were joined have an end record each, so reading goes on after one.
      ended = type === Type.end;
      if (type === Type.data) {
        reader.address = base + record.readUInt16BE(1);
        reader.put(data);
      } else if (type === Type.end) base = 0;
      else if (type === Type.segment) base = data.readUInt16BE() * 16;
      else if (type === Type.upperAddress) base = data.readUInt16BE() * 0x10000;
      else if (type === Type.segmentEntry) entry = data.readUInt16BE() * 16 + data.readUInt16BE(2);
      else entry = data.readUInt32BE();
    }
    if (!ended) throw reader.cutOff('the end record, ":00000001FF"');
    return reader.finish({ entry });
  },
};

function record(type: number, offset: number, data: Iterable<number> & { length: number }): string {
  const bytes = Buffer.from([data.length, offset >> 8, offset, type, ...data, 0]);
  bytes[bytes.length - 1] = -sumOf(bytes);
  return `:${bytes.toString('hex').toUpperCase()}\n`;
}

export const INTEL_HEX_END = record(Type.end, 0, []);

/** The records for some bytes. They set their own upper address, so that such texts can be joined. */
export function intelHexRecords(address: number, data: Uint8Array): string {
  let text = '';
  for (let at = 0; at < data.length;) {
    const here = address + at;
    if (at === 0 || here % 0x10000 === 0) text += record(Type.upperAddress, 0, [here >>> 24, here >>> 16]);
    const size = BYTES_PER_LINE - (here % BYTES_PER_LINE);
    text += record(Type.data, here % 0x10000, data.subarray(at, at + size));
    at += size;
  }
  return text;
}
