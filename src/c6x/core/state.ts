import type { Alu, Condition } from '../instruction';
import type { ExecutePacket } from '../packet';
import { REGISTER_COUNT, type Side } from '../registers';
import type { LoopBuffer } from './loop-buffer';
import { Pipeline } from './pipeline';

/** Where the next instructions come from. */
export interface Position {
  /** The address of the next packet to fetch. */
  pc: number;
  /** Empty cycles before that fetch. */
  stall: number;
  loop: LoopBuffer | undefined;
}

export function fetches({ stall, loop }: Position): boolean {
  return stall === 0 && (loop === undefined || loop.fetching);
}

/** Moves past a cycle that fetched this packet, or none. */
export function takePacket(position: Position, packet: ExecutePacket | undefined): void {
  if (packet) position.pc = packet.next;
  position.stall = packet ? packet.nops : Math.max(0, position.stall - 1);
}

/** What the interpreter and translated code both work on. */
export class CoreState implements Alu, Position {
  readonly registers = new Int32Array(REGISTER_COUNT);
  readonly pipeline = new Pipeline();
  pc = 0;
  stall = 0;
  loop: LoopBuffer | undefined;
  /** The packet that ran last, if `pc` is a place that has never run. It says where a wild branch came from. */
  cameFrom: number | undefined;
  /** Asleep in IDLE. */
  idle = false;
  /** Since reset. */
  cycles = 0;
  /** Goes up whenever decoded code is forgotten. */
  codeVersion = 0;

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
