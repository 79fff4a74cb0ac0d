import { flatten } from '../../host/loader';
import { InputError, TargetError, UserError } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import type { Written } from '../../hpi/memory-command-requests';
import { endOf } from '../../hpi/memory-map';
import { hex } from '../../hpi/numbers';
import type { Image } from '../../image/image';
import type { Session } from '../session';
import { CancelledError, type Transfer } from './transfer';

/** A range with its bytes, which are made a chunk at a time. */
export interface Source extends ByteRange {
  bytesOf(chunk: ByteRange): Uint8Array;
}

/** What an image leaves in memory, in address order. */
export function sourcesOf(image: Image): Source[] {
  return flatten(image.segments).map(({ address, data }) => ({
    address,
    size: data.length,
    bytesOf: (chunk) => data.subarray(chunk.address - address, endOf(chunk) - address),
  }));
}

/** Writes an image's bytes. The program's symbols and the CPU stay as they are. */
export async function loadMemory(session: Session, image: Image, transfer: Transfer): Promise<Written> {
  if (image.segments.length === 0) throw new InputError(`${image.path} has nothing to load.`);
  const written = await writeSources(session, sourcesOf(image), transfer);
  return { ...written, warnings: [...image.warnings, ...written.warnings] };
}

/** Repeats a value of `unit` bytes, in the DSP's byte order, from the start of the range. */
export function fillMemory(
  session: Session,
  range: ByteRange,
  { value, unit }: { value: number; unit: number },
  transfer: Transfer,
): Promise<Written> {
  const values = 2 ** (8 * unit);
  if (value >= values || value < -values / 2)
    throw new InputError(`${value} does not fit in ${8 * unit} bits.`);
  const pattern = Buffer.alloc(unit);
  pattern.writeUIntBE(value < 0 ? value + values : value, 0, unit);
  if (session.endian === 'little') pattern.reverse();

  const bytesOf = ({ address, size }: ByteRange) => {
    const phase = (address - range.address) % unit;
    return Buffer.alloc(phase + size, pattern).subarray(phase);
  };
  return writeSources(session, [{ ...range, bytesOf }], transfer);
}

async function writeSources(
  { memory, map }: Session,
  sources: Source[],
  transfer: Transfer,
): Promise<Written> {
  for (const source of sources) {
    const end = map.reachableEnd(source.address);
    if (end >= endOf(source)) continue;
    throw new TargetError(
      `Nothing was written: the ${source.size} bytes at ${hex(source.address)} leave the memory map. ${map.whyUnreachable(end)}`,
    );
  }

  const warnings: string[] = [];
  let bytes = 0;
  const soFar = () => `The first ${bytes} bytes were written.`;
  try {
    for await (const [chunk, source] of transfer.chunks(sources, soFar)) {
      const wrote = source.bytesOf(chunk);
      await memory.write(chunk.address, wrote);
      bytes += chunk.size;
      // A register need not read back what was written. Nor need RAM that a program is using, so this only warns.
      const size = Math.min(chunk.size, map.ramEnd(chunk.address) - chunk.address);
      const [read] = await memory.read([{ address: chunk.address, size }]);
      if (warnings.length > 0 || Buffer.compare(read, wrote.subarray(0, size)) === 0) continue;
      const at = read.findIndex((byte, index) => byte !== wrote[index]);
      warnings.push(
        `${hex(chunk.address + at)} reads back as ${hex(read[at], 2)}, not ${hex(wrote[at], 2)}. ` +
          'The program has changed it, or there is no working RAM there.',
      );
    }
  } catch (error) {
    if (bytes > 0 && error instanceof UserError && !(error instanceof CancelledError))
      error.message += ` ${soFar()}`;
    throw error;
  }
  return { address: sources[0].address, bytes, warnings };
}
