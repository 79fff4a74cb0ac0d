import { InputError } from './errors';

export const ADDRESS_SPACE = 2 ** 32;

/** `0x00800000`: upper-case digits, as TI's manuals print them. */
export function hex(value: number, digits = 8): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** Reads decimal, `0x00800000` or TI's `0080 0000h`. */
export function tryParseNumber(text: string): number | undefined {
  const trimmed = text.trim();
  if (/^(\d+|0x[\da-f]+)$/i.test(trimmed)) return Number(trimmed);
  if (/^[\da-f]+(\s[\da-f]{4})*h$/i.test(trimmed)) return parseInt(trimmed.replace(/\s/g, ''), 16);
  return undefined;
}

/** A whole number from a setting, which may be a JSON number or a string. `what` names it in the error. */
export function parseNumber(value: unknown, what: string, max = ADDRESS_SPACE - 1): number {
  const number = typeof value === 'string' ? tryParseNumber(value) : value;
  if (typeof number !== 'number' || !Number.isInteger(number) || number < 0) {
    throw new InputError(
      `${what} must be a whole number such as 4096, "0x00800000" or "0080 0000h", not ${JSON.stringify(value)}.`,
    );
  }
  if (number > max) throw new InputError(`${what} is ${hex(number)}, and can be at most ${hex(max)}.`);
  return number;
}

/** `1.536 us`, from nanoseconds. */
export function formatDuration(nanoseconds: number): string {
  const units = [
    ['s', 1e9],
    ['ms', 1e6],
    ['us', 1e3],
  ] as const;
  const [unit, size] = units.find(([, size]) => nanoseconds >= size) ?? ['ns', 1];
  return `${Number((nanoseconds / size).toFixed(3))} ${unit}`;
}

/** `1 word`, `3 words`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
