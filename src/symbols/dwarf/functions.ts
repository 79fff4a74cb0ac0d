import { MAX_NESTING } from '../../hpi/limits';
import { At, Tag } from './constants';
import type { DwarfFile } from './dwarf-file';
import type { Entry } from './entry';
import { once, remember } from './lazy';
import type { LineRow } from './line-program';
import type { LineTable } from './line-table';
import { rangesOf } from './lists';
import { outerEntries, type ScopedNames } from './scoped-names';
import { byStart, covers, findCovering, type AddressRange } from './search';
import type { Unit } from './unit';
import { entryAddressOf } from './variables';

export type SourcePlace = Pick<LineRow, 'file' | 'line' | 'column'>;

/** A function, or one inlined copy of a function. */
export interface Routine {
  entry: Entry;
  name: string;
  start: number;
  ranges: readonly AddressRange[];
  /** Where its definition begins. TI's COFF output does not say. */
  definedAt?: Omit<SourcePlace, 'column'>;
  /** In an inlined copy: what it was inlined into, and where that calls it. */
  caller?: Routine;
  calledAt?: SourcePlace;
}

/** A routine and those that it was inlined into, from the inside out. */
export function withCallers(routine: Routine): Routine[] {
  return routine.caller ? [routine, ...withCallers(routine.caller)] : [routine];
}

/** The program's functions, by address. */
export class Functions {
  private readonly byUnit = new Map<Unit, Routine[]>();
  private readonly inlinedCopies = new Map<Routine, Routine[]>();
  private readonly unitRanges = once(() => {
    return rangeIndex(this.file.units, (unit) => this.file.attempt(() => rangesOf(unit.root)) ?? []);
  });
  private readonly functionRanges = once(() => rangeIndex(this.all(), ({ ranges }) => ranges));

  constructor(
    private readonly file: DwarfFile,
    private readonly names: ScopedNames,
    private readonly lines: LineTable,
  ) {}

  all(): Routine[] {
    return this.file.units.flatMap((unit) => this.functionsIn(unit));
  }

  /** The function whose code holds an address. Where units say what they cover, only one is read. */
  at(address: number): Routine | undefined {
    const unit = findCovering(this.unitRanges(), address)?.owner;
    if (!unit) return findCovering(this.functionRanges(), address)?.owner;
    return this.functionsIn(unit).find((routine) => holds(routine, address));
  }

  /** A function and all that is inlined into it. Each comes after its caller. */
  routinesIn(outer: Routine): readonly Routine[] {
    return remember(this.inlinedCopies, outer, () => {
      const routines = [outer];
      const visit = (scope: Entry, caller: Routine, depth: number) => {
        if (depth === MAX_NESTING) throw scope.damaged(`blocks nested more than ${MAX_NESTING} deep`);
        for (const child of scope.children()) {
          const copy = child.tag === Tag.inlinedSubroutine ? this.describe(child, caller) : undefined;
          if (copy) routines.push(copy);
          if (copy || child.tag === Tag.lexicalBlock) visit(child, copy ?? caller, depth + 1);
        }
      };
      this.file.attempt(() => visit(outer.entry, outer, 0));
      return routines;
    });
  }

  /**
   * The routine that a row of a function belongs to. Statements of a caller and of what is inlined into it
   * often begin at one address, so the line decides, and the address only chooses between copies.
   */
  routineFor(outer: Routine, address: number, row?: Omit<SourcePlace, 'column'>): Routine {
    const routines = this.routinesIn(outer);
    const innermost = routines.findLast((routine) => holds(routine, address)) ?? outer;
    if (!row || routines.length === 1) return innermost;
    const lineOf = ({ definedAt }: Routine) =>
      definedAt?.file === row.file && definedAt.line <= row.line ? definedAt.line : 0;
    const nearestLine = routines.reduce((line, routine) => Math.max(line, lineOf(routine)), 0);
    if (nearestLine === 0) return innermost;
    const copies = routines.filter((routine) => lineOf(routine) === nearestLine);
    return copies.reduce((best, copy) => (distance(copy, address) <= distance(best, address) ? copy : best));
  }

  /** A routine's own entry and its blocks that hold an address, from the outside in. */
  blocksAt(routine: Routine, address: number): Entry[] {
    const within = (scope: Entry, depth: number): Entry[] => {
      if (depth === MAX_NESTING) return [];
      return [...scope.children()]
        .filter(
          (child) =>
            child.tag === Tag.lexicalBlock && rangesOf(child).some((range) => covers(range, address)),
        )
        .flatMap((block) => [block, ...within(block, depth + 1)]);
    };
    return [routine.entry, ...(this.file.attempt(() => within(routine.entry, 0)) ?? [])];
  }

  private functionsIn(unit: Unit): Routine[] {
    return remember(this.byUnit, unit, () => {
      const functions: Routine[] = [];
      this.file.attempt(() => {
        for (const [entry] of outerEntries(unit)) {
          const routine = entry.tag === Tag.subprogram && this.file.attempt(() => this.describe(entry));
          if (routine) functions.push(routine);
        }
      });
      return functions;
    });
  }

  private describe(entry: Entry, caller?: Routine): Routine | undefined {
    const ranges = rangesOf(entry);
    const name = ranges.length > 0 && this.names.of(entry);
    if (!name) return undefined;
    const definedAt = once(() => this.lines.placeOf(entry));
    const place = caller && this.lines.placeOf(entry, At.callFile, At.callLine);
    return {
      entry,
      name,
      start: entryAddressOf(entry) ?? ranges[0].start,
      ranges,
      get definedAt() {
        return definedAt();
      },
      caller,
      calledAt: place && { ...place, column: entry.number(At.callColumn) ?? 0 },
    };
  }
}

function rangeIndex<T>(
  owners: readonly T[],
  rangesOf: (owner: T) => readonly AddressRange[],
): (AddressRange & { owner: T })[] {
  return owners
    .flatMap((owner) => rangesOf(owner).map(({ start, end }) => ({ start, end, owner })))
    .sort(byStart);
}

function holds({ ranges }: Routine, address: number): boolean {
  return ranges.some((range) => covers(range, address));
}

function distance({ ranges }: Routine, address: number): number {
  return ranges.reduce(
    (least, { start, end }) => Math.min(least, Math.max(start - address, address - end + 1, 0)),
    Infinity,
  );
}
