import { hex } from '../../hpi/numbers';
import { decodeFetchPacket, FETCH_PACKET_WORDS } from '../decode';
import { FETCH_PACKET_BYTES, fetchPacketOf, type Instruction } from '../instruction';
import { type ExecutePacket, gatherPacket } from '../packet';
import { loopStartIn } from './loop-buffer';
import type { CoreMemory } from './memory';

/** A CPU that runs through empty memory must not fill ours. */
const MOST_FETCH_PACKETS = 16_384;

export interface CachedPacket extends ExecutePacket {
  loopStart: Instruction | undefined;
}

/** Why the CPU cannot go on. */
export interface Fault {
  kind: 'fetch' | 'illegal';
  address: number;
  message: string;
}

/** Decodes each packet once, and forgets them all when any of their memory is written. */
export class CodeCache {
  // Keyed by signed addresses, which are small integers to the JavaScript engine.
  private readonly fetchPackets = new Map<number, Instruction[]>();
  private readonly packets = new Map<number, CachedPacket>();

  constructor(
    private readonly memory: CoreMemory,
    private readonly listener: { decoded(fetchPacket: number): void; forgot(): void },
  ) {}

  /** The packet at an address, if the CPU has been there. */
  seen(address: number): CachedPacket | undefined {
    return this.packets.get(address | 0);
  }

  fetch(address: number): CachedPacket | Fault {
    return this.seen(address) ?? this.decode(address);
  }

  written(address: number, size: number): void {
    if (this.fetchPackets.size === 0) return;
    for (let at = fetchPacketOf(address); at < address + size; at += FETCH_PACKET_BYTES) {
      if (this.fetchPackets.has(at | 0)) return this.forget();
    }
  }

  forget(): void {
    this.fetchPackets.clear();
    this.packets.clear();
    this.listener.forgot();
  }

  private decode(address: number): CachedPacket | Fault {
    if (this.fetchPackets.size >= MOST_FETCH_PACKETS) this.forget();
    const gathered = gatherPacket(address, (at) => this.instructionAt(at));
    if ('brokenAt' in gathered) return this.whyBroken(address, gathered.brokenAt);

    const illegal = gathered.instructions.find(({ operation }) => operation.kind === 'illegal');
    if (illegal) {
      const opcode = hex(illegal.opcode, 2 * illegal.size);
      const message = `The opcode ${opcode} at ${hex(illegal.address)} is not a C64x+ instruction.`;
      return { kind: 'illegal', address: illegal.address, message };
    }
    const { instructions, next, nops } = gathered;
    const packet = {
      address: gathered.address,
      instructions,
      next,
      nops,
      loopStart: loopStartIn(gathered),
    };
    this.packets.set(address | 0, packet);
    return packet;
  }

  private whyBroken(address: number, brokenAt: number): Fault {
    if (this.memory.fetch((brokenAt & -4) >>> 0) === undefined) {
      const message = `The CPU fetched an instruction from ${hex(brokenAt)}, where there is no program memory.`;
      return { kind: 'fetch', address: brokenAt, message };
    }
    if (!this.instructionAt(brokenAt)) {
      return {
        kind: 'fetch',
        address,
        message: `The CPU went to ${hex(address)}, where no instruction starts.`,
      };
    }
    return { kind: 'illegal', address, message: `The execute packet at ${hex(address)} has no end.` };
  }

  private instructionAt(address: number): Instruction | undefined {
    const start = fetchPacketOf(address);
    let instructions = this.fetchPackets.get(start | 0);
    if (!instructions) {
      const words = Array.from({ length: FETCH_PACKET_WORDS }, (_, index) =>
        this.memory.fetch(start + 4 * index),
      );
      instructions = decodeFetchPacket(
        start,
        words.map((word) => word ?? 0),
      ).filter((instruction) => words[(instruction.address - start) >> 2] !== undefined);
      this.fetchPackets.set(start | 0, instructions);
      this.listener.decoded(start);
    }
    return instructions.find((instruction) => instruction.address === address);
  }
}
