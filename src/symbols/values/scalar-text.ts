import { ESCAPES } from '../expression/literals';
import { plain, type CType, type EnumType, type ScalarType } from '../types';
import type { Format } from './format';
import { scalarSize, shapeOf, toBits, type Scalar } from './scalars';
import { someLayer } from './value';

/** A scalar's text is its value, and then what helps to read it: `65 'A'`. */
export interface ScalarText {
  value: string;
  note?: string;
}

const RADIXES = { x: ['0x', 4], o: ['0', 3], b: ['0b', 1] } as const;
const ESCAPE_LETTERS = new Map(Object.entries(ESCAPES).map(([letter, code]) => [code, letter]));

/** Typedefs of char that are meant as numbers, such as uint8_t, Uint8, u8 and BYTE. */
const NUMERIC_BYTE = /8(_t)?$|byte|bool/i;

export function isCharacter(type: CType): boolean {
  const inner = plain(type);
  if (inner.kind !== 'integer' || inner.shownAs !== 'character' || inner.size !== 1) return false;
  return !someLayer(type, (layer) => layer.kind === 'typedef' && NUMERIC_BYTE.test(layer.name));
}

function escapeByte(byte: number): string {
  return `\\${ESCAPE_LETTERS.get(byte) ?? `x${byte.toString(16).toUpperCase().padStart(2, '0')}`}`;
}

function decodeUtf8(bytes: Uint8Array, cutShort: boolean): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes, { stream: cutShort });
  } catch {
    return undefined;
  }
}

/** A C literal for the bytes. UTF-8 shows as text, and whatever is invisible as escapes. */
export function quote(bytes: Uint8Array, mark: '"' | "'", cutShort = false): string {
  const utf8 = decodeUtf8(bytes, cutShort);
  const encoding = utf8 === undefined ? 'latin1' : 'utf8';
  const invisible = utf8 === undefined ? /[^ -~]/g : /[\p{C}\p{Zl}\p{Zp}]/gu;
  const text = (utf8 ?? Buffer.from(bytes).toString('latin1'))
    .replaceAll('\\', '\\\\')
    .replaceAll(mark, `\\${mark}`)
    .replace(invisible, (character) => [...Buffer.from(character, encoding)].map(escapeByte).join(''));
  return mark + text + mark;
}

/** The fewest digits that give the same float back. */
function floatText(value: number, size: number): string {
  if (Object.is(value, -0)) return '-0.0';
  if (size === 8 || !Number.isFinite(value)) return String(value);
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return String(Number(value.toPrecision(digits)));
}

function bitPattern(value: Scalar, type: ScalarType, letter: keyof typeof RADIXES, width?: number): string {
  const [prefix, digitBits] = RADIXES[letter];
  const digits = toBits(value, type, width).toString(2 ** digitBits);
  const length = letter === 'o' ? 0 : Math.ceil(shapeOf(type, width).bits / digitBits);
  return prefix + digits.toUpperCase().padStart(length, '0');
}

/** The enumerator, or several if each enumerator is a bit of its own. */
function enumeratorNames({ enumerators, size }: EnumType, value: bigint): string | undefined {
  const exact = enumerators.find((candidate) => BigInt.asUintN(size * 8, candidate.value - value) === 0n);
  if (exact) return exact.name;
  const areFlags =
    enumerators.every(({ value }) => value >= 0n && (value & (value - 1n)) === 0n) &&
    // 0, 1 and 2 are more likely a count than a set of flags.
    enumerators.some(({ value }) => value > 2n);
  const set = enumerators.filter((flag) => flag.value & value);
  const covered = set.reduce((bits, flag) => bits | flag.value, 0n) === value;
  return areFlags && covered && set.length > 0 ? set.map(({ name }) => name).join(' | ') : undefined;
}

/** The number that a value stands for in its format. */
export function numberOf(value: Scalar, type: ScalarType, { q }: Format): number {
  if (type.kind === 'float') return Number(floatText(value as number, type.size));
  return q === undefined || type.kind === 'pointer' ? Number(value) : Number(value) / 2 ** q;
}

export function scalarText(value: Scalar, declared: CType, format: Format, width?: number): ScalarText {
  const type = plain(declared) as ScalarType;
  const { letter, q } = format;
  if (letter === 'x' || letter === 'o' || letter === 'b')
    return { value: bitPattern(value, type, letter, width) };
  if (typeof value === 'number') return { value: floatText(value, scalarSize(type)) };
  if (letter === 'd') return { value: String(value) };
  if (type.kind === 'pointer') return { value: bitPattern(value, type, 'x') };
  if (q !== undefined) return { value: String(numberOf(value, type, format)) };

  const digits = format.hex ? bitPattern(value, type, 'x', width) : String(value);
  if (letter === 'c' || (isCharacter(declared) && width === undefined)) {
    const byte = value >= -128n && value <= 255n ? Uint8Array.of(Number(value)) : undefined;
    return { value: digits, note: byte && (value === 0n ? "'\\0'" : quote(byte, "'")) };
  }
  if (type.kind === 'enum') {
    const names = enumeratorNames(type, value);
    return names ? { value: names, note: `(${digits})` } : { value: digits };
  }
  const isTruth = type.kind === 'integer' && type.shownAs === 'boolean' && (value === 0n || value === 1n);
  return { value: isTruth ? String(value === 1n) : digits };
}
