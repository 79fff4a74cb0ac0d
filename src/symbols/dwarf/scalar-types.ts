import type { CType, Enumerator, EnumType, IntegerType } from '../types';
import { At, Tag } from './constants';
import type { Entry } from './entry';

const Encoding = {
  boolean: 0x02,
  complex: 0x03,
  float: 0x04,
  signed: 0x05,
  signedChar: 0x06,
  unsigned: 0x07,
  unsignedChar: 0x08,
  utf: 0x10,
} as const;

const INTEGER_SIZES = [1, 2, 4, 8];

export function readBaseType(entry: Entry): CType {
  const name = entry.name ?? '?';
  const size = entry.number(At.byteSize) ?? 0;
  const encoding = entry.number(At.encoding);
  if (encoding === Encoding.float && (size === 4 || size === 8)) return { kind: 'float', name, size };
  if (encoding === Encoding.complex && (size === 8 || size === 16)) return complexType(name, size);
  const integer = INTEGER_SIZES.includes(size) ? integerTraits(encoding, size) : undefined;
  if (!integer) return { kind: 'unknown', name, size, reason: `Values of the type ${name} cannot be shown.` };
  const bits = entry.number(At.bitSize) ?? 8 * size;
  if (bits < 1 || bits > 8 * size) throw entry.damaged(`a type of ${bits} bits in ${size} bytes`);
  return { kind: 'integer', name, size, bits, ...integer };
}

function integerTraits(
  encoding: number | undefined,
  size: number,
): Pick<IntegerType, 'signed' | 'shownAs'> | undefined {
  const signed = encoding === Encoding.signed || encoding === Encoding.signedChar;
  switch (encoding) {
    case Encoding.boolean:
      return { signed, shownAs: 'boolean' };
    case Encoding.signedChar:
    case Encoding.unsignedChar:
      // TI's compiler calls its 16-bit wchar_t a character too.
      return size === 1 ? { signed, shownAs: 'character' } : { signed };
    case Encoding.signed:
    case Encoding.unsigned:
    case Encoding.utf:
      return { signed };
    default:
      return undefined;
  }
}

function complexType(name: string, size: 8 | 16): CType {
  const part: CType =
    size === 8 ? { kind: 'float', name: 'float', size: 4 } : { kind: 'float', name: 'double', size: 8 };
  const members = [
    { name: 'real', type: part, offset: 0 },
    { name: 'imag', type: part, offset: part.size },
  ];
  return { kind: 'typedef', name, target: { kind: 'struct', size, members } };
}

/** `underlying` is the integer type that the entry names, which DWARF 2 and TI's compiler leave out. */
export function readEnumType(entry: Entry, name: string | undefined, underlying?: IntegerType): EnumType {
  const size = entry.number(At.byteSize) ?? underlying?.size ?? 4;
  if (!INTEGER_SIZES.includes(size)) throw entry.damaged(`an enumeration of ${size} bytes`);
  const stored: Enumerator[] = [];
  for (const child of entry.children()) {
    const constant = child.tag === Tag.enumerator ? child.value(At.constValue) : undefined;
    if (constant?.kind === 'constant') stored.push({ name: child.name ?? '?', value: constant.value });
  }
  // TI's enumerations are ints, and its older compilers store a negative value as 32 plain bits.
  const signed =
    underlying?.signed ?? (stored.some(({ value }) => value < 0n) || (size === 4 && entry.unit.isFromTi));
  const fit = (value: bigint) => (signed ? BigInt.asIntN(8 * size, value) : BigInt.asUintN(8 * size, value));
  const enumerators = stored.map((enumerator) => ({ ...enumerator, value: fit(enumerator.value) }));
  return { kind: 'enum', name, size, signed, enumerators };
}
