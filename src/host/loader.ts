import { TargetError } from '../hpi/errors';
import { endOf } from '../hpi/memory-map';
import { hex } from '../hpi/numbers';
import type { Segment } from '../image/image';
import type { HostMemory } from './host-memory';
import { rangeOf } from './placement';
import { alignDown } from './words';

const CHUNK_BYTES = 1024 * 1024;

/** Writes the segments, and then reads them all back, so that one which lands on another is caught too. */
export async function writeAndVerify(memory: HostMemory, segments: readonly Segment[]): Promise<void> {
  const chunks = flatten(segments).flatMap(split);
  for (const { address, data } of chunks) await memory.write(address, data);
  for (const { address, data } of chunks) {
    // A register need not read back what was written to it.
    if (memory.map.regionAt(address)?.kind !== 'ram') continue;
    const [actual] = await memory.read([{ address, size: data.length }]);
    if (Buffer.compare(actual, data.subarray(0, actual.length)) === 0) continue;
    const offset = actual.findIndex((byte, i) => byte !== data[i]);
    throw mismatch(memory, segments, address + offset, data[offset], actual[offset]);
  }
}

export type Block = Pick<Segment, 'address' | 'data'>;

/** Joins segments that touch or overlap into blocks. Where they overlap, the later one wins. */
export function flatten(segments: readonly Segment[]): Block[] {
  const groups: { address: number; end: number; members: number[] }[] = [];
  const byAddress = [...segments.keys()].sort((a, b) => segments[a].address - segments[b].address);
  for (const index of byAddress) {
    const range = rangeOf(segments[index]);
    const last = groups.at(-1);
    if (last && range.address <= last.end) {
      last.end = Math.max(last.end, endOf(range));
      last.members.push(index);
    } else {
      groups.push({ address: range.address, end: endOf(range), members: [index] });
    }
  }
  return groups.map(({ address, end, members }) => {
    if (members.length === 1) return segments[members[0]];
    const data = new Uint8Array(end - address);
    for (const index of members.sort((a, b) => a - b)) {
      data.set(segments[index].data, segments[index].address - address);
    }
    return { address, data };
  });
}

function split({ address, data }: Block): Block[] {
  const chunks: Block[] = [];
  for (let at = address; at < address + data.length; at = alignDown(at) + CHUNK_BYTES) {
    chunks.push({ address: at, data: data.subarray(at - address, alignDown(at) + CHUNK_BYTES - address) });
  }
  return chunks;
}

function mismatch(
  memory: HostMemory,
  segments: readonly Segment[],
  address: number,
  wrote: number,
  read: number,
): TargetError {
  const segment = segments.findLast(
    (candidate) => candidate.address <= address && address < endOf(rangeOf(candidate)),
  );
  const controller = memory.map.regionAt(address)?.setUpBy;
  const advice = controller
    ? `Set up the ${controller} before loading there.`
    : 'Check that the board has RAM there, and check its wiring with `hpi-debug doctor`.';
  return new TargetError(
    `The load did not verify: in ${segment!.name}, ${hex(address)} reads ${hex(read, 2)} where ${hex(wrote, 2)} was written. ${advice}`,
  );
}
