// The words that name operands in the instruction table.
import type { ConstantOperand, MemoryOperand, Operand, RegisterOperand, ValueOperand } from '../instruction';
import { B14, B15, Control, controlRegisterAt, registerOn } from '../registers';
import type { Fields } from './fields';

export interface OperandKind {
  /** The letters of the fields that it takes up in a 32-bit opcode. */
  uses: string;
  /** Undefined where the fields hold a reserved value. */
  read: (fields: Fields) => Operand | undefined;
}

type Bits = RegisterOperand['bits'];

function register(number: number, bits: Bits = 32): RegisterOperand {
  return { kind: 'register', register: number, bits };
}

function constant(value: number, style: ConstantOperand['style'] = 'decimal'): ConstantOperand {
  return { kind: 'constant', value, style };
}

function inField(fields: Fields, letter: string, side: number, bits: Bits = 32): RegisterOperand | undefined {
  const width = fields.width(letter);
  // Two bits name an even register. One bit, or four and more, ignore the header's register set.
  const index =
    fields.unsigned(letter) * (width === 2 ? 2 : 1) + (width === 2 || width === 3 ? fields.registerSet : 0);
  return bits > 32 && index % 2 === 1 ? undefined : register(registerOn(side, index), bits);
}

function dataSide(fields: Fields): number {
  return fields.isCompact ? fields.unsigned('t') : fields.side;
}

/** MVC's first source field extends the address. The C62x's registers ignore some of its bits. */
function ignoredAddressBits(number: Control): number {
  if (number === Control.IFR) return 0b00010;
  if (number === Control.PCE1) return 0b10000;
  return number <= Control.NRP || number === Control.ISR ? 0b01111 : 0;
}

function control(fields: Fields, letter: string, access: 'read' | 'write'): Operand | undefined {
  const number = controlRegisterAt(fields.unsigned(letter), access);
  return number === undefined || fields.unsigned('a') & ~ignoredAddressBits(number)
    ? undefined
    : register(number);
}

function target(fields: Fields, displacement: number): Operand {
  return constant((fields.fetchPacket + displacement) >>> 0, 'target');
}

function memory(base: number, offset: ValueOperand, more?: Partial<MemoryOperand>): MemoryOperand {
  return { kind: 'memory', base, offset, scaled: true, sign: 1, update: 'never', ...more };
}

/** The mode's bits, from the top: the base moves; the offset is a register; it moves afterwards; upwards. */
function anyMode(fields: Fields, scaled: boolean): Operand | undefined {
  const mode = fields.unsigned('m');
  const side = fields.unsigned('y');
  if ((mode & 0b1010) === 0b0010) return undefined;
  const offset = mode & 0b0100 ? inField(fields, 'a', side)! : constant(fields.unsigned('a'));
  const moves = mode & 0b0010 ? 'after' : 'before';
  return memory(registerOn(side, fields.unsigned('b')), offset, {
    scaled,
    sign: mode & 1 ? 1 : -1,
    update: mode & 0b1000 ? moves : 'never',
  });
}

const pointer = (fields: Fields) => registerOn(fields.side, 4 + fields.unsigned('p'));
const oneOrTwo = (fields: Fields) => constant(fields.unsigned('k') + 1);
const farBase = (fields: Fields) => B14 + fields.unsigned('y');

function kind(uses: string, read: OperandKind['read']): OperandKind {
  return { uses, read };
}

