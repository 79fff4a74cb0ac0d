// Where an execute packet sends the CPU, for a debugger that steps over calls.
import { type Code, decodeCode } from './disassemble';
import { BRANCH_DELAY, constantOf, type Instruction } from './instruction';
import { type ExecutePacket, gatherPacket } from './packet';
import { B3, Control } from './registers';

export interface Transfer {
  /** `return` goes through B3, IRP or NRP. A tail call is a `jump`. */
  kind: 'call' | 'return' | 'jump';
  conditional: boolean;
  /** Undefined for a branch through a register. */
  target: number | undefined;
  /** The packet after the last delay slot: where a call comes back, or a branch that is not taken goes on. */
  after: number | undefined;
}

export interface PacketFlow {
  /** The address of the packet that follows in memory. */
  next: number;
  /** The cycles that it takes, its empty ones included. */
  cycles: number;
  transfers: Transfer[];
}

/** Enough bytes, from a packet's fetch packet on, to hold it and the delay slots of its branches. */
export const FLOW_WINDOW_BYTES = 256;

const RETURN_REGISTERS: number[] = [B3, Control.IRP, Control.NRP];

function setsReturnAddress({ mnemonic, operands }: Instruction): boolean {
  const destination = operands[1];
  const makesAddress = mnemonic === 'ADDKPC' || mnemonic === 'MVKH';
  return makesAddress && destination.kind === 'register' && destination.register === B3;
}

function transferOf(branch: Instruction, slots: ExecutePacket[], after: number | undefined): Transfer {
  const [destination] = branch.operands;
  const isCall =
    branch.mnemonic === 'CALLP' || slots.some(({ instructions }) => instructions.some(setsReturnAddress));
  const isReturn = destination.kind === 'register' && RETURN_REGISTERS.includes(destination.register);
  const isCounted = branch.mnemonic === 'BDEC' || branch.mnemonic === 'BPOS';
  return {
    kind: isCall ? 'call' : isReturn ? 'return' : 'jump',
    conditional: branch.condition !== undefined || isCounted,
    target: destination.kind === 'constant' ? constantOf(destination) : undefined,
    after,
  };
}

/**
 * Describes the execute packet at `address`, or returns undefined if the bytes do not hold it.
 * A branch counts as a call if it is CALLP, or if its packet or its delay slots put an address in B3.
 */
export function packetFlow(code: Code, address: number): PacketFlow | undefined {
  const instructions = new Map(
    [...decodeCode(code)].map((instruction) => [instruction.address, instruction]),
  );
  const slots: ExecutePacket[] = [];
  let after: number | undefined = address;
  for (let cycles = 0; cycles <= BRANCH_DELAY && after !== undefined;) {
    const packet = gatherPacket(after, (at) => instructions.get(at));
    if ('brokenAt' in packet) {
      after = undefined;
    } else {
      slots.push(packet);
      cycles += 1 + packet.nops;
      after = packet.next;
    }
  }
  if (slots.length === 0) return undefined;
  const [{ next, nops, instructions: issued }] = slots;
  const branches = issued.filter(({ operation }) => operation.kind === 'branch');
  return { next, cycles: 1 + nops, transfers: branches.map((branch) => transferOf(branch, slots, after)) };
}
