import { InputError } from '../hpi/errors';
import { MAX_IMAGE_BYTES } from '../hpi/limits';
import { ADDRESS_SPACE, hex } from '../hpi/numbers';
import { type Image, loadedBytes } from './image';

export const MAX_SEGMENTS = 100_000;

/** Each piece costs far more memory than its bytes in the file, so their number has a limit of its own. */
export function requireFewSegments(count: number, path: string): void {
  if (count <= MAX_SEGMENTS) return;
  throw new InputError(`${path} loads more separate pieces than the limit of ${MAX_SEGMENTS}.`);
}

/** Refuses what no loader could write. */
export function requireLoadable(image: Image): void {
  const { path, segments } = image;
  for (const { name, address, data } of segments) {
    if (address + data.length > ADDRESS_SPACE) {
      throw new InputError(
        `${path}: ${name}, ${data.length} bytes at ${hex(address)}, runs past the end of the 32-bit address space.`,
      );
    }
  }
  const total = loadedBytes(image);
  if (total > MAX_IMAGE_BYTES) {
    throw new InputError(`${path} loads ${total} bytes, and the limit is ${MAX_IMAGE_BYTES / 2 ** 20} MiB.`);
  }
}
