import type { HostDriver } from '../host/host-driver';
import type { Half, Run } from '../hpi/bus';
import type { Emulator } from '../hpi/emulator';
import type { TargetMemory } from '../hpi/memory';
import type { Image } from '../image/image';
import { pack, unpack } from '../symbols/values/scalars';
import { FlowError } from './problem';
import type { Programs } from './programs';

/** What a flow acts on. */
export interface Machine {
  driver: HostDriver;
  /** Missing on a board. */
  emulator?: Emulator;
  programs: Programs;
  /** Ends the flow at its next statement, or in the middle of a wait. */
  signal: AbortSignal;

  print(line: string): void;
  /** These three let a debugger keep track of the DSP. */
  loaded(image: Image): void;
  wasReset(): void;
  setSuspended(suspended: boolean): Promise<void>;
}

export function needsEngine(what: string): string {
  return `${what} needs the engine. On a board the host has only the port's pins.`;
}

export function engineOf({ emulator }: Machine, what: string): Emulator {
  if (!emulator) throw new FlowError('needs-engine', needsEngine(what));
  return emulator;
}

export function halfNeedsHpi16(half: Half): string {
  return `".${half}" sends one halfword, and the port is 32 bits wide. Set the width to 16.`;
}

/** Sends just these cycles. The checks cannot know the width of a board, or see what is typed in a console. */
export function sendCycles({ driver: { port } }: Machine, run: Run): Promise<void> {
  if (run.half && port.bus.width !== 16) throw new FlowError('setting', halfNeedsHpi16(run.half));
  return port.send([run]);
}

/** A flow's reads are spelled out, so unlike the debugger's they go ahead where they have a side effect. */
export function hostMemory({ driver: { memory } }: Machine): TargetMemory {
  return {
    endian: memory.endian,
    read: (ranges) => Promise.all(ranges.map((range) => memory.readDeliberately(range))),
    write: (address, bytes) => memory.write(address, bytes),
    obstacleAt: (address) => memory.obstacleAt(address),
  };
}

/** Memory as the CPU reaches it, with no cycle. */
export function cpuMemory(machine: Machine): TargetMemory {
  const { endian, map } = machine.driver.memory;
  const emulator = engineOf(machine, '"cpu"');

  /** One access where the CPU has an instruction for it, and else a byte at a time. */
  function* accesses(address: number, length: number) {
    const size = (length === 2 || length === 4) && address % length === 0 ? length : 1;
    for (let offset = 0; offset < length; offset += size) {
      if (!map.regionAt(address + offset))
        throw new FlowError('target', map.whyUnreachable(address + offset));
      yield { offset, size } as const;
    }
  }

  return {
    endian,
    obstacleAt: () => undefined,
    read: async (ranges) =>
      ranges.map(({ address, size: length }) => {
        const bytes = new Uint8Array(length);
        for (const { offset, size } of accesses(address, length)) {
          bytes.set(pack(BigInt(emulator.load(address + offset, size)), size, endian), offset);
        }
        return bytes;
      }),
    async write(address, bytes) {
      for (const { offset, size } of accesses(address, bytes.length)) {
        emulator.store(address + offset, size, Number(unpack(bytes.subarray(offset, offset + size), endian)));
      }
    },
  };
}
