import { disassemble } from '../../c6x/disassemble';
import { FETCH_PACKET_BYTES } from '../../c6x/instruction';
import type { ByteRange } from '../../hpi/memory';
import { ADDRESS_SPACE } from '../../hpi/numbers';
import { lastAtOrBefore } from '../../symbols/dwarf/search';
import type { Session } from '../session';

export interface ListedInstruction {
  address: number;
  /** Absent where memory cannot be read. */
  opcode?: string;
  text: string;
}

const WORD = 4;
/** An instruction's `||` comes from the one before it, and SPKERNEL's operands from its SPLOOP. */
const CONTEXT_BYTES = 16 * FETCH_PACKET_BYTES;

/**
 * Exactly `count` lines of what is in DSP memory, starting `first` lines from the one at an address. Opcodes of
 * 16 and 32 bits are mixed, so it works by whole fetch packets, each of which has a line for each word at least.
 */
export async function listInstructions(session: Session, address: number, first: number, count: number) {
  if (count === 0) return [];
  const packetAt = (at: number) => Math.floor(at / FETCH_PACKET_BYTES) * FETCH_PACKET_BYTES;
  const start = packetAt(address + WORD * Math.min(first, 0)) - CONTEXT_BYTES;
  const end = packetAt(address + WORD * Math.max(first + count, 0)) + FETCH_PACKET_BYTES;
  const ranges = ramWithin(session, start, end);
  const contents = await session.memory.read(ranges);
  const labelAt = (target: number) => session.program.names.describeAddress(target);

  const lines: ListedInstruction[] = [];
  let next = start;
  const padTo = (limit: number) => {
    for (; next < limit; next += WORD) lines.push({ address: next, text: '(no code can be read here)' });
  };
  ranges.forEach((range, index) => {
    padTo(range.address);
    for (const line of disassemble(
      { address: range.address, bytes: contents[index], endian: session.endian },
      labelAt,
    )) {
      lines.push(line);
      next = line.address + line.size;
    }
  });
  padTo(end);
  const from = lastAtOrBefore(lines, address, (line) => line.address) + first;
  return lines.slice(from, from + count);
}

/** Peripherals are left alone: no code runs from them. */
function ramWithin({ map }: Session, start: number, end: number): ByteRange[] {
  const ranges: ByteRange[] = [];
  for (
    let address = Math.max(start, 0);
    address < Math.min(end, ADDRESS_SPACE);
    address += FETCH_PACKET_BYTES
  ) {
    if (map.regionAt(address)?.kind !== 'ram') continue;
    const last = ranges.at(-1);
    if (last && last.address + last.size === address) last.size += FETCH_PACKET_BYTES;
    else ranges.push({ address, size: FETCH_PACKET_BYTES });
  }
  return ranges;
}
