import type { Instruction } from '../instruction';
import type { ExecutePacket } from '../packet';
import { BRANCH, Control, FIRST_CONTROL } from '../registers';
import { type ControlRegisters, SPLX } from './control';
import type { Executor } from './executor';
import { LoopBuffer, loopStartIn } from './loop-buffer';
import type { CoreState } from './state';

const NOTHING: readonly Instruction[] = [];

/** The reference for what a cycle does. Translated code is tested against it. */
export class Interpreter {
  loop: LoopBuffer | undefined;
  /** A branch reached its target in the last cycle. */
  branched = false;

  constructor(
    private readonly state: CoreState,
    private readonly control: ControlRegisters,
    private readonly executor: Executor,
  ) {}

  /** Whether the next cycle takes a packet from program memory. */
  get fetches(): boolean {
    return this.state.stall === 0 && !this.state.idle && (this.loop?.fetching ?? true);
  }

  /** Runs a cycle, with the packet at the program counter if it `fetches`. */
  cycle(packet: (ExecutePacket & { startsLoop: boolean }) | undefined): void {
    const { state, loop } = this;
    const issued = loop ? loop.issue(packet) : packet ? this.issue(packet) : NOTHING;
    if (packet) {
      state.cameFrom = packet.address;
      state.pc = packet.next;
      state.stall = packet.nops;
    } else if (state.stall > 0) {
      state.stall--;
    }

    // A load sees memory as it was before a store in the same cycle.
    for (const instruction of issued)
      if (instruction.operation.kind !== 'store') this.executor.execute(instruction);
    for (const instruction of issued)
      if (instruction.operation.kind === 'store') this.executor.execute(instruction);

    loop?.endCycle();
    this.branched = false;
    state.cycles++;
    state.pipeline.advance(this);
    if (this.loop?.finished) this.loop = undefined;
  }

  land(register: number, value: number): void {
    if (register < FIRST_CONTROL) {
      this.state.registers[register] = value;
    } else if (register === BRANCH) {
      this.state.jump(value);
      this.loop?.branchLands();
      this.branched = true;
    } else {
      this.control.write(register, value);
    }
  }

  abandonLoop(): void {
    this.loop?.abandon();
    this.loop = undefined;
  }

  /** Takes an exception or an interrupt if one is due between these two packets. */
  divert(): boolean {
    const { control, state } = this;
    if (control.exceptionWaits) {
      control.takeException();
      this.abandonLoop();
      return true;
    }
    // H-58: never in a branch's delay slots.
    if (!control.interruptWaits || state.pipeline.hasBranch || this.loop) return false;
    control.takeInterrupt();
    return true;
  }

  private issue(packet: ExecutePacket & { startsLoop: boolean }): readonly Instruction[] {
    const { state } = this;
    if (packet.startsLoop) {
      this.loop = new LoopBuffer(loopStartIn(packet)!, packet.address, state, this.control);
      return this.loop.resuming ? NOTHING : packet.instructions;
    }
    // SPLX, put back by a return from an interrupt, speaks only of the packet that is returned to.
    if (!state.pipeline.hasBranch) state.registers[Control.TSR] &= ~SPLX;
    return packet.instructions;
  }
}
