// Decides which cycles go into each block: of ordinary code, and of a loop buffer's kernel.
import { type LoopBuffer, WHILE_CONDITION_AGE } from '../core/loop-buffer';
import type { Instruction } from '../instruction';
import type { ExecutePacket } from '../packet';
import { Control, LOOP_CONDITIONS } from '../registers';
import type { Block } from './block';
import { conditionTest, type InstructionWriter } from './instructions';
import type { RegionWriter } from './region';

/** A block runs only if all its cycles fit in the time left, so short ones suit the short slices of a flow. */
const BLOCK_CYCLES = 16;
/** The JavaScript engine is slow to optimise a large function, and gives up on a huge one. */
const REGION_INSTRUCTIONS = 300;

export interface Program {
  /** The packet at an address, if the interpreter has run it. Code that never ran is not worth translating. */
  packetAt(address: number): ExecutePacket | undefined;
  isMarked(address: number): boolean;
}

export class Paths {
  private written = 0;

  constructor(
    private readonly program: Program,
    private readonly writer: InstructionWriter,
    private readonly region: RegionWriter,
  ) {}

  canTranslate(instructions: readonly Instruction[]): boolean {
    return instructions.every((each) => this.writer.canWrite(each) && !this.program.isMarked(each.address));
  }

  /** Follows the program from an address, past branches that may not be taken. */
  fillCode(block: Block, start: number): void {
    const { region } = this;
    for (let address = start; ;) {
      const packet = this.program.packetAt(address);
      const endsHere = block.cycles >= BLOCK_CYCLES || (block.cycles > 0 && region.has(address, block));
      if (!packet || endsHere) return block.add(this.goTo(address, block));
      if (!this.canTranslate(packet.instructions))
        return block.add(region.leave('interpret', address, block));

      this.writer.write(block, packet.instructions, packet.next, () =>
        region.leave('interpret', address, block),
      );
      block.lastPacket = packet.address;
      this.written += packet.instructions.length;
      for (let cycle = 0; cycle <= packet.nops; cycle++) {
        for (const { target, value, guard } of block.endCycle()) {
          const throughRegister = () => `target = ${value}; ${region.leave('onward', undefined, block)}`;
          block.add(target === undefined ? throughRegister() : this.goTo(target, block), guard);
          if (!guard) return;
        }
      }
      address = packet.next;
    }
  }

  /** One stage of a loop in its steady state. The interpreter runs the cycle in which the loop ends. */
  fillKernel(block: Block, address: number, loop: LoopBuffer): void {
    const giveUp = () => this.region.leave('interpret', address, block);
    const conditions = `r[${LOOP_CONDITIONS}]`;
    for (let cycle = 0; cycle < loop.interval; cycle++) {
      const isLast = cycle === loop.interval - 1;
      const goesOn = loop.isWhile ? `${conditions} & ${1 << (WHILE_CONDITION_AGE - 1)}` : `r[${Control.ILC}]`;
      if (isLast) block.add(giveUp(), `(${goesOn}) === 0`);

      const stages = loop.body.filter((_, age) => age % loop.interval === cycle).reverse();
      this.writer.write(
        block,
        stages.flatMap(({ instructions }) => instructions),
        address,
        giveUp,
      );
      block.add(`${conditions} = ${conditions} << 1 | (${conditionTest(loop) ?? 'true'} ? 1 : 0);`);
      if (isLast && !loop.isWhile) block.add(`r[${Control.ILC}] = r[${Control.ILC}] - 1 | 0;`);
      block.endCycle();
    }
    block.add(this.region.jump(address, block));
  }

  private goTo(address: number, block: Block): string {
    const { region } = this;
    const fits = this.written < REGION_INSTRUCTIONS && this.program.packetAt(address) !== undefined;
    return fits || region.has(address, block)
      ? region.jump(address, block)
      : region.leave('onward', address, block);
  }
}
