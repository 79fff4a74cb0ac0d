// Follows the program cycle by cycle, as the interpreter would, and writes a block for each stretch of it.
import type { CachedPacket } from '../core/code-cache';
import { SPLX } from '../core/control';
import { WHILE_CONDITION } from '../core/interpreter';
import { countsAtOnce, LoopBuffer } from '../core/loop-buffer';
import { fetches, type Position, takePacket } from '../core/state';
import type { Instruction } from '../instruction';
import { Control, LOOP_CONDITIONS } from '../registers';
import type { Block } from './block';
import { conditionTest, type InstructionWriter } from './instructions';
import { copyOf, type Node, type RegionWriter } from './region';

/** A block runs only if all its cycles fit in the time left, so short ones suit the short slices of a flow. */
const BLOCK_CYCLES = 12;
/** A shorter kernel is unrolled. */
const KERNEL_CYCLES = 4;
/** The JavaScript engine is slow to optimise a large function, and gives up on a huge one. */
const REGION_INSTRUCTIONS = 300;

const ILC = `r${Control.ILC}`;
const CONDITIONS = `r${LOOP_CONDITIONS}`;
const COUNT_ITERATION = `${ILC} = ${ILC} - 1 | 0;`;
const LEAVE_LOOP = `r${Control.TSR} &= ${~SPLX};`;

export interface Program {
  /** The packet at an address, if the interpreter has run it. Code that never ran is not worth translating. */
  packetAt(address: number): CachedPacket | undefined;
  isMarked(address: number): boolean;
}

export class Paths {
  private written = 0;

  constructor(
    private readonly program: Program,
    private readonly writer: InstructionWriter,
    private readonly region: RegionWriter,
    private readonly codeVersion: number,
    /** Whether a node is to be left to another region. */
    private readonly isTaken: (node: Node) => boolean,
  ) {}

  fill(block: Block, start: Position): void {
    const position = copyOf(start);
    while (this.writeCycle(block, position)) {
      if (this.endsBlock(block, position)) return block.add(this.goTo(position, block));
    }
  }

  private isKnown(position: Position): boolean {
    return !fetches(position) || this.program.packetAt(position.pc) !== undefined;
  }

  private endsBlock(block: Block, position: Position): boolean {
    const { loop, stall } = position;
    if (stall > 0) return false;
    if (loop?.isSteady) return loop.startsStage && block.cycles >= KERNEL_CYCLES;
    return block.cycles >= BLOCK_CYCLES || !this.isKnown(position) || this.region.has(position, block);
  }

  private goTo(position: Position, block: Block): string {
    const { region } = this;
    const fits =
      this.written < REGION_INSTRUCTIONS &&
      this.isKnown(position) &&
      !this.isTaken({ position, expected: block.expected });
    return fits || region.has(position, block)
      ? region.jump(position, block)
      : region.leave('onward', position, block);
  }

  /** Moves the position on, and returns whether the code after this cycle can be reached. */
  private writeCycle(block: Block, position: Position): boolean {
    const before = copyOf(position);
    const giveUp = () => this.region.leave('interpret', before, block);
    const { loop } = position;
    const packet = fetches(position) ? this.program.packetAt(position.pc) : undefined;
    const fetched = packet?.instructions ?? [];
    const issued = loop ? loop.issue(packet) : fetched;
    if (before.loop?.isSimple === false || !this.canTranslate([...fetched, ...issued])) {
      block.add(giveUp());
      return false;
    }

    const instruction = loop ? undefined : packet?.loopStart;
    const start = instruction && {
      instruction,
      address: packet!.address,
      resuming: false,
      codeVersion: this.codeVersion,
    };
    // A loop of no iterations, and the end of one that may reload, are the interpreter's.
    const mayReload = loop?.testsNext && !loop.isWhile && loop.condition;
    if (mayReload || (start && countsAtOnce(start))) block.add(giveUp(), `${ILC} === 0`);

    takePacket(position, packet);
    this.writer.write(block, issued, position.pc, giveUp);
    this.written += issued.length;
    block.lastPacket = packet?.address ?? block.lastPacket;

    if (start) {
      position.loop = new LoopBuffer(start, true);
      block.add(`r${Control.TSR} |= ${SPLX}; ${countsAtOnce(start) ? COUNT_ITERATION : ''}`);
    }
    if (position.loop?.condition) {
      block.add(`${CONDITIONS} = ${CONDITIONS} << 1 | (${conditionTest(position.loop)} ? 1 : 0);`);
    }
    if (loop?.testsNext) this.writeLoopTest(block, position, loop);
    else loop?.endCycle();
    return this.endCycle(block, position);
  }

  private canTranslate(instructions: readonly Instruction[]): boolean {
    return instructions.every((each) => this.writer.canWrite(each) && !this.program.isMarked(each.address));
  }

  private writeLoopTest(block: Block, position: Position, loop: LoopBuffer): void {
    const ending = copyOf(position);
    const ended = block.fork();
    ending.loop!.endCycle('end');
    if (this.endCycle(ended, ending)) {
      // Each stage of the prolog has an epilog of its own, which is translated only if it turns out to be hot.
      ended.add(loop.loading ? this.region.leave('onward', ending, ended) : this.goTo(ending, ended));
    }
    block.add(
      ended.lines.join('\n'),
      loop.isWhile ? `(${CONDITIONS} & ${WHILE_CONDITION}) === 0` : `${ILC} === 0`,
    );
    if (!loop.isWhile) block.add(COUNT_ITERATION);
    loop.endCycle('again');
  }

  /** Lands results and branches, and returns whether the code after them can be reached. */
  private endCycle(block: Block, position: Position): boolean {
    const leaveLoop = position.loop ? LEAVE_LOOP : '';
    for (const { target, value, guard } of block.endCycle()) {
      const jump =
        target === undefined
          ? `target = ${value}; ${this.region.leave('onward', undefined, block)}`
          : this.goTo({ pc: target, stall: 0, loop: undefined }, block);
      block.add(leaveLoop + jump, guard);
      if (!guard) return false;
    }
    if (position.loop?.finished) {
      block.add(LEAVE_LOOP);
      position.loop = undefined;
    }
    return true;
  }
}
