import { At } from './constants';
import type { Cursor } from './cursor';
import type { Entry } from './entry';
import type { Value } from './forms';
import { covers, type AddressRange } from './search';
import type { Unit } from './unit';

/** Range lists and location lists differ only in their sections and in the expression after each range. */
interface ListFormat {
  oldSection: string;
  section: string;
  base: number;
  hasExpressions: boolean;
  /** What DWARF 5's entry codes mean, from 0. */
  kinds: readonly EntryKind[];
}

type EntryKind =
  | 'end'
  | 'indexedBase'
  | 'indexedPair'
  | 'indexedLength'
  | 'offsets'
  | 'default'
  | 'base'
  | 'pair'
  | 'length';

const RANGES: ListFormat = {
  oldSection: '.debug_ranges',
  section: '.debug_rnglists',
  base: At.rnglistsBase,
  hasExpressions: false,
  kinds: ['end', 'indexedBase', 'indexedPair', 'indexedLength', 'offsets', 'base', 'pair', 'length'],
};

const LOCATIONS: ListFormat = {
  oldSection: '.debug_loc',
  section: '.debug_loclists',
  base: At.loclistsBase,
  hasExpressions: true,
  kinds: [
    'end',
    'indexedBase',
    'indexedPair',
    'indexedLength',
    'offsets',
    'default',
    'base',
    'pair',
    'length',
  ],
};

interface ListItem extends AddressRange {
  expression?: Cursor;
}

/** The code that a unit, a function or a block covers. */
export function rangesOf(entry: Entry): AddressRange[] {
  const list = entry.value(At.ranges);
  const ranges = list ? [...readList(entry.unit, list, RANGES)] : singleRange(entry);
  return ranges.filter(({ start, end }) => start < end && !entry.unit.file.isDiscarded(start));
}

function singleRange(entry: Entry): AddressRange[] {
  const start = entry.address(At.lowPc);
  if (start === undefined) return [];
  return [{ start, end: entry.address(At.highPc) ?? start + (entry.number(At.highPc) ?? 0) }];
}

/** The expression that an attribute gives for one address, if any. */
export function expressionAt(entry: Entry, attribute: number, address: number): Cursor | undefined {
  const value = entry.value(attribute);
  if (!value || value.kind === 'block') return value?.value;
  for (const item of readList(entry.unit, value, LOCATIONS))
    if (covers(item, address)) return item.expression;
  return undefined;
}

function readList(unit: Unit, value: Value, format: ListFormat): Iterable<ListItem> {
  const offset =
    value.kind === 'listIndex'
      ? unit.fromTable(format.section, format.base, value.value) + (unit.root.number(format.base) ?? 0)
      : Number(value.value);
  if (!Number.isSafeInteger(offset)) throw unit.root.damaged('a list with no offset');
  return unit.header.version < 5
    ? readOldList(unit, unit.file.section(format.oldSection).at(offset), format)
    : readNewList(unit, unit.file.section(format.section).at(offset), format);
}

function* readOldList(unit: Unit, cursor: Cursor, format: ListFormat): Generator<ListItem> {
  let base = unit.root.address(At.lowPc) ?? 0;
  for (;;) {
    const [start, end] = [cursor.unsigned(4), cursor.unsigned(4)];
    if (start === 0 && end === 0) return;
    if (start === 0xffff_ffff) base = end;
    else {
      const expression = format.hasExpressions ? cursor.slice(cursor.unsigned(2)) : undefined;
      yield { start: base + start, end: base + end, expression };
    }
  }
}

function* readNewList(unit: Unit, cursor: Cursor, format: ListFormat): Generator<ListItem> {
  let base = unit.root.address(At.lowPc) ?? 0;
  let fallback: ListItem | undefined;
  for (;;) {
    const kind = format.kinds.at(cursor.u8());
    if (!kind) throw cursor.damaged('a list entry of an unknown kind');
    if (kind === 'end') break;
    const address = () =>
      kind.startsWith('indexed') ? unit.indexedAddress(cursor.uleb()) : cursor.unsigned(4);
    const item = (start: number, end: number): ListItem => {
      return { start, end, expression: format.hasExpressions ? cursor.slice(cursor.uleb()) : undefined };
    };

    if (kind === 'base' || kind === 'indexedBase') base = address();
    else if (kind === 'default') fallback = item(0, Infinity);
    else if (kind === 'pair' || kind === 'indexedPair') yield item(address(), address());
    else if (kind === 'offsets') {
      const offsets = item(base + cursor.uleb(), base + cursor.uleb());
      if (!unit.file.isDiscarded(base)) yield offsets;
    } else {
      const start = address();
      yield item(start, start + cursor.uleb());
    }
  }
  if (fallback) yield fallback;
}
