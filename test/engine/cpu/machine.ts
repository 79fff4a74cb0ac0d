import { Cpu } from '../../../src/engine/cpu/cpu';
import { Clock } from '../../../src/engine/clock';
import { Memory } from '../../../src/engine/memory';
import { Port } from '../../../src/engine/port';
import { Reach } from '../../../src/engine/reach';
import type { CoreOptions } from '../../../src/c6x/core/core';
import { findDevice } from '../../../src/hpi/devices';
import type { CpuStop } from '../../../src/hpi/emulator';
import type { Finding } from '../../../src/hpi/findings';
import type { Endian } from '../../../src/hpi/memory';
import { type ExtraMemory, MemoryMap } from '../../../src/hpi/memory-map';
import type { Image } from '../../../src/image/image';

export interface MachineOptions extends CoreOptions {
  device?: string;
  endian?: Endian;
  memory?: ExtraMemory[];
}

/** The CPU with its memory and the port's registers, and no host: for tests, checks and benchmarks of the core. */
export class Machine {
  readonly cpu: Cpu;
  readonly port: Port;
  readonly memory: Memory;
  readonly stops: CpuStop[] = [];
  readonly notes: string[] = [];
  readonly findings: Finding[] = [];
  readonly output = { stdout: '', stderr: '' };
  private image?: Image;

  constructor({ device = 'c6457', endian = 'little', memory, hotAfter }: MachineOptions = {}) {
    const map = new MemoryMap(findDevice(device), memory);
    this.memory = new Memory(map, endian);
    this.port = new Port(map.device, new Clock(), new Reach(this.memory));
    this.port.hardwareReset();
    this.cpu = new Cpu(
      {
        memory: this.memory,
        port: this.port,
        stop: (why) => this.stops.push(why),
        output: (text, stream) => (this.output[stream] += text),
        note: (text) => this.notes.push(text),
        finding: (finding) => this.findings.push(finding),
      },
      { hotAfter },
    );
    this.cpu.reset();
  }

  /** Loads a program, and starts it at its entry point. */
  static boot(image: Image, options?: MachineOptions): Machine {
    const machine = new Machine({ endian: image.endian, ...options });
    machine.image = image;
    for (const { address, data } of image.segments) {
      data.forEach((byte, offset) => machine.cpu.store(address + offset, 1, byte));
    }
    machine.cpu.useRuntime((name) => machine.find(name));
    machine.cpu.start(image.entry!);
    return machine;
  }

  address(symbol: string): number {
    const address = this.find(symbol);
    if (address === undefined) throw new Error(`The program has no symbol ${symbol}.`);
    return address;
  }

  register(name: string): number {
    return this.cpu.registers().get(name)!;
  }

  words(symbol: string, count: number): number[] {
    const address = this.address(symbol);
    return Array.from({ length: count }, (_, index) => this.cpu.load(address + 4 * index, 4));
  }

  /** Runs until a stop, which it returns, or for `cycles`, in slices of at most `slice`. */
  run(cycles = 1e7, slice = cycles): CpuStop | undefined {
    const stopsBefore = this.stops.length;
    for (let left = cycles; left > 0 && this.stops.length === stopsBefore;) {
      left -= this.cpu.run(Math.min(left, slice));
    }
    return this.stops[stopsBefore];
  }

  private find(symbol: string): number | undefined {
    return this.image?.symbols.find(({ name, cName }) => name === symbol || cName === symbol)?.address;
  }
}
