import { isRecord, plain, type CType, type Member, type RecordType } from './types';

/** Damaged debug information can make a record its own base, any number of times. */
const MAX_INNER_RECORDS = 1000;

/** A base class is reached by its own name, as in `object.Base.count`. */
export function memberName(member: Member): string | undefined {
  if (!member.base) return member.name;
  const base = plain(member.type);
  return member.name ?? ('name' in base ? base.name : undefined);
}

/**
 * Every member that `.` reaches, with its offset from the start of the record: the record's own first,
 * then those of its anonymous members and its bases.
 */
export function* reachableMembers(record: RecordType): Generator<Member & { name: string }> {
  const records: { type: CType; offset: number }[] = [{ type: record, offset: 0 }];
  for (const outer of records) {
    const type = plain(outer.type);
    for (const member of isRecord(type) ? type.members : []) {
      const offset = outer.offset + member.offset;
      const name = memberName(member);
      if (name !== undefined) yield { name, type: member.type, offset, bits: member.bits, base: member.base };
      if ((member.base || name === undefined) && records.length < MAX_INNER_RECORDS) {
        records.push({ type: member.type, offset });
      }
    }
  }
}

/** `Base::count` names a member of a base that a derived class hides. */
export function findMember(record: RecordType, name: string): Member | undefined {
  for (const member of reachableMembers(record)) {
    if (member.name === name) return member;
    const base = plain(member.type);
    if (!member.base || !isRecord(base) || !name.startsWith(`${member.name}::`)) continue;
    const inner = findMember(base, name.slice(member.name.length + 2));
    if (inner) return { ...inner, offset: member.offset + inner.offset };
  }
  return undefined;
}
