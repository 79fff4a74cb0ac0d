import { describeError } from '../../../src/hpi/errors';
import { endOf } from '../../../src/hpi/memory-map';
import { plural } from '../../../src/hpi/numbers';
import { type MemoryEntry, parseMemoryDirective } from '../../../src/image/linker/memory-directive';
import { readImage } from '../../../src/image/read';
import { type Check, verdict } from '../check';
import { linkerMaps } from '../maps';
import { readBack, withSession } from '../session';

/** Every MEMORY directive parses, agrees with the linker's map, and serves as `memory` for its executable. */
export const check: Check = async function* (folder) {
  const mapped = linkerMaps(folder).flatMap((map) => map.memory);
  for (const { file, text } of folder.texts(/\.(cmd|ld)$/i).filter(({ text }) => !/^\s*ROMS\b/m.test(text))) {
    let entries: MemoryEntry[];
    try {
      ({ entries } = parseMemoryDirective(text, file));
    } catch (error) {
      yield {
        file,
        outcome: /^\s*MEMORY\s*\{/m.test(text) ? 'failed' : 'explained',
        detail: describeError(error),
      };
      continue;
    }
    const faults =
      mapped.length === 0 ? [] : entries.filter((entry) => !mapped.some((other) => same(entry, other)));
    const agree = mapped.length > 0 ? ", as in the linker's map" : '';
    yield verdict(
      file,
      faults.map(({ name }) => `${name} differs from the linker's map`),
      `MEMORY has ${plural(entries.length, 'range')}${agree}`,
    );

    const program = folder.executableFor(file);
    const segments = program ? readImage(program).segments : [];
    const isListed = (address: number) =>
      entries.some((entry) => entry.address <= address && address < endOf(entry));
    if (program && segments.every(({ address }) => isListed(address))) {
      yield verdict(
        file,
        await withSession({ program, memory: file }, (dap) => readBack(dap, segments)),
        'its executable loads with it as "memory"',
      );
    }
  }
};

function same(a: MemoryEntry, b: MemoryEntry): boolean {
  return a.name === b.name && a.address === b.address && a.size === b.size;
}
