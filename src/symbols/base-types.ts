import type { CType, FloatType, IntegerType, VoidType } from './types';

/** `long` has 40 bits in TI's COFF ABI, and 32 in the ELF one. */
export type LongBits = 32 | 40;

function integer(name: string, bits: number, signed: boolean, shownAs?: IntegerType['shownAs']): IntegerType {
  return { kind: 'integer', name, size: bits === 40 ? 8 : bits / 8, bits, signed, shownAs };
}

export const VOID: VoidType = { kind: 'void' };
export const BOOL = integer('_Bool', 8, false, 'boolean');
export const CHAR = integer('char', 8, true, 'character');
export const INT = integer('int', 32, true);
export const UNSIGNED = integer('unsigned int', 32, false);
export const LONG_LONG = integer('long long', 64, true);
export const UNSIGNED_LONG_LONG = integer('unsigned long long', 64, false);
export const FLOAT: FloatType = { kind: 'float', name: 'float', size: 4 };
export const DOUBLE: FloatType = { kind: 'float', name: 'double', size: 8 };

export function longType(bits: LongBits, signed: boolean): IntegerType {
  return integer(signed ? 'long' : 'unsigned long', bits, signed);
}

const STANDARD_TYPES = new Map(
  [
    ...[8, 16, 32, 40, 64].flatMap((bits) => [
      integer(`int${bits}_t`, bits, true),
      integer(`uint${bits}_t`, bits, false),
    ]),
    integer('size_t', 32, false),
    integer('ptrdiff_t', 32, true),
    integer('intptr_t', 32, true),
    integer('uintptr_t', 32, false),
    integer('bool', 8, false, 'boolean'),
  ].map((type) => [type.name, type]),
);

/** A type from C's standard headers. These work whether or not the program uses them. */
export function standardType(name: string): IntegerType | undefined {
  return STANDARD_TYPES.get(name);
}

/** The type that keywords such as `long unsigned int` spell, in any order. */
export function typeOfKeywords(words: readonly string[], longBits: LongBits): CType | undefined {
  const signs = words.filter((word) => word === 'signed' || word === 'unsigned');
  const rest = words.filter((word) => !signs.includes(word as 'signed')).sort();
  if (signs.length > 1) return undefined;
  const signed = signs[0] !== 'unsigned';
  const sized = (name: string, bits: number) => integer(signed ? name : `unsigned ${name}`, bits, signed);
  const signless = (type: CType) => (signs.length === 0 ? type : undefined);

  switch (rest.join(' ').replace(/^int (?=long|short)/, '')) {
    case '':
    case 'int':
      return signed ? INT : UNSIGNED;
    case 'char':
      return integer([...signs, 'char'].join(' '), 8, signed, 'character');
    case 'short':
      return sized('short', 16);
    case 'long':
      return longType(longBits, signed);
    case '__int40_t':
      return sized('__int40_t', 40);
    case 'long long':
      return sized('long long', 64);
    case 'void':
      return signless(VOID);
    case '_Bool':
      return signless(BOOL);
    case 'float':
      return signless(FLOAT);
    case 'double':
    case 'double long':
      return signless(DOUBLE);
    default:
      return undefined;
  }
}
