import { sumOf, type RecordFormat } from './content';

/** The bytes in the address field of S0 to S9. There is no S4. */
const ADDRESS_SIZES = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2];

export const sRecords: RecordFormat = {
  recognises: (start) => /^s\d[\da-f]{2}\w{4}/i.test(start),

  parse(reader) {
    let entry: number | undefined;
    let dataRecords = 0;
    let ended = false;
    for (const line of reader.lines()) {
      const type = /^s\d/i.test(line) ? Number(line[1]) : -1;
      const addressSize = ADDRESS_SIZES[type];
      if (!addressSize) throw reader.unexpected(line, 'an S-record');
      const record = reader.hexBytes(line.slice(2));
      const size = Math.max((record[0] ?? 0) + 1, addressSize + 2);
      if (record.length !== size || record[0] !== size - 1) {
        throw reader.error(
          `The record is cut off or damaged: its ${record.length} bytes do not match its count.`,
        );
      }
      reader.requireChecksum(record[size - 1], ~sumOf(record.subarray(0, -1)) & 0xff, 2);

      const address = record.readUIntBE(1, addressSize);
      ended = type >= 5;
      if (type === 0) dataRecords = 0;
      else if (type <= 3) {
        dataRecords++;
        reader.address = address;
        reader.put(record.subarray(1 + addressSize, -1));
      } else if (type >= 7) {
        // Converters that know no entry point write 0.
        if (address !== 0) entry = address;
        dataRecords = 0;
      } else if (address !== dataRecords % 2 ** (8 * addressSize)) {
        throw reader.error(`This record counts ${address} data records, and ${dataRecords} come before it.`);
      }
    }
    if (!ended) throw reader.cutOff('a count or an end record (S5 to S9)');
    return reader.finish({ entry });
  },
};
