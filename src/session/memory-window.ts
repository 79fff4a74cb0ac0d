import type { Gap, MemoryLayout, MemoryWindow, NamedRange, Span } from '../hpi/data-requests';
import { TargetError } from '../hpi/errors';
import type { ByteRange } from '../hpi/memory';
import { endOf, type MemoryMap } from '../hpi/memory-map';
import type { Session } from './session';

export function memoryLayout({ endian, map, program }: Session): MemoryLayout {
  const sections = program.image?.sections.filter(({ allocated, size }) => allocated && size > 0) ?? [];
  return {
    endian,
    regions: map.regions.map(({ name, address, size }) => ({
      name,
      address,
      size,
      reachable: map.isReachable(address),
    })),
    sections: sections
      .map(({ name, runAddress, size, isCode }) => ({ name, address: runAddress, size, isCode }))
      .sort((a, b) => a.address - b.address),
  };
}

/** Cuts a range into what may be read, and the gaps between. */
function partsOf(map: MemoryMap, range: ByteRange): (ByteRange & { gap?: Gap })[] {
  const parts = [];
  for (let address = range.address; address < endOf(range);) {
    const obstacle = map.obstacleAt(address);
    const end = Math.min(obstacle?.end ?? map.readableEnd(address), endOf(range));
    parts.push({
      address,
      size: end - address,
      gap: obstacle && { kind: obstacle.kind, reason: obstacle.reason },
    });
    address = end;
  }
  return parts;
}

function symbolsIn({ program }: Session, range: ByteRange): NamedRange[] {
  const symbols: NamedRange[] = [];
  for (let address = range.address; address < endOf(range); address++) {
    const symbol = program.names.symbols.nearest(address);
    if (!symbol) continue;
    if (symbols.at(-1)?.address !== symbol.address)
      symbols.push({ name: symbol.cName, address: symbol.address, size: 0 });
    symbols.at(-1)!.size = address + 1 - symbol.address;
  }
  return symbols;
}

/** Reads what can be read of a range in one round trip, and says why the rest cannot. */
export async function readWindow(session: Session, range: ByteRange): Promise<MemoryWindow> {
  const parts = partsOf(session.map, range);
  const read = await session.memory
    .read(parts.map(({ address, size, gap }) => ({ address, size: gap ? 0 : size })))
    .catch((error: unknown) => {
      if (error instanceof TargetError) return error;
      throw error;
    });
  const spans = parts.map(({ address, size, gap }, i): Span => {
    if (gap) return { address, size, gap };
    if (read instanceof TargetError) return { address, size, gap: { kind: 'blocked', reason: read.message } };
    return { address, size, data: Buffer.from(read[i]).toString('base64') };
  });
  return { spans, symbols: symbolsIn(session, range) };
}

/** The address of the first match that starts in the range, or of the last. */
export async function searchMemory(
  session: Session,
  range: ByteRange,
  wanted: Uint8Array,
  { alignment, backwards }: { alignment: number; backwards: boolean },
): Promise<number | undefined> {
  const parts = partsOf(session.map, { ...range, size: range.size + wanted.length - 1 }).filter(
    ({ gap }) => !gap,
  );
  const contents = await session.memory.read(parts);
  const matches = parts.flatMap(({ address }, i) => {
    const bytes = Buffer.from(contents[i].buffer, contents[i].byteOffset, contents[i].length);
    const next = (after: number) => bytes.indexOf(wanted, after + 1);
    const previous = (before: number) => (before === 0 ? -1 : bytes.lastIndexOf(wanted, before - 1));
    let at = backwards ? previous(bytes.length) : next(-1);
    while (at >= 0 && (address + at) % alignment !== 0) at = backwards ? previous(at) : next(at);
    return at < 0 ? [] : [address + at];
  });
  return matches.at(backwards ? -1 : 0);
}
