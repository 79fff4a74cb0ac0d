import type { Device } from '../hpi/device';
import { InputError } from '../hpi/errors';
import { overlaps, type ByteRange, type Endian } from '../hpi/memory';
import { hex } from '../hpi/numbers';
import type { Image } from '../image/image';
import { branchTarget, branchTo, FETCH_PACKET_WORDS } from './branch';
import { rangeOf } from './placement';

/** Sections whose contents nobody relies on when the program starts. */
const SCRATCH_SECTIONS = new Set(['.stack', '.sysmem', '.heap']);

export type BootPlan =
  /** Write these words, if any, at the boot address. Then DSPINT starts the program. */
  | { kind: 'handshake'; words: number[] }
  /** The boot address is taken, so only an emulator can start the program. */
  | { kind: 'emulator'; entry: number; problem: string };

/** How to get from the device's boot address to the entry point of the last of the loaded images (H-82, H-90). */
export function planBoot(device: Device, endian: Endian, images: readonly Image[]): BootPlan {
  const { kind, address } = device.boot;
  const entry = images.findLast((image) => image.entry !== undefined)?.entry;
  const needed = { address, size: kind === 'branch' ? 4 * FETCH_PACKET_WORDS : 4 };
  const occupant = images.flatMap(occupiedRanges).find((range) => overlaps(range, needed));
  const loaded = loadedWords(images, needed, endian);

  if (entry === undefined) {
    if (images.length === 0 || occupant) return { kind: 'handshake', words: [] };
    throw new InputError(
      `${images.at(-1)!.path} has no entry point, and loads nothing at the boot address ${hex(address)}. Give one with the \`entry\` setting.`,
    );
  }
  const leadsToEntry =
    kind === 'branch' ? entry === address || branchTarget(loaded, address) === entry : loaded[0] === entry;
  if (leadsToEntry) return { kind: 'handshake', words: [] };
  if (!occupant) return { kind: 'handshake', words: kind === 'branch' ? branchTo(entry) : [entry] };

  const problem =
    kind === 'branch'
      ? `The ${device.name} starts at ${hex(address)}, where the program has ${occupant.name}, not its entry point ${hex(entry)}. Relink with the entry point or a branch to it at ${hex(address)}, or leave the ${needed.size} bytes there free.`
      : `The ${device.name}'s boot ROM takes the entry point from ${hex(address)}, where the program has ${occupant.name}. Relink so that this word is free.`;
  return { kind: 'emulator', entry, problem };
}

function occupiedRanges(image: Image): (ByteRange & { name: string })[] {
  const reserved = image.sections.filter(({ name, allocated }) => allocated && !SCRATCH_SECTIONS.has(name));
  return [
    ...image.segments.map(rangeOf),
    ...reserved.map((section) => ({ ...section, address: section.runAddress })),
  ];
}

/** What the images load in a range, as words. Bytes that none of them loads count as 0. */
function loadedWords(images: readonly Image[], range: ByteRange, endian: Endian): number[] {
  const view = new DataView(new ArrayBuffer(range.size));
  for (const segment of images.flatMap((image) => image.segments)) {
    if (!overlaps(rangeOf(segment), range)) continue;
    const skipped = Math.max(range.address - segment.address, 0);
    const part = segment.data.subarray(skipped, range.address + range.size - segment.address);
    new Uint8Array(view.buffer).set(part, segment.address + skipped - range.address);
  }
  return Array.from({ length: range.size / 4 }, (_, i) => view.getUint32(4 * i, endian === 'little'));
}
