import { InputError } from '../hpi/errors';
import type { ByteRange } from '../hpi/memory';
import { endOf, type MemoryMap } from '../hpi/memory-map';
import { ADDRESS_SPACE, hex } from '../hpi/numbers';
import type { Image, Segment } from '../image/image';

type NamedRange = ByteRange & { name: string };

/** Suggested RAM is rounded to this, and parts closer than `NEARBY` are suggested as one. */
const GRANULE = 0x1000;
const NEARBY = 0x10_0000;

export function rangeOf({ name, address, data }: Segment): NamedRange {
  return { name, address, size: data.length };
}

/** Throws if a loaded section lies outside the memory map. Returns warnings about the rest. */
export function checkPlacement(image: Image, map: MemoryMap): string[] {
  const isOutside = (range: ByteRange) => range.size > 0 && map.reachableEnd(range.address) < endOf(range);
  const loaded = image.segments.map(rangeOf);
  const used = image.sections
    .filter((section) => section.allocated)
    .map(({ name, runAddress, size }) => ({ name, address: runAddress, size }));
  const outside = [...loaded, ...used].filter(isOutside);

  const warnings: string[] = [];
  if (outside.length > 0) {
    const [first] = outside;
    const why = map.whyUnreachable(map.reachableEnd(first.address) % ADDRESS_SPACE);
    const text = `Section ${first.name} at ${hex(first.address)} (${first.size} bytes) is outside the memory map. ${why}`;
    if (loaded.includes(first)) throw new InputError(`${image.path}: ${text} ${suggestMemory(outside)}`);
    warnings.push(`${text} Nothing is loaded there, but it cannot be read. ${suggestMemory(outside)}`);
  }

  const external = loaded.find(({ address }) => map.regionAt(address)?.setUpBy);
  if (external && !map.device.memoryNeedsSetUp) {
    const { name, setUpBy } = map.regionAt(external.address)!;
    warnings.push(
      `Section ${external.name} is in ${name}. On a board, the host or a first-stage program must set up the ${setUpBy} before loading there.`,
    );
  }
  return warnings;
}

function suggestMemory(ranges: readonly ByteRange[]): string {
  const blocks: ByteRange[] = [];
  for (const range of ranges.toSorted((a, b) => a.address - b.address)) {
    const start = Math.floor(range.address / GRANULE) * GRANULE;
    const end = Math.min(Math.ceil(endOf(range) / GRANULE) * GRANULE, ADDRESS_SPACE);
    const last = blocks.at(-1);
    if (last && start - endOf(last) < NEARBY) last.size = Math.max(last.size, end - last.address);
    else blocks.push({ address: start, size: end - start });
  }
  const setting = blocks.map(
    ({ address, size }) => `{"start": "${hex(address)}", "size": "${hex(size, 1)}"}`,
  );
  const flags = blocks.map(({ address, size }) => `--memory ${hex(address)}:${hex(size, 1)}`);
  return `If your board has RAM there, add "memory": [${setting.join(', ')}] (${flags.join(' ')}), or give \`memory\` the program's linker command file.`;
}
