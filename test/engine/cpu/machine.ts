import assert from 'node:assert/strict';
import path from 'node:path';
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
import { readImage } from '../../../src/image/read';

export const ENDIANS = ['little', 'big'] as const;

export function coreFixture(name: string): string {
  return path.join(__dirname, '..', '..', 'fixtures', 'core', name);
}

export function fixtureImage(name: string, endian: Endian = 'little'): Image {
  return readImage(coreFixture(`${name}-${endian === 'big' ? 'be' : 'le'}.out`));
}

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

  /** Loads a program, with RAM wherever it has a section, and starts it at its entry point. */
  static boot(image: Image, options?: MachineOptions): Machine {
    const memory = image.sections
      .filter(({ allocated }) => allocated)
      .flatMap(({ address, runAddress, size }) => [address, runAddress].map((at) => ({ address: at, size })));
    const machine = new Machine({ endian: image.endian, memory, ...options });
    machine.image = image;
    for (const { address, data } of image.segments) {
      data.forEach((byte, offset) => machine.cpu.store(address + offset, 1, byte));
    }
    machine.cpu.useRuntime((name) => machine.find(name));
    machine.cpu.start(image.entry!);
    return machine;
  }

  static bootFixture(name: string, options?: MachineOptions): Machine {
    return Machine.boot(fixtureImage(name, options?.endian), options);
  }

  /** A machine that is about to run a routine of an assembly fixture. */
  static at(fixture: string, routine: string, registers = {}, options?: MachineOptions): Machine {
    const machine = Machine.bootFixture(fixture, options);
    machine.cpu.start(machine.address(routine));
    machine.setRegisters(registers);
    return machine;
  }

  get cycles(): number {
    return this.cpu.core.state.cycles;
  }

  address(symbol: string): number {
    const address = this.find(symbol);
    if (address === undefined) throw new Error(`The program has no symbol ${symbol}.`);
    return address;
  }

  register(name: string): number {
    return this.cpu.registers().get(name)!;
  }

  registers(...names: string[]): number[] {
    return names.map((name) => this.register(name));
  }

  setRegisters(values: Record<string, number>): void {
    for (const [name, value] of Object.entries(values)) this.cpu.setRegister(name, value);
  }

  bytes(address: number, size: number): Buffer {
    return Buffer.from(Array.from({ length: size }, (_, index) => this.cpu.load(address + index, 1)));
  }

  words(address: number, count: number): number[] {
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

  runToSleep(): this {
    const stop = this.run(1e5);
    assert.deepEqual([stop, this.cpu.activity], [undefined, 'idle']);
    return this;
  }

  private find(symbol: string): number | undefined {
    return this.image?.symbols.find(({ name, cName }) => name === symbol || cName === symbol)?.address;
  }
}
