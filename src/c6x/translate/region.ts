// Gathers blocks into one JavaScript function, within which branches never leave generated code.
import type { CoreState, Position } from '../core/state';
import { highWord, lowWord, read40 } from '../core/values';
import { Block, type Expected, pipelineKey, slot } from './block';
import type { DirectMemory } from './direct-memory';
import type { InstructionWriter } from './instructions';

/** A place in the program, together with what is in flight on arriving there. */
export interface Node {
  position: Position;
  expected: readonly Expected[];
}

export function nodeKey({ position: { pc, stall, loop }, expected }: Node): string {
  return `${pc}+${stall} ${loop?.key ?? ''}${pipelineKey(expected)}`;
}

export function copyOf({ pc, stall, loop }: Position): Position {
  return { pc, stall, loop: loop?.copy() };
}

/**
 * - `onward`: the code goes on elsewhere.
 * - `interpret`: the next cycle needs the interpreter.
 * - `time`: too few cycles are left for the next block.
 */
export type ExitReason = 'onward' | 'interpret' | 'time';

export interface Exit {
  reason: ExitReason;
  /** Undefined after a branch through a register, whose target is in the mailbox. */
  position: Position | undefined;
  expected: readonly Expected[];
  /** Cycles that ran, and were not yet taken from those left. */
  cycles: number;
  lastPacket: number | undefined;
  /** Of the place that it leads to, once the translator has worked that out. */
  key?: number | string;
}

export interface Region {
  /** Runs from a node for at most `cycles`, and returns the number of an exit. */
  run(node: number, cycles: number): number;
  nodes: readonly Node[];
  exits: readonly Exit[];
}

/** What generated code shares with the rest of the core. */
export interface Surroundings {
  state: CoreState;
  direct: DirectMemory;
  /** The cycles left, a branch's target, and then the slots of the writes in flight. */
  mailbox: Int32Array;
}

/** It has room for the writes in flight of the longest loop body, with every packet of it full. */
export const MAILBOX = { left: 0, target: 1, slots: 2, size: 2 ** 15 };

function registersIn(code: string, pattern: RegExp): string[] {
  return [...new Set(Array.from(code.matchAll(pattern), ([, number]) => number))];
}

export class RegionWriter {
  private readonly nodes: Node[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly exits: Exit[] = [];

  constructor(private readonly instructions: InstructionWriter) {}

  has(position: Position, block: Block): boolean {
    return this.numbers.has(nodeKey({ position, expected: block.expected }));
  }

  /** The statements that go on from a position, in a block that will be written in its turn. */
  jump(position: Position, block: Block): string {
    const number = this.numberOf({ position: copyOf(position), expected: block.expected });
    return `${block.handOver()}left -= ${block.cycles}; node = ${number}; continue;`;
  }

  /**
   * The statements that leave the function. They only copy variables: the JavaScript engine throws optimised
   * code away when it first meets any operation there that has not run before.
   */
  leave(reason: ExitReason, position: Position | undefined, block: Block): string {
    const { expected, cycles, lastPacket } = block;
    return (
      block.handOver() +
      this.exit({ reason, position: position && copyOf(position), expected, cycles, lastPacket })
    );
  }

  /** Calls `fill` for the entry, and for every node that is jumped to. */
  compile(entry: Node, fill: (block: Block, position: Position) => void, surroundings: Surroundings): Region {
    const { nodes, exits } = this;
    const cases: string[] = [];
    this.numberOf(entry);
    for (const [number, { position, expected }] of nodes.entries()) {
      const block = new Block(expected);
      fill(block, position);
      const outOfTime = this.exit({ reason: 'time', position, expected, cycles: 0, lastPacket: undefined });
      cases.push(`case ${number}: {`, `if (left < ${block.cycles}) { ${outOfTime} }`, ...block.lines, '}');
    }
    return { run: this.link(cases, surroundings), nodes, exits };
  }

  private numberOf(node: Node): number {
    const key = nodeKey(node);
    if (!this.numbers.has(key)) this.numbers.set(key, this.nodes.push(node) - 1);
    return this.numbers.get(key)!;
  }

  /** Every exit is made by one literal, so that all have the same shape to the JavaScript engine. */
  private exit({ reason, position, expected, cycles, lastPacket }: Exit): string {
    const exit = { reason, position, expected, cycles, lastPacket, key: undefined };
    return `exit = ${this.exits.push(exit) - 1}; break run;`;
  }

  /** The source holds our own words and numbers only, and no text from the program. */
  private link(cases: string[], { state, direct, mailbox }: Surroundings): Region['run'] {
    const slots = Array.from({ length: 2 * Math.max(...this.exits.map(({ expected }) => expected.length)) });
    const names = {
      r: state.registers,
      alu: state,
      pages: direct.pages,
      direct,
      mailbox,
      read40,
      lowWord,
      highWord,
      ...Object.fromEntries(this.instructions.functions.map((compute, index) => [`f${index}`, compute])),
    };
    // Register 5 is the variable r5 from the function's start to its end.
    const body = cases.join('\n');
    const source = [
      `'use strict'; const { ${Object.keys(names).join(', ')} } = names;`,
      'return function region(node, left) {',
      'let exit = 0, target = 0;',
      ...registersIn(body, /\br(\d+)/g).map((number) => `let r${number} = r[${number}];`),
      ...slots.map((_, index) => `let ${slot(index)} = mailbox[${MAILBOX.slots + index}];`),
      'run: for (;;) switch (node) {',
      body,
      '}',
      ...registersIn(body, /\br(\d+) [|&]?= /g).map((number) => `r[${number}] = r${number};`),
      ...slots.map((_, index) => `mailbox[${MAILBOX.slots + index}] = ${slot(index)};`),
      `mailbox[${MAILBOX.left}] = left; mailbox[${MAILBOX.target}] = target;`,
      'return exit; };',
    ].join('\n');
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Making functions is this file's job.
    return (new Function('names', source) as (given: typeof names) => Region['run'])(names);
  }
}
