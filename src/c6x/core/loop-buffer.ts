// The SPLOOP family. The buffer records one iteration as it runs from memory, and starts another copy of it
// every `interval` cycles. The prolog and the epilog are just the cycles in which fewer copies are under way.
import { type Condition, constantOf, type Instruction, kernelDelay, unitBit } from '../instruction';
import type { ExecutePacket } from '../packet';
import { Control, LOOP_CONDITIONS } from '../registers';
import { type ControlRegisters, SPLX } from './control';
import type { CoreState } from './state';

export const LONGEST_BODY = 48;
/** SPLOOPD and SPLOOPW do not test for the end in their first cycles. */
const UNTESTED_CYCLES = 3;
/** How many cycles before a stage's last one each condition is read. */
export const WHILE_CONDITION_AGE = 3;
const RELOAD_CONDITION_AGE = 4;

/** One cycle of the loop's body. */
export interface BodyCycle {
  /** Of the packet that it came from, or that its empty cycle followed. */
  address: number;
  instructions: readonly Instruction[];
}

/** One run of the inner loop. A reload begins another while the last still drains. */
interface Pass {
  time: number;
  /** The iterations begun so far. */
  iterations: number;
  /** More may begin. */
  open: boolean;
}

export function loopStartIn({ instructions }: ExecutePacket): Instruction | undefined {
  return instructions.find(({ mnemonic }) => mnemonic.startsWith('SPLOOP'));
}

export class LoopBuffer {
  readonly body: BodyCycle[] = [];
  readonly interval: number;
  readonly condition: Condition | undefined;
  /** SPLOOPW, which ends on its condition and has no epilog. */
  readonly isWhile: boolean;
  /** Program memory supplies packets too: the first iteration, then the code that overlaps the epilog. */
  fetching = true;
  finished = false;

  private readonly r: Int32Array;
  /** Coming back from an interrupt, when the set-up code within the loop must not run again. */
  readonly resuming: boolean;
  private pass: Pass;
  private draining?: Pass;
  private loading = true;
  private untestedCycles: number;
  private kernel?: Instruction;
  /** Cycles since the last iteration's first stage, until fetching starts again. */
  private epilogCycles?: number;
  private reload: 'no' | 'awaited' | 'now' | 'under way' = 'no';
  private interrupted = false;

  constructor(
    start: Instruction,
    /** Of the packet that holds `start`. */
    readonly address: number,
    private readonly state: CoreState,
    private readonly control: ControlRegisters,
  ) {
    this.r = state.registers;
    this.interval = constantOf(start.operands[0]);
    this.condition = start.condition;
    this.isWhile = start.mnemonic === 'SPLOOPW';
    this.resuming = (this.r[Control.TSR] & SPLX) !== 0;
    this.r[Control.TSR] |= SPLX;

    const testsAtOnce = start.mnemonic === 'SPLOOP' || (this.resuming && !this.isWhile);
    this.untestedCycles = testsAtOnce ? 0 : UNTESTED_CYCLES;
    this.pass = testsAtOnce ? this.countedPass() : { time: 0, iterations: 1, open: true };
    this.r[LOOP_CONDITIONS] = Number(state.holds(this.condition));
  }

  get overflowed(): boolean {
    return this.body.length > LONGEST_BODY;
  }

  /** At the start of a stage, with every stage under way and nothing else going on. */
  get isSteady(): boolean {
    const { time, open } = this.pass;
    const isFull = time >= this.body.length && time > RELOAD_CONDITION_AGE;
    return open && isFull && !this.fetching && !this.draining && time % this.interval === 0;
  }

  /** Accounts for cycles of the steady state that translated code has run. */
  skip(cycles: number): void {
    this.pass.time += cycles;
    this.pass.iterations = Math.floor(this.pass.time / this.interval) + 1;
  }

  /** The cycles of the body that the buffer issues next, the oldest iteration's first. */
  due(): BodyCycle[] {
    const due: BodyCycle[] = [];
    if (this.draining) this.addDue(this.draining, due);
    this.addDue(this.pass, due);
    return due;
  }

  /** The body's cycle that is nearest its start among those issued next, for a debugger to show. */
  get shownAddress(): number {
    return this.due().at(-1)?.address ?? this.body.at(-1)?.address ?? this.address;
  }

  /** Everything that runs in this cycle, given the packet that program memory supplies, if any. */
  issue(packet: ExecutePacket | undefined): Instruction[] {
    const fetched = packet?.instructions ?? [];
    let mask = 0;
    for (const instruction of fetched) {
      const { mnemonic } = instruction;
      if (mnemonic.startsWith('SPMASK')) mask |= constantOf(instruction.operands[0]);
      if (mnemonic === 'SPMASKR' && this.reload === 'awaited') this.reload = 'now';
      if (mnemonic.startsWith('SPKERNEL') && this.loading) this.kernel = instruction;
    }
    const isMasked = (instruction: Instruction) => (unitBit(instruction) & mask) !== 0;
    const isRefilling = this.loading && this.resuming;

    const issued: Instruction[] = [];
    for (const { instructions } of this.due()) {
      for (const instruction of instructions)
        if (isRefilling || !isMasked(instruction)) issued.push(instruction);
    }
    if (!this.loading) return packet ? [...issued, ...fetched] : issued;

    const recorded: Instruction[] = [];
    for (const instruction of fetched) {
      const runsOnce = isMasked(instruction) || !instruction.unit || instruction.operation.kind === 'branch';
      if (!runsOnce) recorded.push(instruction);
      if (runsOnce ? !isRefilling : this.pass.iterations > 0) issued.push(instruction);
    }
    this.body.push({
      address: packet?.address ?? this.body.at(-1)?.address ?? this.address,
      instructions: recorded,
    });
    return issued;
  }

