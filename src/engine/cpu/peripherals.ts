import { type ByteRange, overlaps } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { CPU_REGISTER_OFFSETS, type CpuSideRegister } from '../../hpi/registers';
import type { Memory } from '../memory';
import type { Port } from '../port';
import { INTERRUPT_CONTROLLER, type InterruptController } from './interrupt-controller';
import { type SetUpBlock, setUpBlocks } from './set-up-registers';

const PORT_REGISTERS_SIZE = 0x100;
const PORT_REGISTER_AT = new Map<number, CpuSideRegister>(
  Object.entries(CPU_REGISTER_OFFSETS).map(([name, offset]) => [offset, name as CpuSideRegister]),
);

/** Addresses with no name are reported once for each block of this size. */
const NOTE_BLOCK = 0x1_0000;
/** A wild pointer must not flood the console. */
const MOST_NOTES = 32;

export interface PeripheralListener {
  note(text: string): void;
  portWritten(): void;
}

/** Every word that the CPU can address and that is not RAM. */
export class Peripherals {
  private readonly port: ByteRange;
  private readonly setUp: SetUpBlock[];
  private readonly noted = new Set<string | number>();

  constructor(
    private readonly memory: Memory,
    private readonly hpi: Port,
    private readonly interrupts: InterruptController,
    private readonly listener: PeripheralListener,
  ) {
    this.port = { address: hpi.device.registerBase, size: PORT_REGISTERS_SIZE };
    this.setUp = setUpBlocks(hpi.device);
  }

  read(address: number): number {
    const word = { address, size: 4 };
    if (overlaps(word, this.port)) {
      const register = PORT_REGISTER_AT.get(address - this.port.address);
      return register ? this.hpi.cpuRead(register) : 0;
    }
    if (overlaps(word, INTERRUPT_CONTROLLER))
      return this.interrupts.read(address - INTERRUPT_CONTROLLER.address);

    const block = this.setUp.find((candidate) => overlaps(word, candidate));
    if (!block) return this.keepsValues(address, 'read') ? this.memory.readWord(address) : 0;
    const stored = (offset: number) => this.memory.readWord(block.address + offset);
    return block.status(address - block.address, stored) ?? this.memory.readWord(address);
  }

  /** Only the bits of `mask` are written. */
  write(address: number, value: number, mask: number): void {
    const word = { address, size: 4 };
    const over = (old: number) => (old & ~mask) | (value & mask);
    if (overlaps(word, this.port)) {
      const register = PORT_REGISTER_AT.get(address - this.port.address);
      // Every bit that the CPU can write is in the lowest byte.
      if (register && mask & 1) this.hpi.cpuWrite(register, value & mask);
      this.listener.portWritten();
    } else if (overlaps(word, INTERRUPT_CONTROLLER)) {
      this.interrupts.write(address - INTERRUPT_CONTROLLER.address, over(this.read(address)));
    } else if (this.setUp.some((block) => overlaps(word, block)) || this.keepsValues(address, 'wrote')) {
      this.memory.writeWord(address, over(this.memory.readWord(address)));
    }
  }

  /** Reports the first access to something that is not modelled, and says whether it holds what is written. */
  private keepsValues(address: number, verb: 'read' | 'wrote'): boolean {
    const { map } = this.memory;
    const region = map.regionAt(address);
    const keeps = region?.kind === 'registers';
    const key = keeps ? region.name : Math.floor(address / NOTE_BLOCK);
    if (this.noted.has(key) || (!keeps && this.noted.size >= MOST_NOTES)) return keeps;
    this.noted.add(key);

    const where = region
      ? `in ${region.name}, which is not modelled`
      : `where the model of the ${map.device.name} has neither memory nor a peripheral`;
    const effect = keeps
      ? 'Its registers keep what is written, and do nothing.'
      : 'Reads give 0, and writes are dropped.';
    this.listener.note(`The DSP ${verb} ${hex(address)}, ${where}. ${effect}`);
    return keeps;
  }
}
