// Compares what we read with what readelf reads. The tests use it on fixtures, and `test:images` on real programs.
import path from 'node:path';
import type { Image } from '../../../src/image/image';
import { LineProgram } from '../../../src/symbols/dwarf/line-program';
import { readDebugInfo, type Dwarf } from '../../../src/symbols/dwarf/read';
import { isRecord, type CType, type Member } from '../../../src/symbols/types';
import { dumpEntries, dumpRows, type DumpedEntry } from './readelf';

export interface Agreement {
  types: number;
  variables: number;
  rows: number;
  differences: string[];
}

const QUALIFIERS = {
  const_type: 'const',
  volatile_type: 'volatile',
  restrict_type: 'restrict',
  '0x4080': 'far',
  '0x4081': 'near',
  '0x4084': 'restrict',
};
const KEYWORDS = {
  structure_type: 'struct',
  union_type: 'union',
  class_type: 'class',
  enumeration_type: 'enum',
};

function lastPart(name?: string): string {
  return name === undefined || name.startsWith('$') ? '' : name.replace(/^(\w+::)+/, '');
}

/** A type in full, but for the records and enumerations that it refers to, which go by name. */
function spell(type: CType, inFull = false): string {
  const member = ({ name, type, offset, bits }: Member) =>
    type.kind === 'unknown' && /virtual base/.test(type.reason)
      ? 'virtual'
      : `${name ?? ''} ${spell(type)} @${8 * offset + (bits?.offset ?? 0)}:${bits?.width ?? ''}`;
  if (isRecord(type))
    return `${type.kind} ${lastPart(type.name)}${inFull ? ` ${type.size} {${type.members.map(member)}}` : ''}`;
  switch (type.kind) {
    case 'integer':
      return `${type.name}/${type.size}/${type.bits}/${type.signed ? 'signed' : 'unsigned'}`;
    case 'float':
      return `${type.name}/${type.size}`;
    case 'enum': {
      const values = type.enumerators.map(({ name, value }) => `${name}=${BigInt.asUintN(32, value)}`);
      return `enum ${lastPart(type.name)}${inFull ? ` ${type.size} {${values}}` : ''}`;
    }
    case 'pointer':
      return `${type.reference ? '&' : '*'}${spell(type.target)}`;
    case 'array':
      return `[${type.length ?? ''}]${spell(type.element)}`;
    case 'function':
      return `(${type.parameters.map((it) => spell(it))}${type.variadic ? '...' : ''})${spell(type.returns)}`;
    case 'typedef':
      return type.name.startsWith('complex') ? type.name : `${lastPart(type.name)}=${spell(type.target)}`;
    case 'qualified':
      return `${type.qualifier} ${spell(type.target)}`;
    case 'void':
      return 'void';
    case 'unknown':
      return type.reason;
  }
}

/** Spells readelf's entries in the same way. */
class DumpSpeller {
  constructor(
    private readonly entries: Map<string, DumpedEntry>,
    private readonly isBigEndian: boolean,
  ) {}

  follow(entry: DumpedEntry, attribute: string): DumpedEntry | undefined {
    const target = this.entries.get(entry.attributes.get(attribute) ?? '');
    return target && (this.follow(target, 'signature') ?? target);
  }

  typeOf(entry: DumpedEntry): string {
    const target = this.follow(
      entry.attributes.has('type') ? entry : (this.follow(entry, 'specification') ?? entry),
      'type',
    );
    return target ? this.spell(target)! : 'void';
  }

  /** Undefined for an entry that is not a type. */
  spell(entry: DumpedEntry, inFull = false): string | undefined {
    const { tag, attributes } = entry;
    const name = lastPart(
      attributes.get('name') ?? this.follow(entry, 'specification')?.attributes.get('name'),
    );
    const size = number(entry, 'byte_size');
    const children = (...tags: string[]) => entry.children.filter((child) => tags.includes(child.tag));
    if (tag in QUALIFIERS) return `${QUALIFIERS[tag]} ${this.typeOf(entry)}`;
    if (tag in KEYWORDS && !inFull) return `${KEYWORDS[tag]} ${name}`;
    if (tag in KEYWORDS) {
      const members = children('member', 'inheritance').filter((it) => !it.attributes.has('declaration'));
      const values = children('enumerator').map(
        (it) => `${it.attributes.get('name')}=${number(it, 'const_value')! >>> 0}`,
      );
      const body = ` ${size} {${[...members.map((it) => this.member(it)), ...values]}}`;
      return `${KEYWORDS[tag]} ${name}${body}`;
    }
    switch (tag) {
      case 'base_type': {
        const encoding = attributes.get('encoding')!;
        if (/float/.test(encoding)) return /complex/.test(encoding) ? name : `${name}/${size}`;
        return `${name}/${size}/${number(entry, 'bit_size') ?? 8 * size!}/${/\(signed/.test(encoding) ? 'signed' : 'unsigned'}`;
      }
      case 'unspecified_type':
        return name;
      case 'typedef':
        return `${name}=${this.typeOf(entry)}`;
      case 'pointer_type':
      case 'reference_type':
        return (tag === 'pointer_type' ? '*' : '&') + this.typeOf(entry);
      case 'array_type': {
        const length = (it: DumpedEntry) => number(it, 'count') ?? (number(it, 'upper_bound') ?? NaN) + 1;
        const lengths = children('subrange_type').map(
          (it) => `[${Number.isNaN(length(it)) ? '' : length(it)}]`,
        );
        return lengths.join('') + this.typeOf(entry);
      }
      case 'subroutine_type': {
        const more = children('unspecified_parameters').length > 0 ? '...' : '';
        return `(${children('formal_parameter').map((it) => this.typeOf(it))}${more})${this.typeOf(entry)}`;
      }
      default:
        return undefined;
    }
  }

