// Compares our decoder with tic6x-elf-objdump, which spells the same instructions in its own way.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type Code, decodeCode } from '../../src/c6x/disassemble';
import {
  type Access,
  constantOf,
  type Instruction,
  kernelDelay,
  type Operand,
  UNIT_NAMES,
} from '../../src/c6x/instruction';
import { registerName } from '../../src/c6x/registers';
import { spell } from '../../src/c6x/spell';
import { hex } from '../../src/hpi/numbers';

export interface Comparison {
  agreed: number;
  /** Floating point and the like, which objdump knows from the C674x. */
  notOnC64xPlus: number;
  /** They agree once a known fault of objdump's is allowed for: see `isObjdumpsFault`. */
  objdumpWrong: number;
  differences: string[];
}

export const OBJDUMP = 'tic6x-elf-objdump';

const FLOATING_POINT = /^(\[\S+ )?(\w+(sp|dp)u?|(sp|dp)(int|trunc)|mpyid?) /;
/** objdump also reads these, which no unit can do: a pair on a cross path, an interval over 14, B15 or ILC on side A. */
const IMPOSSIBLE = /\.l\dx \d+,\w+:|sploop\w? (1[5-9]|[23]\d)$|aw \.d1x? b15,\d+,b15|mvc \.s1 \w+,ilc/;

export function runObjdump({ address, bytes, endian }: Code): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'objdump-'));
  try {
    const file = path.join(folder, 'code.bin');
    writeFileSync(file, bytes);
    const flags = ['-D', '-z', '-b', 'binary', '-m', 'tic6x', endian === 'big' ? '-EB' : '-EL'];
    return execFileSync(OBJDUMP, [...flags, `--adjust-vma=${address}`, file], {
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function operandText(operand: Operand, { operation }: Instruction): string {
  if (operand.kind === 'register') {
    const name = registerName(operand.register);
    return operand.bits === 32 ? name : `${registerName(operand.register + 1)}:${name}`;
  }
  if (operand.kind === 'constant') {
    if (operand.style !== 'units') return String(operand.value >>> 0);
    return UNIT_NAMES.filter((_, bit) => (operand.value >> bit) & 1).join(',');
  }
  const { offset, scaled, update } = operand;
  const base = registerName(operand.base);
  if (operation.kind === 'control') return `*${base}`;
  const sign = operand.sign > 0 ? '+' : '-';
  const mode = { never: sign + base, before: sign + sign + base, after: base + sign + sign }[update];
  if (offset.kind === 'constant')
    return `*${mode}(${offset.value * (scaled ? (operation as Access).size : 1)})`;
  return `*${mode}${scaled ? `[${registerName(offset.register)}]` : `(${registerName(offset.register)})`}`;
}

/** Addition's sources are sorted, as the two tools put a compact form's constant on different sides. */
function normalForm(head: string, operands: string[]): string {
  const sorted = / ?add \./.test(head) ? [...operands.slice(0, 2).sort(), operands[2]] : operands;
  return `${head} ${sorted.join(',')}`.trim();
}

function ourText(instruction: Instruction, interval: number): string {
  const { operation, mnemonic } = instruction;
  if (operation.kind === 'header' || operation.kind === 'illegal') return operation.kind;
  const spelling = spell(instruction);
  const unit = /\..*/.exec(spelling.mnemonic)?.[0] ?? '';
  const head = [spelling.condition.replace(' ', ''), mnemonic, unit].filter(Boolean).join(' ');
  const operands =
    mnemonic === 'SPKERNEL'
      ? Object.values(kernelDelay(constantOf(instruction.operands[0]), interval)).map(String)
      : instruction.operands.map((operand) => operandText(operand, instruction));
  return normalForm(
    head.toLowerCase(),
    operands.map((text) => text.toLowerCase()),
  );
}

function theirText(line: string): string {
  if (line.includes('<fetch packet header')) return 'header';
  if (line.includes('<undefined instruction')) return 'illegal';
  // It marks every instruction of a fetch packet whose loads are protected.
  const text = line.replace(' || nop 5', '').trim().toLowerCase();
  const [, head, operands] = /^(?:\|\| )?((?:\[\S+ )?\w+(?: \.\w+)?) ?(.*)$/.exec(text)!;
  const normalOperand = (text: string) =>
    /^-?(0x)?[\da-f]+$/.test(text) && !Number.isNaN(Number(text))
      ? String(Number(text) >>> 0)
      : text.replace(/\[(\d+)\]/, (_, items) => `(${items * (head.includes('dw ') ? 8 : 4)})`);
  return normalForm(head, operands.split(',').map(normalOperand));
}

/**
 * Where objdump 2.40 misreads a compact instruction:
 * - It takes bit 0 of SPKERNEL for the lowest of the delay. TI's listing shows that it is the highest.
 * - It leaves out the X of a branch through a B register on S1.
 * - It moves fields of one and of five bits to the high registers, and so names registers such as B43.
 */
function isObjdumpsFault(instruction: Instruction, interval: number, ours: string, theirs: string): boolean {
  const { mnemonic, size, operands } = instruction;
  if (size !== 2) return false;
  if (mnemonic === 'SPKERNEL') {
    const field = constantOf(operands[0]);
    const { stage, cycle } = kernelDelay(((field << 1) | (field >> 5)) & 63, interval);
    return theirs === ours.replace(/\d+,\d+/, `${stage},${cycle}`);
  }
  if (mnemonic === 'BNOP') return theirs === ours.replace('.s1x', '.s1');
  const moved = [...ours.matchAll(/(?<=[ ,][ab])\d+/g)].map(
    ({ 0: number, index }) =>
      ours.slice(0, index) + (Number(number) + 16) + ours.slice(index + number.length),
  );
  return /^(MV|CMP)/.test(mnemonic) && moved.includes(theirs);
}

function compareSection(code: Code, listing: string, comparison: Comparison): void {
  const found = listing.matchAll(/^ *([\da-f]+):\t[\da-f ]+\t(.*)$/gm);
  const lines = new Map([...found].map(([, at, text]) => [parseInt(at, 16), text]));
  let interval = 1;
  let inParallel = false;
  for (const instruction of decodeCode(code)) {
    if (instruction.mnemonic.startsWith('SPLOOP')) interval = constantOf(instruction.operands[0]);
    const line = lines.get(instruction.address);
    let ours = ourText(instruction, interval);
    let theirs = line === undefined ? 'nothing' : theirText(line);
    if (ours !== 'header' && ours !== 'illegal') {
      if (inParallel) ours = `|| ${ours}`;
      if (line?.startsWith('||')) theirs = `|| ${theirs}`;
    }
    if (ours === theirs) comparison.agreed++;
    else if (ours === 'illegal' && (FLOATING_POINT.test(theirs) || IMPOSSIBLE.test(theirs)))
      comparison.notOnC64xPlus++;
    else if (isObjdumpsFault(instruction, interval, ours, theirs)) comparison.objdumpWrong++;
    else
      comparison.differences.push(
        `${hex(instruction.opcode)} at ${hex(instruction.address)}: "${ours}", and in objdump "${theirs}"`,
      );
    if (ours !== 'header') inParallel = instruction.parallel;
  }
}

export function compareWithObjdump(sections: readonly Code[], listingOf = runObjdump): Comparison {
  const comparison: Comparison = { agreed: 0, notOnC64xPlus: 0, objdumpWrong: 0, differences: [] };
  for (const code of sections) compareSection(code, listingOf(code), comparison);
  return comparison;
}

export function describeComparison({ agreed, notOnC64xPlus, objdumpWrong }: Comparison): string {
  return `${agreed} opcodes agree with objdump, ${objdumpWrong} but for its known faults, and ${notOnC64xPlus} are not the C64x+'s`;
}
