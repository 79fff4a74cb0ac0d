// The places in a statement where only words of the language can stand, with what each word means there.
import {
  CPU_REGISTERS,
  HALVES,
  HANDSHAKES,
  HOST_REGISTERS,
  LOAD_OPTIONS,
  PORT_FIELDS,
} from '../flow/vocabulary';
import type { Device } from '../hpi/device';
import { DEVICES } from '../hpi/devices';
import type { Token } from '../symbols/expression/lexer';

export type Words = Readonly<Record<string, string>>;

const WIDTHS = {
  16: 'HPI16: a cycle is two strobes, of a halfword each, in the order that HWOB gives.',
  32: 'HPI32: a cycle is one strobe of a whole word.',
};

const ENDIANS = {
  little: "A word's least significant byte comes first.",
  big: "A word's most significant byte comes first.",
};

function describeDevice({ name, widths, hpiaUnit }: Device): string {
  const modes = widths.map((width) => `HPI${width}`).join(' or ');
  return `The TMS320${name.toUpperCase()}: ${modes}, with an HPIA that counts ${hpiaUnit}s.`;
}

const DEVICE_NAMES = Object.fromEntries(DEVICES.map((device) => [device.name, describeDevice(device)]));

/** Each pattern is for the tokens of a statement so far, with a space between them and `""` for a string. */
const SLOTS: readonly [RegExp, Words][] = [
  [/(^| )cpu (read|write)$/, CPU_REGISTERS],
  [/^write$|(^|[^.>] )read$/, HOST_REGISTERS],
  [/(^write|(^| )read) (hpi[cad]|hpid \+\+) \.$/, HALVES],
  [/(^|[^.>] )port \.$/, PORT_FIELDS],
  [/^device$/, DEVICE_NAMES],
  [/^width$/, WIDTHS],
  [/^endian$|^load .* order$/, ENDIANS],
  [/^handshake$/, HANDSHAKES],
  [/^load ""( .*[\w")\]])?(?<! at| entry| symbols| format)$/, LOAD_OPTIONS],
];

/** The tokens of the statement that the last of these is in. A brace ends a statement as a line's end does. */
export function lastStatement(tokens: readonly Token[]): Token[] {
  return tokens.slice(tokens.findLastIndex(({ text }) => text === '{' || text === '}') + 1);
}

export function shapeOf(tokens: readonly Token[]): string {
  return tokens.map(({ kind, text }) => (kind === 'string' ? '""' : text)).join(' ');
}

/** The words that can follow these tokens, where nothing else can. */
export function wordsAfter(tokens: readonly Token[]): Words | undefined {
  const shape = shapeOf(lastStatement(tokens));
  return SLOTS.find(([pattern]) => pattern.test(shape))?.[1];
}
