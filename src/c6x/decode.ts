import { type Header, headerHas, parseHeader } from './header';
import {
  BRANCH_DELAY,
  type Condition,
  constantOf,
  FETCH_PACKET_BYTES,
  fetchPacketOf,
  type Instruction,
  LOAD_DELAY,
  type Operand,
} from './instruction';
import { registerOn, sideOf } from './registers';
import { Fields } from './table/fields';
import { candidateForms, type Form } from './table/forms';

export const FETCH_PACKET_WORDS = FETCH_PACKET_BYTES / 4;

/** By the top three bits of an opcode, from 1: B0, B1, B2, A1, A2, A0. */
const CONDITION_REGISTERS = [32, 33, 34, 1, 2, 0];

function wideCondition(opcode: number, form: Form): Condition | undefined | 'reserved' {
  const code = opcode >>> 28;
  if (code === 0 || form.mask < 0) return undefined;
  const register = CONDITION_REGISTERS[(code >> 1) - 1] as number | undefined;
  return register === undefined ? 'reserved' : { register, negated: code % 2 === 1 };
}

/** A compact instruction can test only A0 or B0: that of its own side, unless `c` picks one. */
function compactCondition(fields: Fields): Condition | undefined {
  if (fields.width('c') + fields.width('z') === 0) return undefined;
  const side = fields.width('c') > 0 ? fields.unsigned('c') : fields.side;
  return { register: registerOn(side, 0), negated: fields.unsigned('z') === 1 };
}

function nopsOf({ mnemonic, operation }: Form, operands: Operand[], header: Header | undefined): number {
  if (mnemonic === 'NOP') return constantOf(operands[0]) - 1;
  if (mnemonic === 'BNOP' || mnemonic === 'ADDKPC') return constantOf(operands.at(-1)!);
  if (mnemonic === 'CALLP') return BRANCH_DELAY;
  return operation.kind === 'load' && header?.protectedLoads ? LOAD_DELAY : 0;
}

function notAnInstruction(
  address: number,
  size: 2 | 4,
  opcode: number,
  kind: 'header' | 'illegal',
): Instruction {
  return {
    address,
    size,
    opcode,
    mnemonic: kind === 'header' ? '.fphead' : '.word',
    operation: { kind },
    operands: [],
    condition: undefined,
    unit: undefined,
    side: 0,
    parallel: false,
    nops: 0,
  };
}

function decode(address: number, size: 2 | 4, opcode: number, header: Header | undefined): Instruction {
  const isCompact = size === 2;
  const parallelBit = isCompact ? header!.parallelBits >> ((address % FETCH_PACKET_BYTES) / 2) : opcode;
  const parallel = (parallelBit & 1) === 1;

  for (const form of candidateForms(opcode, size)) {
    if ((opcode & form.mask) !== form.bits || !form.needs.every((need) => headerHas(header!, need))) continue;
    const fields = new Fields(opcode, form.layout, isCompact, fetchPacketOf(address), header);
    const condition = isCompact ? compactCondition(fields) : wideCondition(opcode, form);
    const operands = form.operands.map(({ read }) => read(fields));
    if (condition === 'reserved' || !operands.every((operand) => operand !== undefined)) continue;

    // A load or a store runs on the side of its base register.
    const base = operands.find((operand) => operand.kind === 'memory')?.base;
    const side = base === undefined ? fields.side : sideOf(base);
    const { mnemonic, operation, unit } = form;
    const nops = nopsOf(form, operands, header);
    return { address, size, opcode, mnemonic, operation, operands, condition, unit, side, parallel, nops };
  }
  return { ...notAnInstruction(address, size, opcode, 'illegal'), parallel };
}

/** Everything in the eight words of a fetch packet, in address order, its header included. */
export function decodeFetchPacket(address: number, words: ArrayLike<number>): Instruction[] {
  const header = parseHeader(words[FETCH_PACKET_WORDS - 1]);
  const instructions: Instruction[] = [];
  for (let index = 0; index < FETCH_PACKET_WORDS; index++) {
    const at = address + 4 * index;
    const word = words[index] >>> 0;
    if (header && index === FETCH_PACKET_WORDS - 1) {
      instructions.push(notAnInstruction(at, 4, word, 'header'));
    } else if (header && (header.layout >> index) & 1) {
      // The low half comes first in either byte order.
      instructions.push(decode(at, 2, word & 0xffff, header), decode(at + 2, 2, word >>> 16, header));
    } else {
      instructions.push(decode(at, 4, word, header));
    }
  }
  return instructions;
}