  private member(entry: DumpedEntry): string {
    const place = entry.attributes.get('data_member_location') ?? '0';
    if (place.includes('DW_OP_deref')) return 'virtual';
    const [width, fromTop] = [number(entry, 'bit_size'), number(entry, 'bit_offset')];
    let bit =
      8 * Number(/plus_uconst: (\d+)/.exec(place)?.[1] ?? place) + (number(entry, 'data_bit_offset') ?? 0);
    if (fromTop !== undefined)
      bit += this.isBigEndian ? fromTop : 8 * this.storageOf(entry) - fromTop - width!;
    return `${lastPart(entry.attributes.get('name'))} ${this.typeOf(entry)} @${bit}:${width ?? ''}`;
  }

  private storageOf(entry: DumpedEntry): number {
    return number(entry, 'byte_size') ?? this.storageOf(this.follow(entry, 'type')!);
  }
}

function number({ attributes }: DumpedEntry, name: string): number | undefined {
  const value = Number(attributes.get(name));
  return Number.isNaN(value) ? undefined : value;
}

/** The rows as they are stored, in the form of `dumpRows`. */
export function storedRows(dwarf: Dwarf): string[] {
  const sequences = dwarf.file.units.flatMap((unit) =>
    unit.header.exported ? [] : [...(LineProgram.of(unit)?.sequences() ?? [])],
  );
  return sequences.flatMap(({ rows }) =>
    rows.map((row) => `${row.address} ${path.win32.basename(row.file)}:${row.line}`),
  );
}

/** Every global with an address, as `name address type`. */
function listedVariables(dwarf: Dwarf): Set<string> {
  const variables = dwarf.files().flatMap((file) => dwarf.variablesOf(file));
  return new Set(
    variables.flatMap(({ name, location, type }) => {
      return location.kind === 'memory' ? [`${lastPart(name)} ${location.address} ${spell(type)}`] : [];
    }),
  );
}

export function missingFrom(ours: Iterable<string>, theirs: Iterable<string>, what: string): string[] {
  const known = new Set(ours);
  return [...theirs].filter((item) => !known.has(item)).map((item) => `${what}: ${item}`);
}

export function compareWithReadelf(image: Image): Agreement {
  const differences: string[] = [];
  const dwarf = readDebugInfo(image, (message) => differences.push(message));
  const entries = dumpEntries(image);
  const speller = new DumpSpeller(entries, image.endian === 'big');
  const units = dwarf.file.allUnits;

  let types = 0;
  for (const entry of new Set(entries.values())) {
    const isStub = entry.attributes.has('declaration') || entry.attributes.has('signature');
    const expected = isStub ? undefined : speller.spell(entry, true);
    if (expected === undefined) continue;
    const unit = units.find(
      ({ header }) => header.section.name === entry.section && entry.offset < header.end,
    )!;
    const actual = spell(dwarf.types.read(unit.entryAt(entry.offset)!), true);
    if (actual !== expected)
      differences.push(`type at ${entry.offset}: we read ${actual}, and readelf ${expected}`);
    types++;
  }

  const outer = [...entries.values()]
    .filter(({ tag }) => tag === 'compile_unit')
    .flatMap(({ children }) => children);
  const variables = outer.flatMap((entry) => {
    const address = parseInt(
      /\(DW_OP_addr: (\w+)\)/.exec(entry.attributes.get('location') ?? '')?.[1] ?? '0',
      16,
    );
    const name = lastPart((speller.follow(entry, 'specification') ?? entry).attributes.get('name'));
    return address !== 0 && name ? [`${name} ${address} ${speller.typeOf(entry)}`] : [];
  });
  const [ourRows, theirRows] = [storedRows(dwarf), dumpRows(image)];
  differences.push(
    ...missingFrom(listedVariables(dwarf), variables, 'variable that only readelf has'),
    ...missingFrom(ourRows, theirRows, 'row that only readelf has'),
    ...missingFrom(theirRows, ourRows, 'row that only we have'),
  );
  return { types, variables: variables.length, rows: theirRows.length, differences };
}
