import { InputError } from '../hpi/errors';
import { MAX_IMAGE_BYTES } from '../hpi/limits';
import { isCoff, parseCoff } from './coff';
import { isElf, parseElf } from './elf';
import { readBytes } from './files';
import type { Image, ImageOptions } from './image';
import { requireLoadable } from './segments';

/** Reads a program file of any format, which it knows by content. Throws an InputError that names the cause. */
export function readImage(path: string, options: ImageOptions = {}): Image {
  return parseImage(readBytes(path, { noun: 'image', maxBytes: MAX_IMAGE_BYTES }), path, options);
}

export function parseImage(content: Uint8Array, path: string, options: ImageOptions = {}): Image {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  if (!isElf(bytes) && !isCoff(bytes)) throw new InputError(`${path} is neither COFF nor ELF.`);
  const image = isElf(bytes) ? parseElf(bytes, path) : parseCoff(bytes, path);
  if (options.endian && image.endian !== options.endian) {
    throw new InputError(
      `${path} is ${image.endian}-endian, and the setting "endian" is "${options.endian}".`,
    );
  }
  requireLoadable(image);
  return image;
}
