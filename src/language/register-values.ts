// What a value means to the register that it goes to or comes from, in Markdown.
import { addressOf, hpiaFor } from '../hpi/device';
import { MemoryMap } from '../hpi/memory-map';
import { hex } from '../hpi/numbers';
import { describeBits, describeEmulation, HPIC_FIELDS, PWREMU_FIELDS, type BitField } from '../hpi/registers';
import type { Analysis } from './analysis';
import { paragraphs, plainMarkdown } from './markdown';

export type Side = 'host' | 'cpu';

const SIDE_NAMES = { host: 'the host', cpu: 'the DSP' };

function table(heading: string, rows: string[][]): string | undefined {
  if (rows.length === 0) return undefined;
  return [heading, heading.replace(/[^|]+/g, ':--'), ...rows.map((row) => row.join(' | '))].join('\n');
}

function bitNumber({ mask }: BitField): string {
  return String(Math.log2(mask));
}

export function fieldsOf(register: string): readonly BitField[] {
  return register === 'hpic' ? HPIC_FIELDS : register === 'pwremu' ? PWREMU_FIELDS : [];
}

/** A register's bits, with their meanings. */
export function bitTable(fields: readonly BitField[]): string | undefined {
  return table(
    'Bit | Name | Meaning',
    fields.map((field) => [bitNumber(field), field.name, field.meaning]),
  );
}

export function describeMask(name: string): string | undefined {
  const field = [...HPIC_FIELDS, ...PWREMU_FIELDS].find((candidate) => candidate.name === name);
  if (!field) return undefined;
  const register = HPIC_FIELDS.includes(field) ? 'HPIC' : 'PWREMU_MGMT';
  return paragraphs(
    `\`${name}\` = ${hex(field.mask, 4)}, bit ${bitNumber(field)} of ${register}`,
    field.meaning,
  );
}

/** Undefined for a bit that the write leaves alone. */
function effectOf(field: BitField, side: Side, isSet: boolean): string | undefined {
  const access = field[side];
  if (access === 'stores') return `Becomes ${Number(isSet)}. ${field.meaning}`;
  if (!isSet) return undefined;
  if (access === 'none') return `No effect: ${SIDE_NAMES[side]} cannot change it.`;
  return { sets: 'Is set. ', clears: 'Is cleared. ', command: '' }[access] + field.meaning;
}

/** `writer` is missing for a value that is compared with what was read. */
export function describeBitValue(
  register: string,
  word: number,
  writer: Side | undefined,
  width: number,
): string {
  const fields = fieldsOf(register);
  // A host may send HPIC's 16 bits in both halves of the word (H-11).
  const inBothHalves = register === 'hpic' && writer !== 'cpu' && word >>> 16 === (word & 0xffff);
  const value = inBothHalves ? word & 0xffff : word;
  const name = register === 'hpic' ? 'HPIC' : 'PWREMU_MGMT';
  if (register === 'hpic' && writer === 'host' && width === 16 && value > 0xffff) {
    return `**HPIC ${hex(word)}**: the two halves differ. In HPI16 both must carry the same 16 bits.`;
  }

  const rows = fields.flatMap((field) => {
    const isSet = (value & field.mask) !== 0;
    const text = writer ? effectOf(field, writer, isSet) : isSet && field.meaning;
    return text ? [[bitNumber(field), isSet ? `**${field.name}**` : field.name, text]] : [];
  });
  const reserved = fields.reduce((rest, { mask }) => rest & ~mask, value) >>> 0;
  return paragraphs(
    `**${name} ${hex(value, 4)}** = \`${describeBits(value, fields)}\``,
    table(`Bit | Name | ${writer ? `Written by ${SIDE_NAMES[writer]}` : 'Meaning'}`, rows),
    reserved !== 0 && `The bits ${hex(reserved, 4)} are reserved, and should be 0.`,
    register === 'pwremu' && writer && describeEmulation(value, false),
  );
}

/** The byte address that a value of HPIA reaches, and what is there. */
export function describeHpiaValue(
  hpia: number,
  { settings: { device, memory }, programs }: Analysis,
): string {
  const map = new MemoryMap(device, memory);
  const address = addressOf(device, hpia);
  const heading = `**HPIA ${hex(hpia)}** reaches the byte address ${hex(address)}`;
  if (map.isReachable(address)) {
    const symbol = programs.names.describeAddress(address);
    const region = map.regionAt(address)!.name;
    return `${heading}: ${plainMarkdown(symbol ? `${symbol}, in ${region}` : region)}.`;
  }
  const wantsShift = device.hpiaUnit === 'word' && map.isReachable(hpia);
  return paragraphs(
    `${heading}.`,
    plainMarkdown(map.whyUnreachable(address)),
    wantsShift &&
      `HPIA counts words here. For the byte address ${hex(hpia)}, write ${hex(hpiaFor(device, hpia))}.`,
  );
}
