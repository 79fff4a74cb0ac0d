import type { AccessSize } from '../../hpi/emulator';
import {
  type Access,
  accessOperands,
  type Arithmetic,
  BRANCH_DELAY,
  constantOf,
  destinationOf,
  fetchPacketOf,
  type Instruction,
  LOAD_DELAY,
  type MemoryOperand,
  type Operand,
  registerOf,
  saturationBit,
  sourceCount,
  type ValueOperand,
} from '../instruction';
import { BRANCH, Control, FIRST_CONTROL, SATURATION, UNTAKEN_BRANCH } from '../registers';
import { type ControlRegisters, writeDelay } from './control';
import type { CoreMemory } from './memory';
import type { CoreState } from './state';
import { addressMask, highWord, lowWord, moveAddress, read40 } from './values';

/** Carries out single instructions. Each reads the registers as they are, and leaves its results in the pipeline. */
export class Executor {
  /** What LL has linked, and what SL has left for CMTL to store there. */
  private link?: { address: number; value?: number };
  private readonly sources = [0, 0, 0];

  constructor(
    private readonly state: CoreState,
    private readonly control: ControlRegisters,
    private readonly memory: CoreMemory,
    /** Told of each address that is loaded or stored. */
    private readonly touch: (address: number) => void,
  ) {}

  execute(instruction: Instruction): void {
    const { operation, operands } = instruction;
    if (operation.kind === 'branch') return this.branch(instruction);
    if (!this.state.holds(instruction.condition)) return;
    switch (operation.kind) {
      case 'arithmetic':
        return this.compute(instruction, operation);
      case 'load':
      case 'store':
        return this.access(instruction, operation);
      case 'address': {
        const moved = this.move(registerOf(operands[0]), this.value(operands[1]) * operation.step);
        return this.state.pipeline.schedule(0, registerOf(operands[2]), moved);
      }
      case 'control':
        return this.command(instruction);
    }
  }

  private value(operand: Operand): number {
    return operand.kind === 'register' ? this.state.registers[operand.register] : constantOf(operand);
  }

  private compute(instruction: Instruction, operation: Arithmetic): void {
    const { state, sources } = this;
    const { registers, pipeline } = state;
    const unsigned = operation.unsigned === true;
    for (let index = 0, count = 0; index < sourceCount(instruction); index++) {
      const operand = instruction.operands[index] as ValueOperand;
      const word = this.value(operand);
      if (operand.kind === 'constant' || operand.bits === 32) {
        sources[count++] = unsigned ? word >>> 0 : word;
      } else if (operand.bits === 40) {
        sources[count++] = read40(word, registers[operand.register + 1], unsigned);
      } else {
        sources[count++] = word;
        sources[count++] = registers[operand.register + 1];
      }
    }

    state.side = instruction.side;
    state.saturated = false;
    const result = operation.compute(sources[0], sources[1], sources[2], state);
    const { register, bits } = destinationOf(instruction);
    pipeline.schedule(operation.delay, register, lowWord(result));
    if (bits > 32) pipeline.schedule(operation.delay, register + 1, highWord(result, bits));
    if (state.saturated) pipeline.schedule(operation.delay + 1, SATURATION, saturationBit(instruction));
  }

  private move(base: number, distance: number): number {
    const { registers } = this.state;
    return moveAddress(registers[base], distance, addressMask(registers[Control.AMR], base));
  }

  private access(instruction: Instruction, { kind, size, signed, unaligned }: Access): void {
    const { registers, pipeline } = this.state;
    const [{ base, offset, scaled, sign, update }, data] = accessOperands(instruction);
    const moved = this.move(base, sign * this.value(offset) * (scaled ? size : 1));
    if (update !== 'never') pipeline.schedule(0, base, moved);

    const start = (update === 'after' ? registers[base] : moved) & (unaligned ? -1 : -size);
    const mask = unaligned ? addressMask(registers[Control.AMR], base) : -1;
    this.touch(start);
    for (let word = 0; word < size; word += 4) {
      // A pair holds a 64-bit number, so its odd register comes first in big-endian memory.
      const isOdd = size === 8 && (word === 0) === (this.memory.endian === 'big');
      const register = data.register + Number(isOdd);
      const address = moveAddress(start, word, mask) >>> 0;
      const part = Math.min(size, 4) as AccessSize;
      if (kind === 'store') {
        this.store(address, part, registers[register], mask);
      } else {
        const unused = signed ? 32 - 8 * part : 0;
        pipeline.schedule(LOAD_DELAY, register, (this.load(address, part, mask) << unused) >> unused);
      }
    }
  }

