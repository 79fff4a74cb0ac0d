import { InputError } from '../hpi/errors';

/** Settings or arguments as a client gave them. */
export type RawSettings = Readonly<Record<string, unknown>>;

/** Checks one value. `what` names it in the error. */
export type Parser<T> = (value: unknown, what: string) => T;

export function isRecord(value: unknown): value is RawSettings {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function optional<T>(raw: RawSettings, name: string, parse: Parser<T>): T | undefined {
  return raw[name] === undefined || raw[name] === null ? undefined : parse(raw[name], `"${name}"`);
}

export function text(value: unknown, what: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new InputError(`${what} must be some text, not ${JSON.stringify(value)}.`);
}

export function flag(value: unknown, what: string): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(`${what} must be true or false, not ${JSON.stringify(value)}.`);
}

export function choice<Choice extends string>(choices: readonly Choice[]): Parser<Choice> {
  return (value, what) => {
    const chosen = choices.find((candidate) => candidate === value);
    if (chosen) return chosen;
    throw new InputError(`${what} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}.`);
  };
}
