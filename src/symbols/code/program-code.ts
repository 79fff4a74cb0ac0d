import { decodeCode } from '../../c6x/disassemble';
import { FETCH_PACKET_BYTES, fetchPacketOf, type Instruction } from '../../c6x/instruction';
import { gatherPacket, type ExecutePacket } from '../../c6x/packet';
import { hex } from '../../hpi/numbers';
import type { Image } from '../../image/image';
import { once, remember } from '../dwarf/lazy';
import type { Dwarf } from '../dwarf/read';
import { covers, lastAtOrBefore, type AddressRange } from '../dwarf/search';
import type { SymbolTable } from '../symbol-table';
import { CodeFlow, type Packets } from './code-flow';

/** A function as the machine sees it, whether or not it has debug information. */
export interface CodeFunction extends AddressRange {
  name: string;
}

/** Far more than compilers produce. A symbol that seems to reach further has unnamed code after it. */
const MAX_FUNCTION_BYTES = 128 * 1024;
/** Bounds the work on data that lies among code. */
const MAX_UNNAMED = 200;
const KEPT_FLOWS = 64;

/** The functions of a program, and what their instructions show. Like debug information, it comes from the file. */
export class ProgramCode {
  private readonly flows = new Map<string, CodeFlow>();
  private readonly underSymbol = new Map<number, CodeFunction[]>();
  private readonly codeSections: AddressRange[];
  private readonly starts = once(() => {
    const symbols = this.symbols
      .named()
      .filter(({ kind, global }) => kind === 'function' || (kind === 'label' && global));
    return symbols.filter(({ address }) => this.isCode(address)).sort((a, b) => a.address - b.address);
  });

  constructor(
    readonly image: Pick<Image, 'entry' | 'sections' | 'segments' | 'symbolFormat'>,
    readonly dwarf: Dwarf,
    readonly symbols: SymbolTable,
  ) {
    this.codeSections = image.sections
      .filter(({ isCode, allocated }) => isCode && allocated)
      .map(({ runAddress, size }) => ({ start: runAddress, end: runAddress + size }));
  }

  isCode(address: number): boolean {
    return (
      this.codeSections.some((section) => covers(section, address)) ||
      Boolean(this.dwarf.functions.at(address))
    );
  }

  functionAt(address: number): CodeFunction | undefined {
    const described = this.dwarf.functions.at(address);
    const range = described?.ranges.find((it) => covers(it, described.start) && covers(it, address));
    if (described) return range && { name: described.name, start: described.start, end: range.end };

    const section = this.codeSections.find((it) => covers(it, address));
    if (!section) return undefined;
    const starts = this.starts();
    const index = lastAtOrBefore(starts, address, (symbol) => symbol.address);
    if (index < 0 || starts[index].address < section.start) return undefined;
    const start = starts[index].address;
    const end = Math.min(starts.at(index + 1)?.address ?? Infinity, section.end);
    const name = (this.symbols.nearest(start) ?? starts[index]).cName;
    if (starts[index].size > 0) return { name, start, end };
    return remember(this.underSymbol, start, () => this.split({ name, start, end })).find((it) =>
      covers(it, address),
    );
  }

  /** Static functions may have no symbols. Each begins with code that nothing before it leads to or beyond. */
  private split(whole: CodeFunction): CodeFunction[] {
    const parts = [whole];
    const packets = [...this.packetsIn(whole).values()];
    const isPadding = ({ instructions }: ExecutePacket) => instructions.every((it) => it.mnemonic === 'NOP');
    for (let rest = packets; rest.length > 0 && parts.length < MAX_UNNAMED;) {
      const flow = this.follow(parts.at(-1)!.name, new Map(rest.map((packet) => [packet.address, packet])));
      const last = rest.findLastIndex(({ address }) => flow.reaches(address));
      const next = rest.findIndex((packet, index) => index > last && !isPadding(packet));
      if (last < 0 || next < 0) break;
      rest = rest.slice(next);
      const [{ address }] = rest;
      parts.at(-1)!.end = address;
      parts.push({ name: hex(address), start: address, end: packets.at(-1)!.next });
    }
    return parts;
  }

  flowOf({ name, start, end }: CodeFunction): CodeFlow {
    if (this.flows.size > KEPT_FLOWS) this.flows.clear();
    return remember(this.flows, `${start} ${end}`, () => this.follow(name, this.packetsIn({ start, end })));
  }

  private follow(name: string, packets: Packets): CodeFlow {
    const pusher = name.endsWith('pop_rts') ? this.symbols.find(name.replace('pop_', 'push_')) : undefined;
    return new CodeFlow({
      endian: this.dwarf.file.endian,
      packets,
      packetsAt: (address) => this.packetsIn({ start: address, end: address + 2 * FETCH_PACKET_BYTES }),
      undoes: pusher?.address,
    });
  }

  packetsIn({ start, end }: AddressRange): Packets {
    const address = fetchPacketOf(start);
    const limit = Math.min(end, start + MAX_FUNCTION_BYTES);
    const bytes = this.bytesAt(address, fetchPacketOf(limit - 1) + FETCH_PACKET_BYTES - address, start);
    const decoded = decodeCode({ address, bytes, endian: this.dwarf.file.endian });
    const instructions = new Map(
      Array.from(decoded, (instruction) => [instruction.address, withParallelBit(instruction)]),
    );
    const packets = new Map<number, ExecutePacket>();
    for (let at = start; at < limit;) {
      const packet = gatherPacket(at, (it) => instructions.get(it));
      if ('brokenAt' in packet || packet.next <= at) break;
      packets.set(at, packet);
      at = packet.next;
    }
    return packets;
  }

  /** The file's bytes for a range of run addresses, in the section that holds `within`. None if it has none there. */
  private bytesAt(address: number, size: number, within: number): Uint8Array {
    const section = this.image.sections.find(({ loaded, runAddress, size }) => {
      return loaded && covers({ start: runAddress, end: runAddress + size }, within);
    });
    const from = address + (section ? section.address - section.runAddress : 0);
    const segments = this.image.segments.filter(
      (it) => it.address < from + size && from < it.address + it.data.length,
    );
    const bytes = new Uint8Array(segments.length > 0 ? size : 0);
    for (const { address: at, data } of segments) {
      bytes.set(data.subarray(Math.max(from - at, 0), from + size - at), Math.max(at - from, 0));
    }
    return bytes;
  }
}

/** An instruction that the core does not know, such as a floating-point one, still joins its packet. */
function withParallelBit(instruction: Instruction): Instruction {
  const isUnknown = instruction.operation.kind === 'illegal' && instruction.size === 4;
  return isUnknown ? { ...instruction, parallel: (instruction.opcode & 1) === 1 } : instruction;
}