  /** Call before this cycle's results land. */
  endCycle(): void {
    const { pass, r } = this;
    r[LOOP_CONDITIONS] = (r[LOOP_CONDITIONS] << 1) | Number(this.state.holds(this.condition));
    pass.time++;
    if (this.epilogCycles !== undefined) this.epilogCycles++;
    if (this.draining) this.draining.time++;
    if (this.draining && this.hasDrained(this.draining)) this.draining = undefined;
    if (this.loading && this.kernel) this.loading = this.fetching = false;
    if (this.reload === 'under way' && pass.time >= this.body.length) {
      this.reload = 'no';
      this.fetching = false;
    }

    const atBoundary = pass.time % this.interval === 0;
    if (atBoundary) this.endStage();
    if (this.loading) return;

    const drained = !pass.open && this.hasDrained(pass);
    if (this.epilogCycles !== undefined && (drained || this.epilogCycles >= this.fetchDelay)) {
      this.epilogCycles = undefined;
      this.fetching = true;
    }
    if (this.reload === 'now') this.beginReload();
    else if (drained && this.reload !== 'awaited' && !this.draining) {
      // With no epilog to time it, the end comes with a stage's.
      if (atBoundary || (pass.iterations > 0 && !this.isWhile)) this.finish();
    }
  }

  /** The outer loop's branch parks program memory during a reload. Any other branch ends the loop. */
  branchLands(): void {
    if (this.reload === 'no') this.abandon();
    else this.fetching = false;
  }

  abandon(): void {
    this.finished = true;
    this.r[Control.TSR] &= ~SPLX;
  }

  private get fetchDelay(): number {
    const field = this.kernel!.operands.length > 0 ? constantOf(this.kernel!.operands[0]) : 0;
    const { stage, cycle } = kernelDelay(field, this.interval);
    return stage * this.interval + cycle;
  }

  private addDue({ time, iterations }: Pass, due: BodyCycle[]): void {
    const oldest = Math.max(0, Math.floor((time - this.body.length) / this.interval) + 1);
    for (let iteration = oldest; iteration < iterations; iteration++) {
      due.push(this.body[time - iteration * this.interval]);
    }
  }

  private hasDrained({ time, iterations }: Pass): boolean {
    return iterations === 0 || time >= (iterations - 1) * this.interval + this.body.length;
  }

  private countedPass(): Pass {
    if (this.r[Control.ILC] === 0) return { time: 0, iterations: 0, open: false };
    this.r[Control.ILC]--;
    return { time: 0, iterations: 1, open: true };
  }

  private conditionHeld(age: number): boolean {
    return ((this.r[LOOP_CONDITIONS] >> age) & 1) === 1;
  }

  private endStage(): void {
    const { pass, r } = this;
    if (pass.time <= this.untestedCycles) {
      pass.iterations++;
    } else if (this.isWhile && !this.conditionHeld(WHILE_CONDITION_AGE)) {
      pass.iterations = 0;
      pass.open = this.interrupted = false;
    } else if (!pass.open) {
      return;
    } else if (!this.isWhile && r[Control.ILC] === 0) {
      pass.open = false;
      this.epilogCycles = 0;
      if (this.condition && this.conditionHeld(RELOAD_CONDITION_AGE)) {
        this.reload = this.kernel?.mnemonic === 'SPKERNELR' ? 'now' : 'awaited';
      }
    } else if (this.control.interruptWaits && this.mayBeInterrupted) {
      pass.open = false;
      this.interrupted = true;
    } else {
      pass.iterations++;
      if (!this.isWhile) r[Control.ILC]--;
    }
  }

  /** Enough iterations must be left to fill the pipeline again afterwards. */
  private get mayBeInterrupted(): boolean {
    const stages = Math.ceil(this.body.length / this.interval);
    const enoughLeft = this.isWhile || this.r[Control.ILC] >>> 0 >= stages;
    return this.isSteady && enoughLeft && !this.state.pipeline.hasBranch;
  }

  private beginReload(): void {
    this.draining = this.pass;
    this.r[Control.ILC] = this.r[Control.RILC];
    this.pass = this.countedPass();
    this.untestedCycles = 0;
    this.reload = 'under way';
  }

  /** After an interrupt the loop starts again from its SPLOOP, and SPLX tells it to resume. */
  private finish(): void {
    if (!this.interrupted) return this.abandon();
    this.finished = true;
    this.state.jump(this.address);
  }
}
