import { basename } from 'node:path';
import { InputError, TargetError } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import type { SaveFormat } from '../../hpi/memory-command-requests';
import { endOf } from '../../hpi/memory-map';
import { hex } from '../../hpi/numbers';
import { datHeader, datSamples } from '../../image/boot/dat';
import { INTEL_HEX_END, intelHexRecords } from '../../image/boot/intel-hex';
import { saveFile } from '../../image/files';
import type { Session } from '../session';
import type { Transfer } from './transfer';

/** Streams a range to a file. An existing file is replaced only once all of it has been read. */
export async function saveMemory(
  { memory, map, endian }: Session,
  range: ByteRange,
  { path, format }: { path: string; format: SaveFormat },
  transfer: Transfer,
): Promise<void> {
  const readableEnd = map.readableEnd(range.address);
  if (readableEnd < endOf(range)) {
    throw new TargetError(
      `Only ${readableEnd - range.address} of the ${range.size} bytes at ${hex(range.address)} can be read. ${map.obstacleAt(readableEnd)!.reason}`,
    );
  }
  if (format === 'dat' && (range.address % 4 !== 0 || range.size % 4 !== 0)) {
    throw new InputError(
      'A .dat file holds 32-bit words, so the address and the size must be multiples of 4.',
    );
  }

  async function* content(): AsyncGenerator<string | Uint8Array> {
    if (format === 'dat') yield datHeader(range.address, range.size);
    for await (const [chunk] of transfer.chunks([range], () => `${basename(path)} is unchanged.`)) {
      const [bytes] = await memory.read([chunk]);
      if (format === 'binary') yield bytes;
      else yield format === 'dat' ? datSamples(bytes, endian) : intelHexRecords(chunk.address, bytes);
    }
    if (format === 'intel-hex') yield INTEL_HEX_END;
  }
  await saveFile(path, content());
}
