import type { Alu, Condition } from '../instruction';
import { REGISTER_COUNT, type Side } from '../registers';
import { Pipeline } from './pipeline';

/** What the interpreter and translated code both work on. */
export class CoreState implements Alu {
  readonly registers = new Int32Array(REGISTER_COUNT);
  readonly pipeline = new Pipeline();
  /** The address of the next packet to fetch. */
  pc = 0;
  /** The packet that ran last, if `pc` is a place that has never run. It says where a wild branch came from. */
  cameFrom: number | undefined;
  /** Empty cycles before that fetch. */
  stall = 0;
  /** Asleep in IDLE. */
  idle = false;
  /** Since reset. */
  cycles = 0;

  saturated = false;
  side: Side = 0;

  holds(condition: Condition | undefined): boolean {
    return condition === undefined || (this.registers[condition.register] === 0) === condition.negated;
  }

  jump(address: number): void {
    this.pc = address >>> 0;
    this.stall = 0;
    this.idle = false;
  }
}
