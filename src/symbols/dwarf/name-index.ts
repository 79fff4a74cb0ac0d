import { At, Tag } from './constants';
import type { DwarfFile } from './dwarf-file';
import type { Entry } from './entry';
import { remember } from './lazy';
import { outerEntries, type ScopedNames } from './scoped-names';
import { TYPE_TAGS } from './type-reader';
import type { Unit } from './unit';

/** C keeps tags apart from other names, and it is convenient to keep types and enumerators apart too. */
export type NameKind = 'object' | 'type' | 'enumerator';

/** After this many searches of the raw bytes, indexing every unit is the cheaper way. */
const MAX_SEARCHES = 50;
/** A name that ends this many strings says too little about where it is. */
const MAX_STRING_MATCHES = 20;
const SECTIONS_WITH_NAMES = ['.debug_str', '.debug_info', '.debug_types', '.debug_line_str'];

/** The names defined outside functions. A unit is read when a name that it may hold is first asked for. */
export class NameIndex {
  private readonly byName: Record<NameKind, Map<string, Entry[]>> = {
    object: new Map(),
    type: new Map(),
    enumerator: new Map(),
  };
  private readonly variables = new Map<Unit, Entry[]>();
  private readonly searched = new Set<string>();
  private complete = false;

  constructor(
    private readonly file: DwarfFile,
    private readonly names: ScopedNames,
  ) {}

  /** How many units have been read so far. */
  get unitsRead(): number {
    return this.variables.size;
  }

  /** The definitions of a name, in the file's order. For an enumerator, they are its enumerations. */
  find(kind: NameKind, name: string): Entry[] {
    const found = () => this.byName[kind].get(name)?.toSorted((a, b) => a.offset - b.offset) ?? [];
    if (!this.complete && this.searched.size < MAX_SEARCHES) {
      if (!this.searched.has(name)) this.unitsMentioning(name).forEach((unit) => this.variablesIn(unit));
      this.searched.add(name);
      if (found().length > 0 || !this.isSpelledAnywhere(name)) return found();
    }
    // A definition can take its name from another unit, or by an index, and the search sees neither.
    this.readAll();
    return found();
  }

  namesOf(kind: NameKind): Iterable<string> {
    this.readAll();
    return this.byName[kind].keys();
  }

  variablesIn(unit: Unit): Entry[] {
    return remember(this.variables, unit, () => {
      const variables: Entry[] = [];
      this.file.attempt(() => {
        for (const [entry, prefix] of outerEntries(unit)) {
          if (this.file.attempt(() => this.add(entry, prefix)) && entry.tag === Tag.variable)
            variables.push(entry);
        }
      });
      return variables;
    });
  }

  private readAll(): void {
    if (!this.complete) this.file.allUnits.forEach((unit) => this.variablesIn(unit));
    this.complete = true;
  }

  private add(entry: Entry, prefix: string): boolean {
    if (entry.tag === Tag.enumerationType) this.addEnumerators(entry, prefix);
    const kind = kindOf(entry);
    const name = kind && this.names.of(entry);
    if (name) this.record(kind, name, entry);
    return Boolean(name);
  }

  private addEnumerators(enumeration: Entry, prefix: string): void {
    const scope = this.names.of(enumeration);
    for (const { name } of enumeration.children()) {
      if (name) this.record('enumerator', prefix + name, enumeration);
      if (name && scope) this.record('enumerator', `${scope}::${name}`, enumeration);
    }
  }

  private record(kind: NameKind, name: string, entry: Entry): void {
    remember(this.byName[kind], name, () => []).push(entry);
  }

  private isSpelledAnywhere(name: string): boolean {
    return SECTIONS_WITH_NAMES.some((section) => this.file.section(section).bytes.includes(spellingOf(name)));
  }

  /** The units whose bytes hold the name, or the offset of a string that spells it. */
  private unitsMentioning(name: string): readonly Unit[] {
    const text = spellingOf(name);
    const strings = [...occurrences(this.file.section('.debug_str').bytes, text)];
    if (strings.length > MAX_STRING_MATCHES) return this.file.units;
    const patterns = strings.map((offset) => {
      const pattern = Buffer.alloc(4);
      new DataView(pattern.buffer).setUint32(0, offset, this.file.endian === 'little');
      return pattern;
    });
    const { bytes } = this.file.section('.debug_info');
    const units = new Set<Unit | undefined>();
    for (const pattern of [text, ...patterns]) {
      for (const offset of occurrences(bytes, pattern)) units.add(this.file.unitAt(offset));
    }
    return [...units].filter((unit) => unit !== undefined);
  }
}

/** A C++ name is stored without its scopes. */
function spellingOf(name: string): Buffer {
  return Buffer.from(`${name.split('::').at(-1)}\0`);
}

function* occurrences(bytes: Buffer, pattern: Buffer): Generator<number> {
  for (let at = bytes.indexOf(pattern); at >= 0; at = bytes.indexOf(pattern, at + 1)) yield at;
}

function kindOf(entry: Entry): NameKind | undefined {
  if (entry.tag === Tag.subprogram) return entry.has(At.lowPc) || entry.has(At.ranges) ? 'object' : undefined;
  if (entry.tag === Tag.variable || entry.tag === Tag.member) {
    if (entry.has(At.constValue)) return 'object';
    return entry.tag === Tag.variable && (entry.has(At.location) || !entry.flag(At.declaration))
      ? 'object'
      : undefined;
  }
  const isType = entry.tag === Tag.typedef || TYPE_TAGS.has(entry.tag);
  return isType && !entry.flag(At.declaration) ? 'type' : undefined;
}
