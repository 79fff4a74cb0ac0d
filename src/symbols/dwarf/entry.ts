import { MAX_NESTING } from '../../hpi/limits';
import type { Abbreviation } from './abbreviations';
import { At } from './constants';
import type { Cursor, DwarfError } from './cursor';
import { readValue, skipValue, type Value } from './forms';
import type { Unit } from './unit';

/** A concrete function leads to its abstract one, and that to its declaration. Only damage goes much further. */
const MAX_ORIGINS = 8;

/** A debugging information entry. It keeps only its place: values are decoded when they are asked for. */
export class Entry {
  constructor(
    readonly unit: Unit,
    readonly offset: number,
    private readonly abbreviation: Abbreviation,
    private readonly valuesOffset: number,
  ) {}

  get tag(): number {
    return this.abbreviation.tag;
  }

  /** Unique in the file, although .debug_types counts its offsets apart from .debug_info. */
  get id(): number {
    return this.unit.header.exported ? -this.offset : this.offset;
  }

  get name(): string | undefined {
    return this.holderOf(At.name).string(At.name);
  }

  damaged(what: string): DwarfError {
    return this.unit.at(this.offset).damaged(what);
  }

  has(attribute: number): boolean {
    return this.abbreviation.attributes.some(({ name }) => name === attribute);
  }

  value(attribute: number): Value | undefined {
    if (!this.has(attribute)) return undefined;
    const cursor = this.unit.at(this.valuesOffset);
    for (const { name, form, implicit } of this.abbreviation.attributes) {
      if (name === attribute) return readValue(cursor, form, this.unit.header, implicit);
      skipValue(cursor, form, this.unit.header);
    }
    return undefined;
  }

  /** A constant, or an offset into another section. */
  number(attribute: number): number | undefined {
    const value = this.value(attribute);
    return value?.kind === 'constant' || value?.kind === 'sectionOffset' ? Number(value.value) : undefined;
  }

  flag(attribute: number): boolean {
    return Boolean(this.number(attribute));
  }

  string(attribute: number): string | undefined {
    const value = this.value(attribute);
    return value && this.unit.stringOf(value);
  }

  address(attribute: number): number | undefined {
    const value = this.value(attribute);
    if (value?.kind === 'addressIndex') return this.unit.indexedAddress(value.value);
    return value?.kind === 'address' ? value.value : undefined;
  }

  block(attribute: number): Cursor | undefined {
    const value = this.value(attribute);
    return value?.kind === 'block' ? value.value : undefined;
  }

  reference(attribute: number): Entry | undefined {
    const value = this.value(attribute);
    if (!value) return undefined;
    const target = this.unit.entryFor(value);
    if (!target) throw this.damaged('a reference that leads nowhere');
    return target;
  }

  /** The entry that this one completes: its abstract original, or its declaration. */
  get origin(): Entry | undefined {
    return this.reference(At.abstractOrigin) ?? this.reference(At.specification);
  }

  /** This entry or, if it lacks the attribute, the nearest origin that has it. */
  holderOf(attribute: number, depth = 0): Entry {
    if (this.has(attribute)) return this;
    if (depth === MAX_ORIGINS) throw this.damaged('an entry that is its own origin');
    return this.origin?.holderOf(attribute, depth + 1) ?? this;
  }

  *children(): Generator<Entry> {
    if (!this.abbreviation.hasChildren) return;
    let child = this.unit.entryAt(this.valuesEnd());
    for (; child; child = this.unit.entryAt(child.end(0))) yield child;
  }

  private valuesEnd(): number {
    const cursor = this.unit.at(this.valuesOffset);
    for (const { form } of this.abbreviation.attributes) skipValue(cursor, form, this.unit.header);
    return cursor.offset;
  }

  /** The offset after this entry and all its descendants. */
  private end(depth: number): number {
    if (!this.abbreviation.hasChildren) return this.valuesEnd();
    const sibling = this.siblingOffset();
    if (sibling > this.offset && sibling < this.unit.header.end) return sibling;
    if (depth === MAX_NESTING) throw this.damaged(`entries nested more than ${MAX_NESTING} deep`);
    let offset = this.valuesEnd();
    for (let child; (child = this.unit.entryAt(offset));) offset = child.end(depth + 1);
    return offset + 1;
  }

  /** TI's compiler writes 0 for the last sibling. */
  private siblingOffset(): number {
    const value = this.value(At.sibling);
    if (value?.kind === 'unitReference') return this.unit.header.offset + value.value;
    return value?.kind === 'sectionReference' ? value.value : 0;
  }
}
