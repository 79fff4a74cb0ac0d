import type { SourceLine } from '../../hpi/errors';
import { At } from './constants';
import type { DwarfFile } from './dwarf-file';
import type { Entry } from './entry';
import { once, remember } from './lazy';
import { LineProgram, type LineRow, type Sequence } from './line-program';
import { byStart, findCovering, lastAtOrBefore, type AddressRange } from './search';
import type { Unit } from './unit';

/** A branch is at most six execute packets before the place where it lands, and each of those may have a row or two. */
const ROWS_IN_DELAY_SLOTS = 16;
/** GCC emits no compact instructions. */
const INSTRUCTION_SIZE = 4;

/** Which source line each address came from, and the other way round. */
export class LineTable {
  private readonly programs = new Map<Unit, LineProgram | null>();
  private readonly sequencesByUnit = new Map<Unit, Sequence[]>();
  private readonly allSequences = once(() =>
    this.file.units.flatMap((unit) => this.sequencesOf(unit)).sort(byStart),
  );
  private readonly rowsByFile = once(() => {
    const byFile = new Map<string, LineRow[]>();
    for (const { rows } of this.allSequences())
      for (const row of rows) remember(byFile, row.file, () => []).push(row);
    return byFile;
  });

  constructor(private readonly file: DwarfFile) {}

  /** The source files that have code. */
  files(): string[] {
    return [...this.rowsByFile().keys()].filter(Boolean);
  }

  /** In the order of their addresses. */
  rowsOf(file: string): readonly LineRow[] {
    return this.rowsByFile().get(file) ?? [];
  }

  /** The row of the instruction at an address. With the unit that holds it, no other unit's table is read. */
  rowAt(address: number, unit?: Unit): LineRow | undefined {
    const rows = this.sequenceAt(address, unit)?.rows ?? [];
    const row = rows[lastAtOrBefore(rows, address, addressOf)] as LineRow | undefined;
    return row?.line && row.file ? row : undefined;
  }

  /** The rows that begin in a range of one function, in the order in which they were emitted. */
  rowsIn({ start, end }: AddressRange, unit?: Unit): LineRow[] {
    const rows: LineRow[] = [];
    for (let sequence, at = start; at < end && (sequence = this.sequenceAt(at, unit)); at = sequence.end) {
      const all = sequence.rows;
      const inRange = all.slice(
        lastAtOrBefore(all, at - 1, addressOf) + 1,
        lastAtOrBefore(all, end - 1, addressOf) + 1,
      );
      for (const row of inRange) if (row.line && row.file) rows.push(row);
    }
    return rows;
  }

  /** Where an entry is defined or, given those attributes, where it is called. */
  placeOf(
    entry: Entry,
    fileAttribute: number = At.declFile,
    lineAttribute: number = At.declLine,
  ): SourceLine | undefined {
    return this.file.attempt(() => {
      const holder = entry.holderOf(fileAttribute);
      const file = this.programOf(holder.unit)?.files[holder.number(fileAttribute) ?? -1];
      const line = entry.holderOf(lineAttribute).number(lineAttribute);
      return file && line ? { file, line } : undefined;
    });
  }

  private sequenceAt(address: number, unit: Unit | undefined): Sequence | undefined {
    return (
      (unit && findCovering(this.sequencesOf(unit), address)) ?? findCovering(this.allSequences(), address)
    );
  }

  private programOf(unit: Unit): LineProgram | null {
    return remember(this.programs, unit, () => this.file.attempt(() => LineProgram.of(unit)) ?? null);
  }

  private sequencesOf(unit: Unit): Sequence[] {
    return remember(this.sequencesByUnit, unit, () => {
      const sequences: Sequence[] = [];
      this.file.attempt(() => {
        for (const sequence of this.programOf(unit)?.sequences() ?? []) {
          if (sequence.end <= sequence.start || this.file.isDiscarded(sequence.start)) continue;
          if (!unit.isFromTi) moveIntoDelaySlots(sequence);
          sequence.rows.sort((a, b) => a.address - b.address);
          sequences.push(sequence);
        }
      });
      return sequences.sort(byStart);
    });
  }
}

function addressOf(row: LineRow): number {
  return row.address;
}

/**
 * When it optimises, GCC repeats a branch's row at the place where the branch lands, with no instruction of its
 * own. The statements marked just before that, such as a `return`, are then at the first address of other
 * code: often of the next function. They belong in the branch's last delay slot.
 */
function moveIntoDelaySlots({ rows, start, end }: Sequence): void {
  for (let first = 0, next = 0; first < rows.length; first = next) {
    const { address } = rows[first];
    while (rows[next]?.address === address) next++;
    if (address === start || (address < end && next - first === 1)) continue;
    const earlier = rows.slice(Math.max(first - ROWS_IN_DELAY_SLOTS, 0), first);
    const repeatsBranch = (row: LineRow) =>
      !row.isStatement && earlier.some(({ line, column }) => line === row.line && column === row.column);
    const count =
      address === end ? next - first : rows.slice(first, next - 1).findLastIndex(repeatsBranch) + 1;
    for (const row of rows.slice(first, first + count)) row.address -= INSTRUCTION_SIZE;
  }
}