  /** Where a word's byte lies, counted from its least significant one. */
  private byteAddress(word: number, byte: number, mask: number): number {
    return moveAddress(word, this.memory.endian === 'big' ? 3 - byte : byte, mask) >>> 0;
  }

  private load(address: number, size: AccessSize, mask: number): number {
    if (address % size === 0) return this.memory.load(address, size);
    let value = 0;
    for (let byte = 0; byte < 4; byte++) {
      value |= this.memory.load(this.byteAddress(address, byte, mask), 1) << (8 * byte);
    }
    return value;
  }

  private store(address: number, size: AccessSize, value: number, mask: number): void {
    if (address % size === 0) return this.memory.store(address, size, value);
    for (let byte = 0; byte < 4; byte++) {
      this.memory.store(this.byteAddress(address, byte, mask), 1, value >> (8 * byte));
    }
  }

  private branch({ mnemonic, condition, operands: [target, second] }: Instruction): void {
    const { pipeline, pc } = this.state;
    const hasRunOut = (mnemonic === 'BDEC' || mnemonic === 'BPOS') && this.value(second) < 0;
    if (hasRunOut || !this.state.holds(condition)) return pipeline.schedule(BRANCH_DELAY, UNTAKEN_BRANCH, 0);
    if (mnemonic === 'BDEC') pipeline.schedule(0, registerOf(second), this.value(second) - 1);
    if (mnemonic === 'CALLP') pipeline.schedule(0, registerOf(second), pc);
    if (target.kind === 'register' && target.register >= FIRST_CONTROL)
      this.control.returnThrough(target.register);
    pipeline.schedule(BRANCH_DELAY, BRANCH, this.value(target));
  }

  private command(instruction: Instruction): void {
    const { mnemonic } = instruction;
    switch (mnemonic) {
      case 'MVC':
        return this.moveControl(instruction);
      case 'IDLE':
        this.state.idle = true;
        return;
      case 'DINT':
        return this.control.disableInterrupts();
      case 'RINT':
        return this.control.restoreInterrupts();
      case 'SWE':
      case 'SWENR':
        return this.control.raiseSoftwareException(mnemonic);
      default:
        return this.linkedAccess(instruction);
    }
  }

  private moveControl({ operands, address }: Instruction): void {
    const { registers, pipeline } = this.state;
    const [from, to]: Control[] = operands.map(registerOf);
    if (registerOf(operands[1]) >= FIRST_CONTROL)
      return pipeline.schedule(writeDelay(to), to, registers[from]);
    pipeline.schedule(0, to, from === Control.PCE1 ? fetchPacketOf(address) : this.control.read(from));
  }

  /** LL, SL and CMTL. There is no other core to break the link. */
  private linkedAccess({ mnemonic, operands }: Instruction): void {
    const { registers, pipeline } = this.state;
    const [pointer, data] = mnemonic === 'SL' ? operands.toReversed() : operands;
    const address = (registers[(pointer as MemoryOperand).base] & -4) >>> 0;
    const link = this.link?.address === address ? this.link : undefined;
    if (mnemonic === 'LL') {
      this.link = { address };
      pipeline.schedule(LOAD_DELAY, registerOf(data), this.memory.load(address, 4));
    } else if (mnemonic === 'SL') {
      this.link = link && { address, value: this.value(data) };
    } else {
      if (link?.value !== undefined) this.memory.store(address, 4, link.value);
      pipeline.schedule(LOAD_DELAY, registerOf(data), Number(link?.value !== undefined));
      this.link = undefined;
    }
  }
}
