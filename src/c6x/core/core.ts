import { hex } from '../../hpi/numbers';
import type { Instruction } from '../instruction';
import { BRANCH } from '../registers';
import { Translator } from '../translate/translator';
import { type CachedPacket, CodeCache, type Fault } from './code-cache';
import { ControlRegisters } from './control';
import { Executor } from './executor';
import { Interpreter } from './interpreter';
import { LONGEST_BODY } from './loop-buffer';
import type { CoreMemory } from './memory';
import { CoreState } from './state';

const NOTHING: readonly never[] = [];

/** Whoever watches the core: a debugger, and the run-time support that a debugger gives. */
export interface Supervisor {
  /** While set, `beforePacket` is called for every packet, and not only for the marked ones. */
  readonly attentive: boolean;
  isMarked(address: number): boolean;
  /**
   * Called between packets, with the instructions that run next: none if the CPU is about to sleep.
   * Returns false to keep them from running.
   */
  beforePacket(instructions: readonly Instruction[]): boolean;
  fault(fault: Fault): void;
}

export interface CoreOptions {
  /** How often the CPU must come to a place before its code is translated. Infinity only interprets. */
  hotAfter?: number;
}

/** A C64x+ CPU. What it does depends on the number of cycles that it is given, and never on how they are sliced. */
export class Core {
  readonly state = new CoreState();
  readonly control: ControlRegisters;
  private readonly interpreter: Interpreter;
  private readonly code: CodeCache;
  private readonly translator: Translator;
  private pausing = false;
  /** The cycle at which the supervisor last held a packet back. That packet runs before any interrupt. */
  private heldAt = -1;
  private mayBeTranslated = false;

  constructor(
    memory: CoreMemory,
    private readonly supervisor: Supervisor,
    { hotAfter = 60 }: CoreOptions = {},
  ) {
    const { state } = this;
    this.control = new ControlRegisters(state, memory.endian);
    const executor = new Executor(state, this.control, memory, (address) =>
      this.translator.direct.open(address),
    );
    this.interpreter = new Interpreter(state, this.control, executor);
    this.code = new CodeCache(memory, {
      decoded: (fetchPacket) => this.translator.direct.protect(fetchPacket),
      forgot: () => {
        state.codeVersion++;
        this.translator.direct.closeAll();
        this.forgetTranslations();
      },
    });
    this.translator = new Translator(state, memory, hotAfter, {
      packetAt: (address) => this.code.seen(address),
      isMarked: (address) => supervisor.isMarked(address),
    });
  }

  /** Nothing will happen until an interrupt. */
  get isAsleep(): boolean {
    const { state, control } = this;
    const isQuiet = state.idle && state.stall === 0 && state.pipeline.isEmpty && !state.loop;
    return isQuiet && !control.interruptWaits && !control.exceptionWaits;
  }

  /** The address of the packet that runs next. */
  get nextAddress(): number {
    const { pipeline, stall, pc, loop } = this.state;
    if (loop && !loop.fetching) return loop.shownAddress;
    const branch = pipeline.pending().find(({ register, delay }) => register === BRANCH && delay < stall);
    return branch ? branch.value >>> 0 : pc;
  }

  /** The cycles that translated code has run, since the core was made. */
  get translatedCycles(): number {
    return this.translator.cycles;
  }

  reset(address: number): void {
    const { state } = this;
    this.goTo(address);
    state.pipeline.clear();
    state.registers.fill(0);
    state.cycles = 0;
    state.cameFrom = undefined;
    this.heldAt = -1;
    this.control.reset(address);
  }

  /** Leaves whatever branch or loop is under way. */
  goTo(address: number): void {
    this.interpreter.leaveLoop();
    this.state.pipeline.cancel(BRANCH);
    this.state.jump(address);
  }

  /** Must hear of every write that does not come from translated code. */
  memoryWritten(address: number, size: number): void {
    this.code.written(address, size);
  }

  /** Call when the memory's `isPlain` would answer differently. */
  memoryChanged(): void {
    this.code.forget();
  }

  /** Call when the supervisor has marked another address. */
  forgetTranslations(): void {
    this.translator.forget();
  }

  /** Makes `run` return at the end of this cycle. */
  pause(): void {
    this.pausing = true;
  }

  /** Returns the cycles that went by, which are fewer than asked only after a pause, a held packet or a fault. */
  run(cycles: number): number {
    const { state } = this;
    const start = state.cycles;
    const end = start + cycles;
    this.pausing = false;
    while (state.cycles < end && !this.pausing) {
      const lookAgain = this.mayBeTranslated && this.runTranslated(end - state.cycles);
      if (state.cycles < end) this.interpret(end);
      this.mayBeTranslated = lookAgain || this.interpreter.branched || state.loop?.startsStage === true;
    }
    return state.cycles - start;
  }

  /** Returns whether translated code stopped at something that only the interpreter can do. */
  private runTranslated(cycles: number): boolean {
    const { state, control } = this;
    if (state.idle || this.supervisor.attentive) return false;
    if (control.interruptWaits || control.exceptionWaits) return false;
    return this.translator.run(cycles);
  }

  private interpret(end: number): void {
    const { state, interpreter, supervisor } = this;
    if (state.stall === 0 && (state.cycles !== this.heldAt || state.idle)) interpreter.divert();

    if (state.idle && this.isAsleep) {
      if (supervisor.attentive && !supervisor.beforePacket([])) this.pause();
      else state.cycles = end;
      return;
    }
    const packet = interpreter.fetches ? this.code.fetch(state.pc) : undefined;
    if (packet && 'message' in packet) return this.fail(packet);
    if (state.loop && state.loop.body.length > LONGEST_BODY) {
      const { address } = state.loop.start;
      const message = `The SPLOOP at ${hex(address)} has no SPKERNEL within ${LONGEST_BODY} cycles.`;
      return this.fail({ kind: 'illegal', address, message });
    }
    if (this.mayRun(packet)) return interpreter.cycle(packet);
    this.heldAt = state.cycles;
    this.pause();
  }

  private mayRun(packet: CachedPacket | undefined): boolean {
    const { supervisor } = this;
    let next: readonly Instruction[] = packet?.instructions ?? NOTHING;
    for (const { instructions } of this.state.loop?.due() ?? NOTHING) next = next.concat(instructions);
    for (const { address } of next) {
      if (supervisor.attentive || supervisor.isMarked(address)) return supervisor.beforePacket(next);
    }
    return true;
  }

  private fail(fault: Fault): void {
    this.pause();
    this.supervisor.fault(fault);
  }
}
