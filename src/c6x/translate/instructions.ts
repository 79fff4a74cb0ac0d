// Writes the JavaScript for the instructions of one cycle.
import type { Endian } from '../../hpi/memory';
import { writeDelay } from '../core/control';
import { PAGE_BITS } from '../core/memory';
import { addressMask, LINEAR } from '../core/values';
import {
  type Access,
  accessOperands,
  type Arithmetic,
  BRANCH_DELAY,
  type Compute,
  constantOf,
  destinationOf,
  type Instruction,
  LOAD_DELAY,
  type Operand,
  registerOf,
  saturationBit,
  sourceCount,
} from '../instruction';
import { BRANCH, FIRST_CONTROL, SATURATION } from '../registers';
import { type Block, canLand } from './block';
import { LINES, PAGE_WORDS, READABLE, WRITABLE } from './direct-memory';
import { SHORTCUTS } from './shortcuts';

type Guard = string | undefined;

/** A load or a store whose address has been worked out and found to be in direct memory. */
interface Located {
  address: string;
  page: string;
  /** The base register's next value. */
  moved: string;
}

function word(operand: Operand): string {
  if (operand.kind === 'register') return `r${operand.register}`;
  const value = constantOf(operand) | 0;
  return value < 0 ? `(${value})` : String(value);
}

function argumentsFor(operand: Operand, unsigned: boolean): string[] {
  const low = word(operand);
  if (operand.kind !== 'register' || operand.bits === 32) return [unsigned ? `${low} >>> 0` : low];
  const high = `r${operand.register + 1}`;
  return operand.bits === 40 ? [`read40(${low}, ${high}, ${unsigned})`] : [low, high];
}

export function conditionTest({ condition }: Pick<Instruction, 'condition'>): string | undefined {
  return condition && `r${condition.register} ${condition.negated ? '===' : '!=='} 0`;
}

export class InstructionWriter {
  /** The table's functions that the code calls, as f0, f1 and so on. */
  readonly functions: Compute[] = [];

  constructor(
    private readonly endian: Endian,
    /** Translated code is for one setting of the addressing modes. */
    private readonly amr: number,
  ) {}

  /** Whatever could start an interrupt or a sleep is left to the interpreter. */
  canWrite({ mnemonic, operation, operands }: Instruction): boolean {
    if (mnemonic === 'MVC')
      return registerOf(operands[0]) < FIRST_CONTROL && canLand(registerOf(operands[1]));
    if (operation.kind === 'control') return false;
    const isUnaligned = 'unaligned' in operation;
    return operands.every((operand) =>
      operand.kind === 'memory'
        ? !isUnaligned || addressMask(this.amr, operand.base) === LINEAR
        : operand.kind === 'constant' || operand.register < FIRST_CONTROL,
    );
  }

  /**
   * `giveUp` gives the statements that hand this whole cycle to the interpreter, which are used before
   * anything has changed. `next` is the address of the following packet.
   */
  write(block: Block, instructions: readonly Instruction[], next: number, giveUp: () => string): void {
    let handOver: string | undefined;
    const prepared = instructions.map((instruction) => {
      const test = conditionTest(instruction);
      const guard = test && block.constant(`${test} ? 1 : 0`);
      const isAccess = 'size' in instruction.operation;
      const located = isAccess ? this.locate(block, instruction, guard, (handOver ??= giveUp())) : undefined;
      return { instruction, guard, located };
    });

    const isStore = ({ instruction }: (typeof prepared)[number]) =>
      Number(instruction.operation.kind === 'store');
    for (const { instruction, guard, located } of prepared.sort((a, b) => isStore(a) - isStore(b))) {
      const { operation, operands } = instruction;
      if (operation.kind === 'arithmetic') this.compute(block, instruction, operation, guard);
      else if (operation.kind === 'branch') this.branch(block, instruction, guard, next);
      else if (located) this.access(block, instruction, located, guard);
      else if (operation.kind === 'address') {
        const value = block.constant(this.move(registerOf(operands[0]), operands[1], operation.step));
        block.schedule({ delay: 0, register: registerOf(operands[2]), value, guard });
      } else if (operation.kind === 'control') {
        const register = registerOf(operands[1]);
        block.schedule({
          delay: writeDelay(register),
          register,
          value: block.constant(word(operands[0])),
          guard,
        });
      }
    }
  }

