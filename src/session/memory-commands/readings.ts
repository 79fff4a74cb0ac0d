import { InputError } from '../../hpi/errors';
import type { Endian } from '../../hpi/memory';
import type { FileArguments, Reading } from '../../hpi/memory-command-requests';
import { hex, plural } from '../../hpi/numbers';
import { describeFormat, type Image, type ImageOptions, loadedBytes } from '../../image/image';
import { isExecutable, parseImage, readImageBytes } from '../../image/read';

/** The ways in which a file can be put in memory, the likeliest first. A damaged file is an error. */
export function readingsOf(path: string, endian: Endian): Reading[] {
  const bytes = readImageBytes(path);
  const attempt = (options: ImageOptions): Image | undefined => {
    try {
      return parseImage(bytes, path, { ...options, endian });
    } catch (error) {
      // A fault at a line, or in an executable, is damage. Any other refusal only rules this reading out.
      if (error instanceof InputError && !error.at && !isExecutable(bytes.subarray(0, 64))) return undefined;
      throw error;
    }
  };
  const readings: Reading[] = [];
  const offer = (
    label: string,
    image: Image | undefined,
    args: Omit<FileArguments, 'path'>,
    needsAddress: boolean,
  ) => {
    if (!image) return;
    const start =
      needsAddress || image.segments.length === 0 ? '' : ` from ${hex(image.segments[0].address)}`;
    const size = loadedBytes(image);
    const detail = `${describeFormat(image)}: ${plural(size, 'byte')}${start}`;
    readings.push({ label, detail, bytes: size, needsAddress, args: { path, ...args } });
  };

  const plain = attempt({ bootTable: false });
  if (plain?.symbolFormat === undefined) {
    const unaided = attempt({});
    const table = unaided ? unaided.bootTable && unaided : attempt({ bootTable: true });
    offer('As a boot table', table, { bootTable: true }, false);
  }
  offer("At the file's own addresses", plain, { bootTable: false }, false);
  const moved = plain?.symbolFormat ? undefined : attempt({ bootTable: false, address: 0 });
  if (moved?.format !== 'binary') offer('At an address that you give', moved, { bootTable: false }, true);
  const raw = { format: 'binary', bootTable: false } as const;
  offer(
    'As raw bytes, at an address that you give',
    parseImage(bytes, path, { ...raw, address: 0 }),
    raw,
    true,
  );
  return readings;
}
