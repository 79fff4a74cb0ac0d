import type { Instruction } from './instruction';

/** The chip issues eight instructions at once. Parallel NOPs that pad a packet can make it longer. */
const LONGEST_PACKET = 16;

export interface ExecutePacket {
  /** Of the first instruction. */
  address: number;
  instructions: readonly Instruction[];
  /** The address of the packet that follows in memory. */
  next: number;
  /** The empty cycles that follow it. */
  nops: number;
}

/**
 * Gathers the execute packet at an address, across fetch packets and past their headers.
 * Returns the address at which it gave up if an instruction is missing, or the packet has no end.
 */
export function gatherPacket(
  address: number,
  instructionAt: (address: number) => Instruction | undefined,
): ExecutePacket | { brokenAt: number } {
  const instructions: Instruction[] = [];
  let next = address;
  for (let more = true; more;) {
    const instruction = instructionAt(next);
    if (!instruction || instructions.length === LONGEST_PACKET) return { brokenAt: next };
    next = (next + instruction.size) >>> 0;
    if (instruction.operation.kind === 'header') continue;
    instructions.push(instruction);
    more = instruction.parallel;
  }
  // A header is the last word of its fetch packet, so this never looks into the next one.
  if (next % 32 === 28 && instructionAt(next)?.operation.kind === 'header') next = (next + 4) >>> 0;
  const nops = Math.max(...instructions.map((instruction) => instruction.nops));
  return { address: instructions[0].address, instructions, next, nops };
}
