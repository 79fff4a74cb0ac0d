import { DwarfError, type Section } from './cursor';
import type { Layout } from './forms';

export interface UnitHeader extends Layout {
  section: Section;
  offset: number;
  firstEntry: number;
  end: number;
  abbreviationOffset: number;
  /** In a type unit: the name that other units know its type by, and where that type is. */
  exported?: { signature: bigint; offset: number };
}

const SHORTEST_HEADER = 11;
const TYPE_UNIT = 2;
const SKELETON_UNIT = 4;

/**
 * Finds every unit of a section. A damaged header or length costs its own unit at most, because the next one
 * is then found by its look.
 */
export function readUnitHeaders(section: Section, onDamage: (error: DwarfError) => void): UnitHeader[] {
  const headers: UnitHeader[] = [];
  const startsUnit = (offset: number) => offset === section.size || looksLikeHeader(section, offset);
  for (let offset = 0; offset < section.size;) {
    const header = tryReadHeader(section, offset);
    let end = header?.end ?? Infinity;
    if (!header || !startsUnit(end)) {
      for (end = header?.firstEntry ?? offset + 1; !startsUnit(end);) end++;
      const isPadding = !header && section.bytes.subarray(offset, end).every((byte) => byte === 0);
      if (!isPadding && (!header || header.end > end))
        onDamage(section.at(offset).damaged('a bad unit header'));
      if (header) end = Math.min(end, header.end);
    }
    if (header) headers.push({ ...header, end });
    offset = end;
  }
  return headers;
}

function looksLikeHeader(section: Section, offset: number): boolean {
  return (tryReadHeader(section, offset)?.end ?? Infinity) <= section.size;
}

function tryReadHeader(section: Section, offset: number): UnitHeader | undefined {
  if (offset + SHORTEST_HEADER > section.size) return undefined;
  try {
    return readHeader(section, offset);
  } catch (error) {
    if (error instanceof DwarfError) return undefined;
    throw error;
  }
}

function readHeader(section: Section, offset: number): UnitHeader | undefined {
  const cursor = section.at(offset);
  const { length, offsetSize } = cursor.initialLength();
  const end = cursor.offset + length;
  const version = cursor.unsigned(2);
  if (version < 2 || version > 5) return undefined;

  let unitType = section.name === '.debug_types' ? TYPE_UNIT : 0;
  let addressSize = 0;
  if (version === 5) [unitType, addressSize] = [cursor.u8(), cursor.u8()];
  const abbreviationOffset = cursor.unsigned(offsetSize);
  if (version < 5) addressSize = cursor.u8();

  if (unitType === SKELETON_UNIT) cursor.skip(8);
  const exported =
    unitType === TYPE_UNIT
      ? { signature: cursor.big(8), offset: offset + cursor.unsigned(offsetSize) }
      : undefined;
  const firstEntry = cursor.offset;
  if (addressSize !== 4 || firstEntry > end) return undefined;
  return { section, offset, firstEntry, end, version, addressSize, offsetSize, abbreviationOffset, exported };
}
