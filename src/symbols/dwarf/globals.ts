import type { TypeTag, Variable } from '../debug-info';
import type { CType, EnumType } from '../types';
import { At, Tag } from './constants';
import type { DwarfFile } from './dwarf-file';
import type { Entry } from './entry';
import { once, remember } from './lazy';
import { LineProgram } from './line-program';
import { NameIndex } from './name-index';
import { ScopedNames } from './scoped-names';
import { TYPE_TAGS, TypeReader } from './type-reader';
import type { Unit } from './unit';
import { staticLocationOf, typeOfVariable } from './variables';

/** The variables, functions and types that are defined outside functions. */
export class Globals {
  readonly names = new ScopedNames();
  readonly types = new TypeReader(this.names, (name, tag) => this.typesNamed(name, tag).at(0));
  readonly index: NameIndex;
  private readonly variables = new Map<number, Variable>();
  private readonly paths = new Map<Unit, string>();
  private readonly unitsByPath = once(() => {
    const units = new Map<string, Unit[]>();
    for (const unit of this.file.units) remember(units, this.pathOf(unit), () => []).push(unit);
    units.delete('');
    return units;
  });

  constructor(readonly file: DwarfFile) {
    this.index = new NameIndex(file, this.names);
  }

  findVariable(name: string, file?: string): Variable | undefined {
    const entry = this.findObject(name, file);
    return entry && this.variableFor(entry);
  }

  /** Every enumerator's name. It reads every unit. */
  enumeratorNames(): Iterable<string> {
    return this.index.namesOf('enumerator');
  }

  protected findObject(name: string, file?: string): Entry | undefined {
    // Each file that includes a header may describe its constants again, and the linker keeps one or none.
    const rank = (variable: Variable) =>
      (file !== undefined && variable.file === file && variable.isStatic ? 4 : 0) +
      (variable.location.kind === 'unavailable' ? 0 : 2) +
      (variable.isStatic ? 0 : 1);
    const rankOf = (entry: Entry) => rank(this.variableFor(entry));
    return this.index
      .find('object', name)
      .sort((a, b) => rankOf(b) - rankOf(a))
      .at(0);
  }

  files(): readonly string[] {
    return [...this.unitsByPath().keys()];
  }

  variablesOf(file: string): readonly Variable[] {
    const entries = (this.unitsByPath().get(file) ?? []).flatMap((unit) => this.index.variablesIn(unit));
    const lineOf = (entry: Entry) =>
      this.file.attempt(() => entry.holderOf(At.declLine).number(At.declLine)) ?? 0;
    const byName = new Map<string, Variable>();
    for (const entry of entries.sort((a, b) => lineOf(a) - lineOf(b))) {
      const variable = this.variableFor(entry);
      const earlier = byName.get(variable.name);
      if (!earlier || earlier.location.kind === 'unavailable') byName.set(variable.name, variable);
    }
    byName.delete('');
    return [...byName.values()];
  }

  findType(name: string, tag?: TypeTag, file?: string): CType | undefined {
    const entries = this.typesNamed(name, tag);
    const typedefs = entries.filter((entry) => entry.tag === Tag.typedef);
    const entry = this.nearest(typedefs.length > 0 ? typedefs : entries, file);
    return entry && this.types.read(entry);
  }

  findEnumerator(name: string, file?: string): { type: EnumType; value: bigint } | undefined {
    const entry = this.nearest(this.index.find('enumerator', name), file);
    const type = entry && this.types.read(entry);
    if (type?.kind !== 'enum') return undefined;
    const ownName = name.split('::').at(-1);
    const enumerator = type.enumerators.find((candidate) => candidate.name === ownName);
    return enumerator && { type, value: enumerator.value };
  }

  /** TI's linker leaves some units without a name. The first file of the line table then stands for it. */
  pathOf(unit: Unit): string {
    return remember(
      this.paths,
      unit,
      () => this.file.attempt(() => unit.path ?? LineProgram.of(unit)?.files[1]) ?? '',
    );
  }

  private nearest(entries: Entry[], file: string | undefined): Entry | undefined {
    return entries.find((entry) => this.pathOf(entry.unit) === file) ?? entries.at(0);
  }

  private typesNamed(name: string, tag?: TypeTag): Entry[] {
    // C++ lets `struct` and `class` stand for each other.
    const family = (kind?: TypeTag) => (kind === 'class' ? 'struct' : kind);
    return this.index
      .find('type', name)
      .filter((entry) => !tag || family(TYPE_TAGS.get(entry.tag)) === family(tag));
  }

  private variableFor(entry: Entry): Variable {
    return remember(this.variables, entry.id, () => {
      const type = once(() => typeOfVariable(entry, this.types));
      const location = once(() => staticLocationOf(entry));
      return {
        name: this.file.attempt(() => this.names.of(entry)) ?? '',
        get type() {
          return type();
        },
        get location() {
          return location();
        },
        file: this.pathOf(entry.unit) || undefined,
        isStatic: !this.file.attempt(() => entry.holderOf(At.external).flag(At.external)),
      };
    });
  }
}
