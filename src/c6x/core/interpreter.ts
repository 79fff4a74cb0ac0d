import type { Instruction } from '../instruction';
import { BRANCH, Control, FIRST_CONTROL, LOOP_CONDITIONS } from '../registers';
import type { CachedPacket } from './code-cache';
import { type ControlRegisters, SPLX } from './control';
import type { Executor } from './executor';
import { countsAtOnce, LoopBuffer, type Verdict } from './loop-buffer';
import { type CoreState, fetches, takePacket } from './state';

/** A loop's condition is read some cycles before the last of a stage. These are bits of LOOP_CONDITIONS. */
export const WHILE_CONDITION = 1 << 3;
const RELOAD_CONDITION = 1 << 4;

const NOTHING: readonly Instruction[] = [];

/** The reference for what a cycle does. Translated code is tested against it. */
export class Interpreter {
  /** A branch reached its target in the last cycle. */
  branched = false;
  private readonly r: Int32Array;

  constructor(
    private readonly state: CoreState,
    private readonly control: ControlRegisters,
    private readonly executor: Executor,
  ) {
    this.r = state.registers;
  }

  /** Whether the next cycle takes a packet from program memory. */
  get fetches(): boolean {
    return !this.state.idle && fetches(this.state);
  }

  /** Runs a cycle, with the packet at the program counter if it `fetches`. */
  cycle(packet: CachedPacket | undefined): void {
    const { state, executor } = this;
    const { loop } = state;
    const issued = loop ? loop.issue(packet) : packet ? this.issue(packet) : NOTHING;
    if (packet) state.cameFrom = packet.address;
    takePacket(state, packet);

    // A load sees memory as it was before a store in the same cycle.
    for (const instruction of issued)
      if (instruction.operation.kind !== 'store') executor.execute(instruction);
    for (const instruction of issued)
      if (instruction.operation.kind === 'store') executor.execute(instruction);

    if (state.loop?.condition)
      this.r[LOOP_CONDITIONS] = (this.r[LOOP_CONDITIONS] << 1) | Number(state.holds(state.loop.condition));
    if (loop) this.endLoopCycle(loop);
    this.branched = false;
    state.cycles++;
    state.pipeline.advance(this);
    if (state.loop?.finished) this.leaveLoop();
  }

  land(register: number, value: number): void {
    if (register < FIRST_CONTROL) {
      this.r[register] = value;
    } else if (register === BRANCH) {
      this.state.jump(value);
      this.state.loop?.branchLands();
      this.branched = true;
    } else {
      this.control.write(register, value);
    }
  }

  leaveLoop(): void {
    this.state.loop = undefined;
    this.r[Control.TSR] &= ~SPLX;
  }

  /** Takes an exception or an interrupt if one is due between these two packets. */
  divert(): void {
    const { control, state } = this;
    if (control.exceptionWaits) {
      control.takeException();
      this.leaveLoop();
    } else if (control.interruptWaits && !state.pipeline.hasBranch && !state.loop) {
      // H-58: never in a branch's delay slots.
      control.takeInterrupt();
    }
  }

  private issue({ loopStart, address, instructions }: CachedPacket): readonly Instruction[] {
    const { state, r } = this;
    if (!loopStart) {
      // SPLX, put back by a return from an interrupt, speaks only of the packet that is returned to.
      if (!state.pipeline.hasBranch) r[Control.TSR] &= ~SPLX;
      return instructions;
    }
    const resuming = (r[Control.TSR] & SPLX) !== 0;
    const start = { instruction: loopStart, address, resuming, codeVersion: state.codeVersion };
    state.loop = new LoopBuffer(start, !countsAtOnce(start) || this.countIteration());
    r[Control.TSR] |= SPLX;
    return resuming ? NOTHING : instructions;
  }

  private countIteration(): boolean {
    if (this.r[Control.ILC] === 0) return false;
    this.r[Control.ILC]--;
    return true;
  }

  private endLoopCycle(loop: LoopBuffer): void {
    const { state, r } = this;
    loop.endCycle(loop.testsNext ? this.judge(loop) : undefined);
    if (loop.reload === 'now' && !loop.loading) {
      r[Control.ILC] = r[Control.RILC];
      loop.beginReload(this.countIteration());
    }
    if (loop.finished && loop.interrupted) {
      // SPLX stays set, to be saved with the interrupt and to tell the SPLOOP that it resumes.
      state.loop = undefined;
      state.jump(loop.start.address);
    }
  }

  private judge(loop: LoopBuffer): Verdict {
    const conditions = this.r[LOOP_CONDITIONS];
    const left = this.r[Control.ILC] >>> 0;
    if (loop.isWhile && !(conditions & WHILE_CONDITION)) return 'end';
    if (!loop.isWhile && left === 0)
      return loop.condition && conditions & RELOAD_CONDITION ? 'reload' : 'end';

    // Enough iterations must be left to fill the pipeline again after an interrupt.
    const canResume = loop.isWhile || left * loop.interval >= loop.body.length;
    if (this.control.interruptWaits && loop.isSteady && canResume && !this.state.pipeline.hasBranch)
      return 'interrupt';
    if (!loop.isWhile) this.countIteration();
    return 'again';
  }
}
