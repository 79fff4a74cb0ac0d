import { sizeOf, unknownType, type CType, type Member } from '../types';
import { At, Tag } from './constants';
import type { Entry } from './entry';
import { once } from './lazy';
import { Op } from './operations';

/** A record's bases and data members. Damage ends the list with a member that says so. */
export function readMembers(record: Entry, typeOf: (entry: Entry) => CType): Member[] {
  const members: Member[] = [];
  record.unit.file.attempt<unknown>(
    () => {
      for (const child of record.children()) {
        if (takesRoom(child))
          members.push(
            readMember(
              child,
              once(() => typeOf(child)),
            ),
          );
      }
    },
    (reason) => members.push({ name: '<damaged>', type: unknownType(reason), offset: 0 }),
  );
  return members;
}

/** Up to DWARF 4, a static member is a member that is only declared. */
function takesRoom(entry: Entry): boolean {
  return entry.tag === Tag.inheritance || (entry.tag === Tag.member && !entry.flag(At.declaration));
}

function readMember(entry: Entry, type: () => CType): Member {
  const base = entry.tag === Tag.inheritance;
  const ownName = base ? undefined : entry.name;
  // TI's compiler makes up a name for an anonymous union.
  const name = ownName?.startsWith('$') ? undefined : ownName;
  const offset = constantOffset(entry);
  if (offset === undefined) return virtualBase(type());
  return {
    name,
    get type() {
      return type();
    },
    ...placeOf(entry, offset, type),
    ...(base && { base }),
  };
}

function virtualBase(type: CType): Member {
  const name = 'name' in type ? type.name : undefined;
  const reason = 'The place of a virtual base class is known only to the running program.';
  return { name: name ?? '<virtual base>', type: { kind: 'unknown', name, reason }, offset: 0 };
}

/** DWARF 2 gives the offset as an expression that adds it. Any other expression finds a virtual base. */
function constantOffset(entry: Entry): number | undefined {
  const expression = entry.block(At.dataMemberLocation);
  if (!expression) return entry.number(At.dataMemberLocation) ?? 0;
  if (expression.u8() !== Op.plusUconst) return undefined;
  const offset = expression.uleb();
  return expression.done ? offset : undefined;
}

function placeOf(entry: Entry, offset: number, type: () => CType): Pick<Member, 'offset' | 'bits'> {
  const width = entry.number(At.bitSize);
  if (width === undefined) return { offset };
  const first = 8 * offset + (entry.number(At.dataBitOffset) ?? offsetInStorageUnit(entry, width, type));
  if (width < 1 || width > 64 || first < 0) throw entry.damaged('a bit-field that lies outside its record');
  return { offset: Math.floor(first / 8), bits: { offset: first % 8, width } };
}

/** Before DWARF 4, bits count from the top of a storage unit. TI's compiler leaves that unit's size to the type. */
function offsetInStorageUnit(entry: Entry, width: number, type: () => CType): number {
  const fromTop = entry.number(At.bitOffset);
  if (fromTop === undefined) return 0;
  if (entry.unit.file.endian === 'big') return fromTop;
  const size = entry.number(At.byteSize) ?? sizeOf(type());
  if (size === undefined) throw entry.damaged('a bit-field of no known size');
  return 8 * size - fromTop - width;
}
