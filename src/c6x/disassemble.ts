import type { Endian } from '../hpi/memory';
import { decodeFetchPacket, FETCH_PACKET_WORDS } from './decode';
import { constantOf, FETCH_PACKET_BYTES, fetchPacketOf, type Instruction, unitBit } from './instruction';
import { spell, type SpellingContext } from './spell';

/** Bytes of a program, in the order of DSP memory. Give whole fetch packets: a header is the last word of one. */
export interface Code {
  address: number;
  bytes: Uint8Array;
  endian: Endian;
}

export interface DisassembledLine {
  address: number;
  size: 2 | 4;
  /** Four or eight hex digits. */
  opcode: string;
  /** The line begins an execute packet, so the CPU can stop at it. */
  startsPacket: boolean;
  /** In the columns of dis6x: `|| [!B0]  BNOP.S1       0x00009834,3`. */
  text: string;
}

/** Everything that starts inside the bytes. What a fetch packet lacks at either end is taken as zeros. */
export function* decodeCode({ address, bytes, endian }: Code): Generator<Instruction> {
  const end = address + bytes.length;
  const packet = new Uint8Array(FETCH_PACKET_BYTES);
  const view = new DataView(packet.buffer);
  for (let start = fetchPacketOf(address); start < end; start += FETCH_PACKET_BYTES) {
    const from = Math.max(start, address);
    packet.fill(0).set(bytes.subarray(from - address, start + FETCH_PACKET_BYTES - address), from - start);
    const words = Array.from({ length: FETCH_PACKET_WORDS }, (_, index) =>
      view.getUint32(4 * index, endian === 'little'),
    );
    yield* decodeFetchPacket(start, words).filter((found) => found.address >= address && found.address < end);
  }
}

/** A line for each instruction, header and word of data, in address order. */
export function* disassemble(code: Code, labelAt?: SpellingContext['labelAt']): Generator<DisassembledLine> {
  const context: SpellingContext = { labelAt };
  let inParallel = false;
  let maskedUnits = 0;
  for (const instruction of decodeCode(code)) {
    const { address, size } = instruction;
    const isHeader = instruction.operation.kind === 'header';
    if (!inParallel) maskedUnits = 0;
    if (instruction.mnemonic.startsWith('SPMASK')) maskedUnits = constantOf(instruction.operands[0]);
    if (instruction.mnemonic.startsWith('SPLOOP')) context.interval = constantOf(instruction.operands[0]);

    const { condition, mnemonic, operands } = spell(instruction, context);
    const bars = inParallel && !isHeader ? `||${maskedUnits & unitBit(instruction) ? '^' : ''}` : '';
    yield {
      address,
      size,
      opcode: instruction.opcode.toString(16).padStart(2 * size, '0'),
      startsPacket: !inParallel && !isHeader,
      text: `${bars.padEnd(3)}${condition.padEnd(7)}${mnemonic.padEnd(13)} ${operands}`.trimEnd(),
    };
    if (!isHeader) inParallel = instruction.parallel;
  }
}
