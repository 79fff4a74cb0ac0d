// The SPLOOP family. The buffer records one iteration as it runs from memory, and starts another copy of it
// every `interval` cycles. The prolog and the epilog are just the cycles in which fewer copies are under way.
// It reads no register, so the translator can step a copy of it without running the program.
import { type Condition, constantOf, type Instruction, kernelDelay, unitBit } from '../instruction';
import type { ExecutePacket } from '../packet';

export const LONGEST_BODY = 48;
/** SPLOOPD and SPLOOPW do not test for the end in their first cycles. */
const UNTESTED_CYCLES = 3;

/** What the test at the end of a stage finds. `reload` is an end after which the loop runs again. */
export type Verdict = 'again' | 'end' | 'reload' | 'interrupt';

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

export interface LoopStart {
  instruction: Instruction;
  /** Of the packet that holds it. */
  address: number;
  /** Coming back from an interrupt, when the set-up code within the loop must not run again. */
  resuming: boolean;
  /** Tells which state of program memory the body is recorded from. */
  codeVersion: number;
}

export function loopStartIn({ instructions }: ExecutePacket): Instruction | undefined {
  return instructions.find(({ mnemonic }) => mnemonic.startsWith('SPLOOP'));
}

/** Whether the first iteration is taken from ILC, like the others. */
export function countsAtOnce({ instruction: { mnemonic }, resuming }: LoopStart): boolean {
  return mnemonic === 'SPLOOP' || (mnemonic === 'SPLOOPD' && resuming);
}

function newPass(runs: boolean): Pass {
  return { time: 0, iterations: Number(runs), open: runs };
}

export class LoopBuffer {
  readonly interval: number;
  readonly condition: Condition | undefined;
  /** SPLOOPW, which ends on its condition and has no epilog. */
  readonly isWhile: boolean;
  body: readonly BodyCycle[] = [];
  loading = true;
  /** Program memory supplies packets too: the first iteration, then the code that overlaps the epilog. */
  fetching = true;
  reload: 'no' | 'awaited' | 'now' | 'under way' = 'no';
  /** It is draining for an interrupt, and must start again from its SPLOOP afterwards. */
  interrupted = false;
  finished = false;

  private pass: Pass;
  private draining: Pass | undefined;
  private untestedCycles: number;
  private kernel: Instruction | undefined;
  /** Cycles since the last iteration's first stage, until fetching starts again. */
  private epilogCycles: number | undefined;

  /** `runs` is false if ILC allows no iteration at all. */
  constructor(
    readonly start: LoopStart,
    runs: boolean,
  ) {
    const { mnemonic, operands, condition } = start.instruction;
    this.interval = constantOf(operands[0]);
    this.condition = condition;
    this.isWhile = mnemonic === 'SPLOOPW';
    this.untestedCycles = countsAtOnce(start) ? 0 : UNTESTED_CYCLES;
    this.pass = newPass(runs);
  }

  /** Nothing is going on but one pass, from its prolog to its epilog. */
  get isSimple(): boolean {
    return this.reload === 'no' && !this.interrupted && !this.draining && this.body.length <= LONGEST_BODY;
  }

  /** Simple loops with the same key do the same from here on. */
  get key(): string {
    const { time, iterations, open } = this.pass;
    const flags = [open, this.loading, this.fetching, this.start.resuming].map(Number).join('');
    return `${this.start.address},${time},${iterations},${this.untestedCycles},${this.epilogCycles},${flags}`;
  }

  get startsStage(): boolean {
    return this.pass.time % this.interval === 0;
  }

  /** The kernel: the whole body is recorded, and iterations are still being started. */
  get isSteady(): boolean {
    return this.pass.open && !this.fetching && this.isSimple && this.pass.time >= this.body.length;
  }

  /** The next cycle is the last of a stage, and needs a verdict. */
  get testsNext(): boolean {
    const { time, iterations, open } = this.pass;
    const isTested = open || (this.isWhile && iterations > 0);
    return isTested && time >= this.untestedCycles && (time + 1) % this.interval === 0;
  }

  /** The body's cycle that is nearest its start among those issued next, for a debugger to show. */
  get shownAddress(): number {
    return this.due().at(-1)?.address ?? this.lastAddress;
  }

  copy(): LoopBuffer {
    const passes = { pass: { ...this.pass }, draining: this.draining && { ...this.draining } };
    return Object.assign(new LoopBuffer(this.start, true), this, passes);
  }

  /** The cycles of the body that the buffer issues next, the oldest iteration's first. */
  due(): BodyCycle[] {
    const due: BodyCycle[] = [];
    if (this.draining) this.addDue(this.draining, due);
    this.addDue(this.pass, due);
    return due;
  }

