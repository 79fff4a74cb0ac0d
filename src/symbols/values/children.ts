import type { TargetMemory } from '../../hpi/memory';
import { inMemory } from '../location';
import { memberName } from '../members';
import { isRecord, MAX_TYPE_DEPTH, plain, sizeOf, type CType, type RecordType } from '../types';
import { partOf, readScalar } from './storage';
import { referent, type Value } from './value';

export interface NamedValue {
  name: string;
  value: Value;
  /** An expression that gives the value, where there is one. */
  expression?: string;
  /** A C++ base class. */
  base?: boolean;
}

/** Undefined for anything but an array whose elements can be found. */
export function lengthOf(type: CType): number | undefined {
  const array = plain(type);
  return array.kind === 'array' && sizeOf(array.element) !== undefined ? array.length : undefined;
}

export function elementOf(array: Value, index: number): Value {
  const type = (plain(array.type) as { element: CType }).element;
  const location = partOf(array.location, sizeOf(array.type), index * sizeOf(type)!);
  return { type, location, caveat: array.caveat };
}

/** In order, with the members of an anonymous struct or union in its place. */
export function membersOf(object: Value): NamedValue[] {
  const members: NamedValue[] = [];
  let anonymousLeft = MAX_TYPE_DEPTH;
  const add = (record: RecordType, start: number) => {
    for (const member of record.members) {
      const { type, bits, base } = member;
      const name = memberName(member);
      const offset = start + member.offset;
      const inner = plain(type);
      if (name === undefined && isRecord(inner) && anonymousLeft-- > 0) {
        add(inner, offset);
      } else if (name !== undefined || !bits) {
        const location = partOf(object.location, sizeOf(object.type), offset);
        members.push({
          name: name ?? '<unnamed>',
          base,
          value: { type, bits, location, caveat: object.caveat },
        });
      }
    }
  };
  add(plain(object.type) as RecordType, 0);
  return members;
}

/** Whether a value of the type may have anything to unfold. */
export function hasChildren(type: CType): boolean {
  const inner = plain(type);
  if (inner.kind === 'pointer')
    return plain(inner.target).kind !== 'unknown' && Boolean(sizeOf(inner.target));
  return isRecord(inner) ? inner.members.length > 0 : Boolean(lengthOf(inner));
}

/** Puts parentheses round an expression unless a postfix operator can follow it as it stands. */
function asOperand(expression: string): string {
  const bare = expression.replace(/^'[^']*'::/, '').replace(/->|::|\[\w+\]/g, '.');
  return /^[\w$.]+$/.test(bare) ? expression : `(${expression})`;
}

function namedMembers(object: Value, expression: string | undefined, operator: string): NamedValue[] {
  return membersOf(object).map((member) => {
    const spellable = expression !== undefined && /^[\p{L}_$][\p{L}\p{N}_$:]*$/u.test(member.name);
    return { ...member, expression: spellable ? asOperand(expression) + operator + member.name : undefined };
  });
}

/** What a value unfolds into. Only an array heeds `start` and `count`. */
export async function childrenOf(
  parent: NamedValue,
  memory: TargetMemory,
  start: number,
  count: number,
): Promise<NamedValue[]> {
  const { expression } = parent;
  const value = await referent(parent.value, memory);
  const type = plain(value.type);
  if (!hasChildren(type)) return [];
  if (isRecord(type)) return namedMembers(value, expression, '.');
  if (type.kind === 'pointer') {
    const location = inMemory(Number(await readScalar(memory, value.location, type)));
    const target = { type: type.target, location, caveat: value.caveat };
    if (isRecord(plain(type.target))) return namedMembers(target, expression, '->');
    return [
      { name: `*${parent.name}`, value: target, expression: expression && `*${asOperand(expression)}` },
    ];
  }
  const length = Math.max(Math.min(count, lengthOf(type)! - start), 0);
  return Array.from({ length }, (_, i) => ({
    name: `[${start + i}]`,
    value: elementOf(value, start + i),
    expression: expression && `${asOperand(expression)}[${start + i}]`,
  }));
}
