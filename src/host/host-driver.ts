import type { Bus, Origin } from '../hpi/bus';
import type { Emulator } from '../hpi/emulator';
import type { ByteRange, Endian } from '../hpi/memory';
import type { MemoryMap } from '../hpi/memory-map';
import { Booter } from './booter';
import { HostMemory } from './host-memory';
import { HostPort, type PortMode } from './host-port';

export interface HostDriverOptions {
  bus: Bus;
  map: MemoryMap;
  endian: Endian;
  by: Origin;
  /** Shared with any other driver on the same port. */
  mode?: PortMode;
  emulator?: Emulator;
  warn?: (text: string) => void;
  onWrite?: (range: ByteRange) => void;
}

/** One host on a Bus: single cycles, byte ranges and booting. */
export class HostDriver {
  readonly port: HostPort;
  readonly memory: HostMemory;
  readonly booter: Booter;

  constructor({ bus, map, endian, by, mode, emulator, warn, onWrite }: HostDriverOptions) {
    this.port = new HostPort(bus, map.device, by, mode);
    this.memory = new HostMemory(this.port, map, endian);
    this.booter = new Booter(this.port, this.memory, emulator, (text) => warn?.(text));
    this.memory.onWrite = (range) => {
      this.booter.noteWrite(range);
      onWrite?.(range);
    };
  }
}