  /** Everything that runs in this cycle, given the packet that program memory supplies, if any. */
  issue(packet: ExecutePacket | undefined): Instruction[] {
    const fetched = packet?.instructions ?? [];
    const mask = this.obey(fetched);
    const isMasked = (instruction: Instruction) => mask !== 0 && (unitBit(instruction) & mask) !== 0;
    const isRefilling = this.loading && this.start.resuming;

    const issued: Instruction[] = [];
    for (const { instructions } of this.due()) {
      for (const instruction of instructions)
        if (isRefilling || !isMasked(instruction)) issued.push(instruction);
    }
    if (!this.loading) return packet ? issued.concat(fetched) : issued;

    const recorded: Instruction[] = [];
    for (const instruction of fetched) {
      const runsOnce = isMasked(instruction) || !instruction.unit || instruction.operation.kind === 'branch';
      if (!runsOnce) recorded.push(instruction);
      if (runsOnce ? !isRefilling : this.pass.iterations > 0) issued.push(instruction);
    }
    this.body = [...this.body, { address: packet?.address ?? this.lastAddress, instructions: recorded }];
    return issued;
  }

  /** Takes a verdict if `testsNext`. If `reload` is `now` afterwards, call `beginReload`. */
  endCycle(verdict?: Verdict): void {
    const { pass } = this;
    pass.time++;
    if (this.epilogCycles !== undefined) this.epilogCycles++;
    if (this.draining) this.draining.time++;
    if (this.draining && this.hasDrained(this.draining)) this.draining = undefined;
    if (this.loading && this.kernel) this.loading = this.fetching = false;
    if (this.reload === 'under way' && pass.time >= this.body.length) {
      this.reload = 'no';
      this.fetching = false;
    }
    if (this.startsStage) this.endStage(verdict ?? 'again');
    if (this.loading) return;

    const drained = !pass.open && this.hasDrained(pass);
    if (this.epilogCycles !== undefined && (drained || this.epilogCycles >= this.fetchDelay)) {
      this.epilogCycles = undefined;
      this.fetching = true;
    }
    // With no epilog to time it, the end comes with a stage's.
    const isTime = this.startsStage || (pass.iterations > 0 && !this.isWhile);
    this.finished = drained && isTime && this.reload === 'no' && !this.draining;
  }

  beginReload(runs: boolean): void {
    this.draining = this.pass;
    this.pass = newPass(runs);
    this.untestedCycles = 0;
    this.reload = 'under way';
  }

  /** The outer loop's branch parks program memory during a reload. Any other branch ends the loop. */
  branchLands(): void {
    if (this.reload === 'no') this.finished = true;
    else this.fetching = false;
  }

  private get lastAddress(): number {
    return this.body.at(-1)?.address ?? this.start.address;
  }

  private get fetchDelay(): number {
    const field = this.kernel!.operands.length > 0 ? constantOf(this.kernel!.operands[0]) : 0;
    const { stage, cycle } = kernelDelay(field, this.interval);
    return stage * this.interval + cycle;
  }

  /** Takes note of SPKERNEL and SPMASK, and returns the masked units. */
  private obey(fetched: readonly Instruction[]): number {
    let mask = 0;
    for (const instruction of fetched) {
      const { mnemonic, operation, operands } = instruction;
      if (operation.kind !== 'loop') continue;
      if (mnemonic.startsWith('SPMASK')) mask |= constantOf(operands[0]);
      if (mnemonic === 'SPMASKR' && this.reload === 'awaited') this.reload = 'now';
      if (mnemonic.startsWith('SPKERNEL') && this.loading) this.kernel = instruction;
    }
    return mask;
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

  private endStage(verdict: Verdict): void {
    const { pass } = this;
    if (verdict === 'again') {
      if (pass.open) this.beginIteration();
      return;
    }
    pass.open = false;
    this.interrupted = verdict === 'interrupt';
    if (this.interrupted) return;
    if (this.isWhile) pass.iterations = 0;
    else this.epilogCycles = 0;
    if (verdict === 'reload') this.reload = this.kernel?.mnemonic === 'SPKERNELR' ? 'now' : 'awaited';
  }

  /** Once the oldest iteration is long over, a new one takes its number, so the kernel's state repeats. */
  private beginIteration(): void {
    const { pass } = this;
    const repeats = this.isSteady && pass.time - this.interval >= Math.max(this.body.length, UNTESTED_CYCLES);
    if (repeats) pass.time -= this.interval;
    else pass.iterations++;
  }
}
