import { SPLX } from '../core/control';
import type { LoopBuffer } from '../core/loop-buffer';
import type { CoreMemory } from '../core/memory';
import type { PendingWrite } from '../core/pipeline';
import type { CoreState } from '../core/state';
import { BRANCH, Control, FIRST_CONTROL } from '../registers';
import { type Expected, pipelineKey } from './block';
import { DirectMemory } from './direct-memory';
import { InstructionWriter } from './instructions';
import { Paths, type Program } from './paths';
import { type Exit, MAILBOX, type Node, type Region, RegionWriter } from './region';

/** Keeps the count of cycles a small integer in generated code. */
const LONGEST_RUN = 2 ** 29;
const MOST_PLACES = 50_000;
const MOST_WRITES_IN_FLIGHT = 64;
const NOTHING_PENDING: readonly PendingWrite[] = [];

/** How often the CPU has come to a node, and its code once it is hot. */
interface Place {
  visits: number;
  region: Region | undefined;
  node: number;
}

function expectedOf({ delay, register, value }: PendingWrite): Expected {
  return { delay, register, conditional: false, target: register === BRANCH ? value >>> 0 : undefined };
}

/** Turns hot code into JavaScript and runs it. It leaves the state exactly as the interpreter would have. */
export class Translator {
  readonly direct: DirectMemory;
  cycles = 0;
  private readonly places = new Map<number | string, Place>();
  private readonly mailbox = new Int32Array(MAILBOX.size);
  /** A loop that was recorded from code that may have changed since. */
  private staleLoop: LoopBuffer | undefined;

  constructor(
    private readonly state: CoreState,
    private readonly memory: CoreMemory,
    private readonly hotAfter: number,
    private readonly program: Program,
  ) {
    this.direct = new DirectMemory(memory);
  }

  forget(runningLoop: LoopBuffer | undefined): void {
    this.places.clear();
    this.staleLoop = runningLoop;
  }

  /** Runs at most `cycles`, and maybe none. Returns whether it stopped for a cycle that needs the interpreter. */
  run(cycles: number, loop: LoopBuffer | undefined): boolean {
    const { state, mailbox } = this;
    const resumesLoop = !loop && (state.registers[Control.TSR] & SPLX) !== 0;
    if (resumesLoop || (loop && (!loop.isSteady || loop === this.staleLoop))) return false;

    for (let left = Math.min(cycles, LONGEST_RUN); ;) {
      const pending = state.pipeline.isEmpty ? NOTHING_PENDING : state.pipeline.pending();
      const place = this.placeFor(pending, loop);
      if (!place?.region) return false;

      for (let index = 0; index < pending.length; index++)
        mailbox[MAILBOX.slots + 2 * index] = pending[index].value;
      state.pipeline.clear();
      const exit = place.region.exits[place.region.run(place.node, left)];
      const used = left - mailbox[MAILBOX.left] + exit.cycles;
      left -= used;
      state.cycles += used;
      this.cycles += used;
      state.cameFrom = exit.lastPacket;
      this.restorePipeline(exit);
      if (loop) loop.skip(used);
      else state.pc = exit.address ?? mailbox[MAILBOX.target] >>> 0;
      if (exit.reason !== 'onward' || used === 0) return exit.reason === 'interpret';
    }
  }

  private restorePipeline({ expected }: Exit): void {
    for (let index = 0; index < expected.length; index++) {
      const { delay, register, conditional, target } = expected[index];
      const slot = MAILBOX.slots + 2 * index;
      if (conditional && this.mailbox[slot + 1] === 0) continue;
      this.state.pipeline.schedule(delay, register, target ?? this.mailbox[slot]);
    }
  }

  private keyOf({ address, expected }: Node, loop: LoopBuffer | undefined): number | string {
    const amr = this.state.registers[Control.AMR];
    if (expected.length === 0 && amr === 0 && !loop) return address | 0;
    return `${loop ? 'loop' : 'code'} ${address} ${amr}${pipelineKey(expected)}`;
  }

  private placeFor(pending: readonly PendingWrite[], loop: LoopBuffer | undefined): Place | undefined {
    // A write to a control register has effects that generated code does not know. A branch would end a loop.
    const lastRefused = loop ? BRANCH : BRANCH - 1;
    if (pending.some(({ register }) => register >= FIRST_CONTROL && register <= lastRefused))
      return undefined;
    if (pending.length > MOST_WRITES_IN_FLIGHT) return undefined;

    const node = { address: loop?.address ?? this.state.pc, expected: pending.map(expectedOf) };
    const key = this.keyOf(node, loop);
    let place = this.places.get(key);
    if (!place) {
      if (this.places.size >= MOST_PLACES) this.places.clear();
      this.places.set(key, (place = { visits: 0, region: undefined, node: 0 }));
    }
    if (place.region || ++place.visits < this.hotAfter) return place;
    place.visits = 0;
    this.translate(node, loop);
    return this.places.get(key);
  }

  private translate(entry: Node, loop: LoopBuffer | undefined): void {
    const { state, direct, mailbox } = this;
    const instructions = new InstructionWriter(this.memory.endian, state.registers[Control.AMR]);
    const writer = new RegionWriter(instructions);
    const paths = new Paths(this.program, instructions, writer);
    const first = loop
      ? loop.body.flatMap((cycle) => cycle.instructions)
      : this.program.packetAt(entry.address)?.instructions;
    if (!first || (loop && !paths.canTranslate(first))) return;

    const region = writer.compile(
      entry,
      (block, address) => (loop ? paths.fillKernel(block, address, loop) : paths.fillCode(block, address)),
      { state, direct, mailbox },
    );
    // The newest region knows the most about which paths are taken, so it takes over every place that it holds.
    for (const [number, node] of region.nodes.entries()) {
      this.places.set(this.keyOf(node, loop), { visits: 0, region, node: number });
    }
  }
}
