import { NUMBER_TYPES, type NumberType, type NumberTypeName } from '../../hpi/data-requests';
import { InputError } from '../../hpi/errors';
import type { Endian } from '../../hpi/memory';

/** How the cells of the Memory view look. */
export interface CellFormat extends NumberType {
  kind?: 'hex' | 'text';
  /** What a plot of these cells shows. */
  plotsAs: NumberTypeName;
}

const hexFormat = (bits: 8 | 16 | 32 | 64): CellFormat => ({
  label: `Hex ${bits}`,
  size: bits / 8,
  kind: 'hex',
  plotsAs: `int${bits}`,
});
const numberFormats = Object.entries(NUMBER_TYPES).map(([name, type]) => [name, { ...type, plotsAs: name }]);

export const FORMATS = {
  hex8: hexFormat(8),
  hex16: hexFormat(16),
  hex32: hexFormat(32),
  hex64: hexFormat(64),
  ...(Object.fromEntries(numberFormats) as Record<NumberTypeName, CellFormat>),
  text: { label: 'Text', size: 1, kind: 'text', plotsAs: 'uint8' } as CellFormat,
};

/** Enough decimals to tell any two values of a Q format apart. */
const decimalsOf = (q: number) => Math.ceil(q * Math.log10(2));

/** The length of the longest text that a cell can have. */
export function charactersOf({ kind, size, float, q, signed }: CellFormat): number {
  if (kind) return kind === 'hex' ? 2 * size : 1;
  if (float) return size === 4 ? 15 : 24;
  if (q) return decimalsOf(q) + 3;
  return String(signed ? -(1n << BigInt(8 * size - 1)) : 1n << BigInt(8 * size)).length;
}

function characterOf(byte: number): string {
  return byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '·';
}

/** The fewest digits that give the same float back, in a bounded width. */
function floatText(value: number, format: CellFormat): string {
  if (Object.is(value, -0)) return '-0';
  let shortest = value;
  for (let digits = 9; format.size === 4 && digits > 0; digits--) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) shortest = rounded;
  }
  return String(shortest).length > charactersOf(format) ? shortest.toExponential() : String(shortest);
}

export function showCell(bytes: readonly number[], format: CellFormat, endian: Endian): string {
  const { kind, size, float, q, signed } = format;
  if (kind === 'text') return characterOf(bytes[0]);
  const highFirst = endian === 'big' ? bytes : bytes.toReversed();
  if (float) {
    const view = new DataView(Uint8Array.from(highFirst).buffer);
    return floatText(size === 4 ? view.getFloat32(0) : view.getFloat64(0), format);
  }
  const bits = highFirst.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  if (kind === 'hex')
    return bits
      .toString(16)
      .toUpperCase()
      .padStart(2 * size, '0');
  const value = signed ? BigInt.asIntN(8 * size, bits) : bits;
  return q ? (Number(value) / 2 ** q).toFixed(decimalsOf(q)) : String(value);
}

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function floatBits(word: string, { size, label }: CellFormat): bigint {
  const value = Number(word);
  const isSpecial = /^(NaN|[-+]?Infinity)$/.test(word);
  if (!isSpecial && !DECIMAL.test(word)) throw new InputError(`"${word}" is not a number such as -1.5e3.`);
  if (!isSpecial && !Number.isFinite(size === 4 ? Math.fround(value) : value)) {
    throw new InputError(`${word} does not fit in ${label}.`);
  }
  const view = new DataView(new ArrayBuffer(8));
  if (size === 4) view.setFloat32(4, value);
  else view.setFloat64(0, value);
  return view.getBigUint64(0);
}

/** A number with `0x` in front is a pattern of bits, in every format. */
function parseBits(word: string, format: CellFormat): bigint {
  const { kind, size, float, q, signed, label } = format;
  const digits = (kind === 'hex' ? /^(?:0x)?([\da-f]+)h?$/i : /^0x([\da-f]+)$/i).exec(word)?.[1];
  if (!digits && float) return floatBits(word, format);
  if (!digits && (kind === 'hex' || !(q ? DECIMAL : /^[-+]?\d+$/).test(word))) {
    throw new InputError(
      `"${word}" is not a ${kind ? 'hex number' : q ? 'number such as -0.25' : 'whole number'}.`,
    );
  }
  const scaled = q && !digits ? Math.round(Math.max(-2, Math.min(Number(word), 2)) * 2 ** q) : undefined;
  const value = BigInt(scaled ?? (digits ? `0x${digits}` : word));
  const least = signed && !digits ? -(1n << BigInt(8 * size - 1)) : 0n;
  const most = least + (1n << BigInt(8 * size)) - 1n;
  if (value >= least && value <= most) return value;
  const holds = digits ? `${2 * size} hex digits` : q ? '-1 to just under 1' : `${least} to ${most}`;
  throw new InputError(`${word} does not fit in ${label}, which holds ${holds}.`);
}

/** The bytes for values with spaces between them, or for text, which needs quotes in any format but Text. */
export function parseCells(input: string, format: CellFormat, endian: Endian): Uint8Array {
  const text = format.kind === 'text' ? input : /^\s*"(.*)"\s*$/.exec(input)?.[1];
  if ((text ?? input.trim()) === '') throw new InputError('Type a value.');
  if (text !== undefined) return new TextEncoder().encode(text);
  // A comma with no space after it may be meant as a decimal point, and so parts nothing.
  const cells = input
    .trim()
    .split(/,?\s+/)
    .map((word) => {
      const bits = parseBits(word, format);
      const lowFirst = Array.from({ length: format.size }, (_, i) => Number((bits >> BigInt(8 * i)) & 255n));
      return endian === 'big' ? lowFirst.reverse() : lowFirst;
    });
  return Uint8Array.from(cells.flat());
}
