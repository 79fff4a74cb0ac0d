import type { Device } from '../hpi/device';
import { InputError } from '../hpi/errors';
import { overlaps } from '../hpi/memory';
import { type ExtraMemory, MemoryMap } from '../hpi/memory-map';
import { readBytes } from './files';
import { parseMemoryDirective } from './linker/memory-directive';
import { COMMAND_FILE_LIMIT } from './linker/preprocessor';
import { isExecutable } from './read';
import { decodeText } from './text';

/**
 * The RAM that a linker command file adds to a device. Such files also name peripherals and ROMs, to place
 * variables over them, so an entry adds RAM only where the device has nothing, or cache that can be made RAM.
 */
export function readLinkerMemory(
  path: string,
  device: Device,
): { memory: ExtraMemory[]; warnings: string[] } {
  const bytes = readBytes(path, COMMAND_FILE_LIMIT);
  if (isExecutable(bytes.subarray(0, 64)))
    throw new InputError(`${path} is a program, not a linker command file.`);
  const { entries, warnings } = parseMemoryDirective(decodeText(bytes), path);
  const kept = device.regions.filter(({ kind }) => kind !== 'cache');
  // Lay the device's own regions over the entries, and take what still shows.
  const layered = new MemoryMap({ ...device, regions: [] }, [...entries, ...kept]);
  const memory = layered.regions
    .filter((range) => !kept.some((region) => overlaps(range, region)))
    .map(({ name, address, size }) => ({ name, address, size }));

  const covered = kept.filter(
    (region) => region.kind !== 'ram' && entries.some((entry) => overlaps(entry, region)),
  );
  if (covered.length > 0) {
    warnings.push(
      `${path} has MEMORY entries over parts of the ${device.name} that are not RAM, and these stay as they are: ` +
        `${covered.map(({ name }) => name).join(', ')}. To put RAM there, give "memory" as a start and a size.`,
    );
  }
  return { memory, warnings };
}