  private compute(block: Block, instruction: Instruction, operation: Arithmetic, guard: Guard): void {
    const { delay } = operation;
    const { register, bits } = destinationOf(instruction);
    const sources = instruction.operands.slice(0, sourceCount(instruction));
    const onlyWords = instruction.operands.every(
      (operand) => operand.kind !== 'register' || operand.bits === 32,
    );
    const [a, b, c] = sources.map(word);
    const shortcut = onlyWords ? SHORTCUTS[instruction.mnemonic]?.(a, b, c) : undefined;
    if (shortcut) return block.schedule({ delay, register, value: block.constant(shortcut), guard });

    if (!this.functions.includes(operation.compute)) this.functions.push(operation.compute);
    const values = [...sources.flatMap((source) => argumentsFor(source, operation.unsigned === true)), 0, 0];
    if (operation.saturates) block.add('alu.saturated = false;');
    if (instruction.mnemonic === 'GMPY') block.add(`alu.side = ${instruction.side};`);
    const call = `f${this.functions.indexOf(operation.compute)}(${values.slice(0, 3).join(', ')}, alu)`;
    const result = block.constant(call, guard);
    block.schedule({ delay, register, value: block.constant(`lowWord(${result})`), guard });
    if (bits > 32) {
      block.schedule({
        delay,
        register: register + 1,
        value: block.constant(`highWord(${result}, ${bits})`),
        guard,
      });
    }
    if (operation.saturates) {
      const saturated = block.constant('alu.saturated ? 1 : 0');
      const value = String(saturationBit(instruction));
      block.schedule({ delay: delay + 1, register: SATURATION, value, guard: saturated });
    }
  }

  private branch(
    block: Block,
    { mnemonic, operands: [to, second] }: Instruction,
    guard: Guard,
    next: number,
  ): void {
    if (mnemonic === 'BDEC' || mnemonic === 'BPOS')
      guard = block.constant(`(${word(second)} >= 0 ? 1 : 0)`, guard);
    if (mnemonic === 'BDEC' || mnemonic === 'CALLP') {
      const value = block.constant(mnemonic === 'BDEC' ? `${word(second)} - 1 | 0` : String(next | 0));
      block.schedule({ delay: 0, register: registerOf(second), value, guard });
    }
    const target = to.kind === 'constant' ? to.value : undefined;
    const value = target === undefined ? block.constant(word(to)) : word(to);
    block.schedule({ delay: BRANCH_DELAY, register: BRANCH, value, guard, target });
  }

  private move(base: number, offset: Operand, step: number): string {
    const distance =
      offset.kind === 'constant' ? `(${offset.value * step})` : `Math.imul(${word(offset)}, ${step})`;
    const mask = addressMask(this.amr, base);
    const sum = `r${base} + ${distance}`;
    return mask === LINEAR ? `${sum} | 0` : `r${base} & ${~mask} | ${sum} & ${mask}`;
  }

  private locate(block: Block, instruction: Instruction, guard: Guard, handOver: string): Located {
    const { kind, size, unaligned } = instruction.operation as Access;
    const [{ base, offset, scaled, sign, update }] = accessOperands(instruction);
    const moved = block.constant(this.move(base, offset, sign * (scaled ? size : 1)));
    const address = update === 'after' ? block.constant(`r${base}`) : moved;
    const right = kind === 'load' ? READABLE : WRITABLE;
    const page = unaligned ? '' : block.constant(`pages[${address} >>> ${PAGE_BITS}]`);
    const refused = unaligned
      ? `!direct.allows(${address}, ${right}) || !direct.allows(${address} + ${size - 1} | 0, ${right})`
      : `(${page}.common & ${right}) === 0 && (${page}.rights[${address} >> 5 & ${LINES - 1}] & ${right}) === 0`;
    block.add(handOver, guard ? `${guard} && (${refused})` : refused);
    return { address, page, moved };
  }

  private access(
    block: Block,
    instruction: Instruction,
    { address, page, moved }: Located,
    guard: Guard,
  ): void {
    const { kind, size, signed, unaligned } = instruction.operation as Access;
    const [{ base, update }, data] = accessOperands(instruction);
    if (update !== 'never') block.schedule({ delay: 0, register: base, value: moved, guard });

    const isBig = this.endian === 'big';
    const lane = `((${isBig ? '~' : ''}${address} & ${4 - size}) << 3)`;
    const bits = 8 * size;
    for (const half of size === 8 ? [0, 1] : [0]) {
      const register = data.register + (size === 8 && isBig ? 1 - half : half);
      const index = `${address} >> 2 & ${PAGE_WORDS - (size === 8 ? 2 : 1)}${half ? ' | 1' : ''}`;
      const cell = `${page}.words[${index}]`;
      const at = `${address} + ${4 * half} | 0`;
      if (kind === 'load') {
        const part = signed
          ? `${cell} << ${32 - bits} - ${lane} >> ${32 - bits}`
          : `${cell} >> ${lane} & ${2 ** bits - 1}`;
        const loaded = unaligned ? `direct.loadUnaligned(${at})` : size < 4 ? part : cell;
        block.schedule({ delay: LOAD_DELAY, register, value: block.constant(loaded, guard), guard });
      } else if (unaligned) {
        block.add(`direct.storeUnaligned(${at}, r${register});`, guard);
      } else if (size < 4) {
        block.add(`${cell} ^= (${cell} ^ r${register} << ${lane}) & ${2 ** bits - 1} << ${lane};`, guard);
      } else {
        block.add(`${cell} = r${register};`, guard);
      }
    }
  }
}
