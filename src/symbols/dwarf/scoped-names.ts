import { MAX_NESTING } from '../../hpi/limits';
import { At, Tag } from './constants';
import type { Entry } from './entry';
import { remember } from './lazy';
import type { Unit } from './unit';

const SCOPE_TAGS: readonly number[] = [Tag.namespace, Tag.classType, Tag.structureType, Tag.unionType];

/** An entry's own name, unless the compiler made it up: TI's `$$fake0` and `$P$T0`. */
export function sourceName(entry: Entry): string | undefined {
  const name = entry.name;
  return name?.startsWith('$') ? undefined : name;
}

/** Every entry outside functions, with the C++ scope that it stands in, such as `dsp::Filter::`. */
export function* outerEntries(unit: Unit): Generator<[entry: Entry, prefix: string]> {
  yield* entriesWithin(unit.root, '', unit.isCplusplus ? MAX_NESTING : 0);
}

function* entriesWithin(scope: Entry, prefix: string, levels: number): Generator<[Entry, string]> {
  for (const entry of scope.children()) {
    yield [entry, prefix];
    if (levels === 0 || !SCOPE_TAGS.includes(entry.tag)) continue;
    const name = sourceName(entry.reference(At.signature) ?? entry);
    yield* entriesWithin(entry, name ? `${prefix}${name}::` : prefix, levels - 1);
  }
}

/** Gives names as an expression spells them: `Filter::count` for a C++ member defined outside its class. */
export class ScopedNames {
  private readonly prefixes = new Map<Unit, Map<number, string>>();

  of(entry: Entry): string | undefined {
    const name = sourceName(entry);
    if (name === undefined) return undefined;
    const holder = entry.holderOf(At.name);
    const declaration = holder.reference(At.specification) ?? holder;
    return (this.prefixesIn(declaration.unit).get(declaration.offset) ?? '') + name;
  }

  private prefixesIn(unit: Unit): Map<number, string> {
    return remember(this.prefixes, unit, () => {
      const prefixes = new Map<number, string>();
      unit.file.attempt(() => {
        if (!unit.isCplusplus) return;
        for (const [entry, prefix] of outerEntries(unit)) if (prefix) prefixes.set(entry.offset, prefix);
      });
      return prefixes;
    });
  }
}
