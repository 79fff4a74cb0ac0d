import type { ByteRange } from '../../hpi/memory';
import type { Comparison, Difference } from '../../hpi/memory-command-requests';
import { endOf, type MemoryMap } from '../../hpi/memory-map';
import type { Image } from '../../image/image';
import type { Session } from '../session';
import type { Transfer } from './transfer';
import { type Source, sourcesOf } from './write';

const MOST_LISTED = 1000;
const BYTES_SHOWN = 8;
/** Fewer equal bytes than this, as inside a changed word, do not end a difference. */
const SMALLEST_GAP = 4;

export async function compareMemory(session: Session, image: Image, transfer: Transfer): Promise<Comparison> {
  const { readable, unreadable } = splitAtObstacles(sourcesOf(image), session.map);
  const list = new DifferenceList();
  let comparedBytes = 0;
  for await (const [chunk, source] of transfer.chunks(readable, () => 'Nothing was changed.')) {
    const [actual] = await session.memory.read([chunk]);
    list.add(chunk.address, source.bytesOf(chunk), actual);
    comparedBytes += chunk.size;
  }

  const differences = list.listed.map(({ address, size, expected, actual }): Difference => {
    const segment = image.segments.findLast(
      (one) => one.address <= address && address < one.address + one.data.length,
    )!;
    const spell = (bytes: number[]) => Buffer.from(bytes.slice(0, size)).toString('hex').toUpperCase();
    const symbol = session.program.names.describeAddress(address);
    return { address, size, section: segment.name, symbol, expected: spell(expected), actual: spell(actual) };
  });
  return {
    path: image.path,
    comparedBytes,
    differingBytes: list.differingBytes,
    differences,
    omitted: list.omitted,
    unreadable,
  };
}

function splitAtObstacles(sources: Source[], map: MemoryMap) {
  const readable: Source[] = [];
  const unreadable: Comparison['unreadable'] = [];
  for (const source of sources) {
    for (let address = source.address; address < endOf(source);) {
      const obstacle = map.obstacleAt(address);
      const size = Math.min(obstacle?.end ?? map.readableEnd(address), endOf(source)) - address;
      if (obstacle) unreadable.push({ address, size, reason: obstacle.reason });
      else readable.push({ ...source, address, size });
      address += size;
    }
  }
  return { readable, unreadable };
}

interface Stretch extends ByteRange {
  expected: number[];
  actual: number[];
}

/** Takes chunks in address order, and joins differing bytes into stretches, across chunks too. */
class DifferenceList {
  readonly listed: Stretch[] = [];
  omitted = 0;
  differingBytes = 0;
  private open?: Stretch;
  private nextAddress = 0;

  add(address: number, expected: Uint8Array, actual: Uint8Array): void {
    if (address !== this.nextAddress) this.open = undefined;
    this.nextAddress = address + expected.length;
    if (!this.open && Buffer.compare(expected, actual) === 0) return;

    for (let index = 0; index < expected.length; index++) {
      const here = address + index;
      if (this.open && here - endOf(this.open) >= SMALLEST_GAP) this.open = undefined;
      if (expected[index] !== actual[index]) {
        this.differingBytes++;
        this.open ??= this.begin(here);
        this.open.size = here + 1 - this.open.address;
      }
      if (this.open && this.open.actual.length < BYTES_SHOWN) {
        this.open.expected.push(expected[index]);
        this.open.actual.push(actual[index]);
      }
    }
  }

  private begin(address: number): Stretch {
    const stretch = { address, size: 0, expected: [], actual: [] };
    if (this.listed.length < MOST_LISTED) this.listed.push(stretch);
    else this.omitted++;
    return stretch;
  }
}