const NAMED: Partial<Record<string, OperandKind>> = {
  data: kind('d', (f) => inField(f, 'd', dataSide(f))),
  data64: kind('d', (f) => inField(f, 'd', dataSide(f), 64)),
  // In LDNDW and STNDW, the low bit of the pair's field says whether the offset is scaled.
  pair: kind('d', (f) => register(registerOn(f.side, f.unsigned('d') & ~1), 64)),
  own0: kind('', (f) => register(registerOn(f.side, 0))),
  own3: kind('', (f) => register(registerOn(f.side, 3))),
  far: kind('y', (f) => register(farBase(f))),
  Bb: kind('', (f) => inField(f, 'b', 1)),
  B15: kind('', () => register(B15)),
  IRP: kind('', () => register(Control.IRP)),
  NRP: kind('', () => register(Control.NRP)),
  ILC: kind('', () => register(Control.ILC)),
  read: kind('ab', (f) => control(f, 'b', 'read')),
  written: kind('ad', (f) => control(f, 'd', 'write')),

  halfword: kind('k', (f) => constant(f.signed('k'), 'halfword')),
  upper: kind('k', (f) => constant(f.unsigned('k') << 16, 'halfword')),
  byte: kind('', (f) => constant((f.unsigned('j') << 7) | (f.unsigned('h') << 5) | f.unsigned('k'))),
  addend: kind('', (f) => constant(f.unsigned('n') ? f.unsigned('k') - 8 : f.unsigned('k') || 8)),
  count: kind('', (f) => constant([16, 1, 2, 3, 4, 5, 6, 8][f.unsigned('k')], 'hex')),
  cycles: kind('i', (f) => (f.unsigned('i') < 9 ? constant(f.unsigned('i') + 1) : undefined)),
  // Of the instructions with no unit, only those that start a loop may have a condition.
  interval: kind('cd', (f) => (f.unsigned('d') < 14 ? constant(f.unsigned('d') + 1) : undefined)),
  delay: kind('', (f) => constant((f.unsigned('j') << 5) | f.unsigned('k'))),
  units: kind('u', (f) => constant(f.unsigned('u'), 'units')),

  // BNOP counts halfwords in a fetch packet that has a header.
  '@near': kind('l', (f) => target(f, f.signed(f.isCompact ? 'k' : 'l') * (f.header ? 2 : 4))),
  '@ahead': kind('', (f) => target(f, f.unsigned('k') * 2)),

  '*b': kind('abmy', (f) => anyMode(f, true)),
  '*b()': kind('abmy', (f) => anyMode(f, f.unsigned('d') % 2 === 1)),
  '*b[0]': kind('b', (f) => memory(registerOn(f.side, f.unsigned('b')), constant(0))),
  '*far': kind('wy', (f) => memory(farBase(f), constant(f.unsigned('w')))),
  '*p[k]': kind('', (f) => memory(pointer(f), constant(f.unsigned('k')))),
  '*p(k)': kind('', (f) => memory(pointer(f), constant(f.unsigned('k')), { scaled: false })),
  '*p[a]': kind('', (f) => memory(pointer(f), inField(f, 'a', f.side)!)),
  '*p(a)': kind('', (f) => memory(pointer(f), inField(f, 'a', f.side)!, { scaled: false })),
  '*p++': kind('', (f) => memory(pointer(f), oneOrTwo(f), { update: 'after' })),
  '*--p': kind('', (f) => memory(pointer(f), oneOrTwo(f), { update: 'before', sign: -1 })),
  '*stack': kind('', (f) => memory(B15, constant(f.unsigned('k')))),
  '*push': kind('', (f) => memory(B15, oneOrTwo(f), { update: 'after', sign: -1 })),
  '*pop': kind('', (f) => memory(B15, oneOrTwo(f), { update: 'before' })),
};

/**
 * Besides the names above:
 * - `a`, `b`, `d`: the register in that field. `xb` may come by the cross path; `d40` and `d64` are pairs.
 * - `#a`, `+a`, `$a`: the field as a signed constant, an unsigned one, and an unsigned one spelled in hex.
 * - `@j`: the address that lies the field's number of words from the fetch packet.
 * - `=16`: a constant that the opcode implies.
 */
export function operandKind(word: string): OperandKind {
  const named = NAMED[word];
  if (named) return named;

  const rest = word.slice(1);
  if (word[0] === '#') return kind(rest, (f) => constant(f.signed(rest)));
  if (word[0] === '+') return kind(rest, (f) => constant(f.unsigned(rest)));
  if (word[0] === '$') return kind(rest, (f) => constant(f.unsigned(rest), 'hex'));
  if (word[0] === '@') return kind(rest, (f) => target(f, f.signed(rest) * 4));
  if (word[0] === '=') return kind('', () => constant(Number(rest)));

  const [, cross, letter, bits = 32] = /^(x?)([abd])(40|64)?$/.exec(word)!;
  return kind(cross + letter, (f) =>
    inField(f, letter, cross ? f.side ^ f.unsigned('x') : f.side, Number(bits) as Bits),
  );
}
