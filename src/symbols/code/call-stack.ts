import type { TargetMemory } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { withCallers, type Routine, type SourcePlace } from '../dwarf/functions';
import type { LineRow } from '../dwarf/line-program';
import type { ProgramCode } from './program-code';
import { Unwinder, type MachineFrame, type StoppedRegisters } from './unwinder';

/** A frame as the source sees it: an inlined call has one of its own. */
export interface SourceFrame {
  name: string;
  machine: MachineFrame;
  routine?: Routine;
  place?: SourcePlace;
}

/** Deeper than a DSP's stack allows, short of runaway recursion. */
const MAX_FRAMES = 10_000;

/** The call stack at one stop. Frames are read from the DSP only as far as they are asked for. */
export class CallStack {
  private readonly found: SourceFrame[];
  private isComplete = false;
  /** Requests that overlap wait for each other, so that no frame is added twice. */
  private reading: Promise<unknown> = Promise.resolve();

  /** `row` is the line that the stop was aimed at, where several begin in one execute packet. */
  static async at(code: ProgramCode, memory: TargetMemory, registers: StoppedRegisters, row?: LineRow) {
    const unwinder = new Unwinder(code, memory);
    return new CallStack(code, unwinder, await unwinder.top(registers), row);
  }

  private constructor(
    private readonly code: ProgramCode,
    private readonly unwinder: Unwinder,
    top: MachineFrame,
    readonly row?: LineRow,
  ) {
    this.found = sourceFrames(code, top, row);
  }

  get top(): SourceFrame {
    return this.found[0];
  }

  /** The innermost frames: fewer than `count` only where the stack ends. A held port throws a TargetError. */
  frames(count = MAX_FRAMES): Promise<SourceFrame[]> {
    const result = this.reading.then(() => this.read(Math.min(count, MAX_FRAMES)));
    this.reading = result.catch(() => {});
    return result;
  }

  /** The frames that have been read so far. */
  known(): readonly SourceFrame[] {
    return this.found;
  }

  /** Each activation, from the inside out. */
  async *machineFrames(): AsyncGenerator<MachineFrame> {
    for (let index = 0; index < this.found.length; index++) {
      const { machine } = this.found[index];
      if (machine !== this.found[index - 1]?.machine) yield machine;
      if (index === this.found.length - 1) await this.frames(index + 2);
    }
  }

  private async read(count: number): Promise<SourceFrame[]> {
    while (this.found.length < count && !this.isComplete) {
      const caller = await this.unwinder.callerOf(this.found.at(-1)!.machine);
      if (caller) this.found.push(...sourceFrames(this.code, caller));
      else this.isComplete = true;
    }
    return this.found.slice(0, count);
  }
}

function sourceFrames(
  { dwarf, symbols }: ProgramCode,
  machine: MachineFrame,
  aimedAt?: LineRow,
): SourceFrame[] {
  const outer = dwarf.functions.at(machine.address);
  const row = aimedAt ?? dwarf.lines.rowAt(machine.address, outer?.entry.unit);
  if (!outer) {
    const name = machine.function?.name ?? symbols.nearest(machine.address)?.cName ?? hex(machine.pc);
    return [{ name, machine, place: row }];
  }
  const routines = withCallers(dwarf.functions.routineFor(outer, machine.address, row));
  return routines.map((routine, index) => {
    return { name: routine.name, machine, routine, place: index === 0 ? row : routines[index - 1].calledAt };
  });
}
