import { InputError } from '../hpi/errors';
import { parseNumber, tryParseNumber } from '../hpi/numbers';
import { FORMAT_NAMES, type ImageFormat, type ImageOptions } from './image';

export type RawImageOptions = { [Name in keyof ImageOptions]?: unknown };

const ORDERS = ['little', 'big'] as const;

/** Checks the settings as a launch configuration or the command line gives them. Others are ignored. */
export function parseImageOptions(raw: RawImageOptions): ImageOptions {
  const optional = <T>(name: keyof ImageOptions, parse: (value: unknown, name: string) => T) =>
    raw[name] === undefined || raw[name] === null ? undefined : parse(raw[name], `The setting "${name}"`);
  return {
    format: optional('format', oneOf(Object.keys(FORMAT_NAMES) as ImageFormat[])),
    endian: optional('endian', oneOf(ORDERS)),
    order: optional('order', oneOf(ORDERS)),
    address: optional('address', parseNumber),
    entry: optional('entry', parseEntry),
    symbols: optional('symbols', parsePath),
    bootTable: optional('bootTable', parseBootTable),
  };
}

function oneOf<Choice extends string>(choices: readonly Choice[]) {
  return (value: unknown, what: string): Choice => {
    const choice = choices.find((one) => typeof value === 'string' && one === value.toLowerCase());
    if (choice) return choice;
    throw new InputError(`${what} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}.`);
  };
}

/** A name stays a name even where it could be TI's hex, as `each` could: a number starts with a digit or has eight. */
function parseEntry(value: unknown, what: string): number | string {
  if (typeof value !== 'string' || !/^[a-z_$.][\w$.]*$/i.test(value)) return parseNumber(value, what);
  return value.length === 9 ? (tryParseNumber(value) ?? value) : value;
}

function parsePath(value: unknown, what: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new InputError(`${what} must be the path of a file, not ${JSON.stringify(value)}.`);
}

function parseBootTable(value: unknown, what: string): boolean | number {
  if (value === true || value === 'true') return true;
  if (value === false || value === 'false') return false;
  return parseNumber(value, `${what}, where it is not true or false,`);
}
