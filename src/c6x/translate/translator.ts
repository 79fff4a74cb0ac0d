import { SPLX } from '../core/control';
import type { CoreMemory } from '../core/memory';
import type { PendingWrite } from '../core/pipeline';
import { type CoreState, fetches } from '../core/state';
import { BRANCH, Control, UNTAKEN_BRANCH } from '../registers';
import { canLand, type Expected } from './block';
import { DirectMemory } from './direct-memory';
import { InstructionWriter } from './instructions';
import { Paths, type Program } from './paths';
import { copyOf, type Exit, MAILBOX, type Node, nodeKey, type Region, RegionWriter } from './region';

/** A function that never returns is optimised twice, and badly, since its way out has not been seen to run. */
const LONGEST_CALL = 1000;
/** A place is busy if the CPU has come to it at least this often. */
const BUSY_CYCLES = 4000;
const MOST_PLACES = 50_000;
const NOTHING_PENDING: readonly PendingWrite[] = [];

/** How often the CPU has come to a node, and its code once it is hot. */
interface Place {
  visits: number;
  /** The cycle of the first visit. */
  since: number;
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

  constructor(
    private readonly state: CoreState,
    private readonly memory: CoreMemory,
    private readonly hotAfter: number,
    private readonly program: Program,
  ) {
    this.direct = new DirectMemory(memory);
  }

  forget(): void {
    this.places.clear();
  }

  /** Runs at most `cycles`, and maybe none. Returns whether it stopped for a cycle that needs the interpreter. */
  run(cycles: number): boolean {
    const { state, mailbox } = this;
    const { loop } = state;
    // A loop may have been recorded from code that has changed since. SPLX with no loop means that one resumes.
    if (
      loop
        ? !loop.isSimple || loop.start.codeVersion !== state.codeVersion
        : state.registers[Control.TSR] & SPLX
    ) {
      return false;
    }

    for (let left = cycles; ;) {
      const pending = state.pipeline.isEmpty ? NOTHING_PENDING : state.pipeline.pending();
      let place = this.placeFor(pending);
      if (!place?.region) return false;

      for (let index = 0; index < pending.length; index++)
        mailbox[MAILBOX.slots + 2 * index] = pending[index].value;
      state.pipeline.clear();
      const given = left;
      let exit: Exit;
      // Where another region starts just as one ends, the writes in flight stay in the mailbox.
      do {
        const lent = Math.min(left, LONGEST_CALL);
        exit = place.region.exits[place.region.run(place.node, lent)];
        const goesOn = exit.reason === 'onward' || (exit.reason === 'time' && lent < left);
        left -= lent - mailbox[MAILBOX.left] + exit.cycles;
        place = goesOn ? this.placeAfter(exit) : undefined;
      } while (place?.region);
      state.cycles += given - left;
      this.cycles += given - left;
      this.restore(exit);
      if (exit.reason !== 'onward') return exit.reason === 'interpret';
    }
  }

  private placeAfter(exit: Exit): Place | undefined {
    const { position, expected } = exit;
    if (position) return this.places.get((exit.key ??= this.keyOf({ position, expected })));
    const isPlain = expected.length === 0 && this.state.registers[Control.AMR] === 0;
    return isPlain ? this.places.get(this.mailbox[MAILBOX.target]) : undefined;
  }

  private restore({ position, expected, lastPacket }: Exit): void {
    const { state, mailbox } = this;
    state.pc = position ? position.pc : mailbox[MAILBOX.target] >>> 0;
    state.stall = position ? position.stall : 0;
    state.loop = position?.loop?.copy();
    state.cameFrom = lastPacket;
    for (let index = 0; index < expected.length; index++) {
      const { delay, register, conditional, target } = expected[index];
      const slot = MAILBOX.slots + 2 * index;
      if (!conditional || mailbox[slot + 1] !== 0)
        state.pipeline.schedule(delay, register, target ?? mailbox[slot]);
      else if (register === BRANCH) state.pipeline.schedule(delay, UNTAKEN_BRANCH, 0);
    }
  }

  /** The commonest key is a plain number, which is quick to look up. */
  private keyOf(node: Node): number | string {
    const amr = this.state.registers[Control.AMR];
    const { pc, stall, loop } = node.position;
    return node.expected.length === 0 && stall === 0 && !loop && amr === 0
      ? pc | 0
      : `${amr} ${nodeKey(node)}`;
  }

  private placeFor(pending: readonly PendingWrite[]): Place | undefined {
    if (!pending.every(({ register }) => canLand(register))) return undefined;
    const node = { position: this.state, expected: pending.map(expectedOf) };
    const key = this.keyOf(node);
    let place = this.places.get(key);
    if (!place) {
      if (this.places.size >= MOST_PLACES) this.places.clear();
      this.places.set(key, (place = { visits: 0, since: this.state.cycles, region: undefined, node: 0 }));
    }
    if (place.region || ++place.visits < this.hotAfter) return place;
    const isBusy = this.state.cycles - place.since <= place.visits * BUSY_CYCLES;
    this.translate({ ...node, position: copyOf(this.state) }, isBusy);
    return this.places.get(key);
  }

  /**
   * A region for a busy place takes over the code that it leads to, knowing more about which paths are taken.
   * Any other ends where code is already translated, since new JavaScript is slow until it has been optimised.
   */
  private translate(entry: Node, isBusy: boolean): void {
    const { state, direct, mailbox, program } = this;
    if (fetches(state) && !program.packetAt(state.pc)) return;
    const instructions = new InstructionWriter(this.memory.endian, state.registers[Control.AMR]);
    const writer = new RegionWriter(instructions);
    const isTaken = (node: Node) => !isBusy && this.places.get(this.keyOf(node))?.region !== undefined;
    const paths = new Paths(program, instructions, writer, state.codeVersion, isTaken);
    const region = writer.compile(entry, (block, position) => paths.fill(block, position), {
      state,
      direct,
      mailbox,
    });
    for (const [number, node] of region.nodes.entries()) {
      this.places.set(this.keyOf(node), { visits: 0, since: 0, region, node: number });
    }
  }
}
