import { excerpt, type Token } from './lexer';
import { ExpressionError, type NodeOf } from './syntax';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const TI_HEX = /^[\da-f ]+h$/i;
const FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([fl]?)$/i;
const MAX_NUMBER_LENGTH = 400;

export function parseNumberToken(token: Token): NodeOf<'integer' | 'float'> {
  const { text, start, end } = token;
  const tooLarge = () => new ExpressionError(`${excerpt(text)} does not fit in 64 bits.`, token);
  if (text.length > MAX_NUMBER_LENGTH) throw tooLarge();

  const float = FLOAT.exec(text);
  if (float && Number(float[1]) === Infinity) throw tooLarge();
  if (float) return { kind: 'float', value: Number(float[1]), single: /f/i.test(float[2]), start, end };

  const integer = INTEGER.exec(TI_HEX.test(text) ? `0x${text.slice(0, -1).replaceAll(' ', '')}` : text);
  if (!integer) {
    const hint = /^0\d+$/.test(text) ? ' A leading 0 means octal; write hex with 0x.' : '';
    throw new ExpressionError(`"${excerpt(text)}" is not a number.${hint}`, token);
  }
  const [, digits, suffix] = integer;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (value >> 64n) throw tooLarge();
  const unsigned = /u/i.test(suffix);
  const longs = suffix.length - Number(unsigned);
  return { kind: 'integer', value, decimal: !digits.startsWith('0'), unsigned, longs, start, end };
}

/** C's escapes, by the letter after the backslash. */
export const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The bytes between a token's quotes. Text is UTF-8, and a backslash that starts no escape stays as it is. */
export function quotedBytes(token: Token): Uint8Array {
  const byteText = Buffer.from(token.text.slice(1, -1)).toString('latin1');
  const unescaped = byteText.replace(
    /\\(?:x([\da-fA-F]{1,2})|([0-3]?[0-7]{1,2})|([abtnvfr])|([\\'"?]))/g,
    (_escape, hex?: string, octal?: string, letter?: string, itself?: string) =>
      itself ?? String.fromCharCode(letter ? ESCAPES[letter] : hex ? parseInt(hex, 16) : parseInt(octal!, 8)),
  );
  return Uint8Array.from(Buffer.from(unescaped, 'latin1'));
}
