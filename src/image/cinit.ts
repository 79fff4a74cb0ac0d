import { InputError } from '../hpi/errors';
import type { Endian } from '../hpi/memory';
import type { Segment } from './image';
import { requireFewSegments } from './segments';

const RECORD_ALIGNMENT = 8;

/**
 * The writes that a RAM-model COFF file leaves to its loader. Each record is a byte count, an address and the
 * data, and a count of 0 ends the table.
 */
export function cinitSegments(table: Buffer, endian: Endian, path: string): Segment[] {
  const word = (at: number) => (endian === 'little' ? table.readInt32LE(at) : table.readInt32BE(at));
  const segments: Segment[] = [];
  for (let at = 0; at + 4 <= table.length && word(at) !== 0;) {
    const size = word(at);
    if (size < 0) {
      throw new InputError(
        `${path}: the .cinit record at byte ${at} asks the loader to patch pointers, which is not supported. ` +
          'Link with -c (--rom_model), so that the program initialises itself.',
      );
    }
    const end = at + 8 + size;
    if (end > table.length) {
      throw new InputError(
        `${path} is damaged: the .cinit record at byte ${at} runs past the end of its section.`,
      );
    }
    const address = word(at + 4) >>> 0;
    segments.push({ name: '.cinit record', address, data: table.subarray(at + 8, end), isCode: false });
    requireFewSegments(segments.length, path);
    at = Math.ceil(end / RECORD_ALIGNMENT) * RECORD_ALIGNMENT;
  }
  return segments;
}
