import type { Endian } from '../../hpi/memory';
import type { Image } from '../../image/image';
import { AbbreviationTable } from './abbreviations';
import { DwarfError, Section } from './cursor';
import type { Entry } from './entry';
import { remember } from './lazy';
import { lastAtOrBefore } from './search';
import { Unit } from './unit';
import { readUnitHeaders } from './unit-headers';

export type DwarfSource = Pick<Image, 'endian' | 'sections' | 'debugSection'>;

/** Past this, the file is plainly ruined and more messages would only bury the first. */
const MAX_REPORTS = 10;

/** The debug sections of one program, their units, and what has been found damaged in them. */
export class DwarfFile {
  private readonly sections = new Map<string, Section>();
  private readonly abbreviations = new Map<number, AbbreviationTable>();
  private readonly unitsBySection = new Map<string, Unit[]>();
  private readonly reported = new Set<string>();
  private typeUnits?: Map<bigint, Unit>;

  constructor(
    private readonly source: DwarfSource,
    private readonly report: (message: string) => void,
  ) {}

  get endian(): Endian {
    return this.source.endian ?? 'little';
  }

  /** The units of .debug_info, in order. */
  get units(): readonly Unit[] {
    return this.unitsIn('.debug_info');
  }

  get allUnits(): readonly Unit[] {
    return [...this.units, ...this.unitsIn('.debug_types')];
  }

  /** A missing section is an empty one. */
  section(name: string): Section {
    return remember(this.sections, name, () => {
      return new Section(name, this.source.debugSection(name) ?? new Uint8Array(), this.endian);
    });
  }

  abbreviationsAt(offset: number): AbbreviationTable {
    return remember(this.abbreviations, offset, () => {
      return new AbbreviationTable(this.section('.debug_abbrev').at(offset));
    });
  }

  unitAt(offset: number): Unit | undefined {
    return this.units[lastAtOrBefore(this.units, offset, (unit) => unit.header.offset)];
  }

  typeWithSignature(signature: bigint): Entry | undefined {
    this.typeUnits ??= new Map(
      this.allUnits.flatMap((unit) => (unit.header.exported ? [[unit.header.exported.signature, unit]] : [])),
    );
    const unit = this.typeUnits.get(signature);
    return unit?.header.exported && unit.entryAt(unit.header.exported.offset);
  }

  /** A linker puts what it drops at address 0, which some devices do use. */
  isDiscarded(address: number): boolean {
    return (
      address === 0 && !this.source.sections.some((it) => it.allocated && it.size > 0 && it.runAddress === 0)
    );
  }

  /** Runs a read. Damage that it meets is reported once, and `instead` gets the same sentence to give a result. */
  attempt<T>(read: () => T): T | undefined;
  attempt<T>(read: () => T, instead: (reason: string) => T): T;
  attempt<T>(read: () => T, instead?: (reason: string) => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const reason = this.noteDamage(error);
      return instead?.(reason);
    }
  }

  /** Reports a DwarfError and returns its sentence. Any other error is thrown again. */
  noteDamage(error: unknown): string {
    if (!(error instanceof DwarfError)) throw error;
    const reason = `The debug information is damaged: ${error.message}.`;
    if (!this.reported.has(reason) && this.reported.size < MAX_REPORTS) {
      this.reported.add(reason);
      this.report(`${reason} What it describes there is left out; memory and symbols still work.`);
    }
    return reason;
  }

  private unitsIn(name: string): Unit[] {
    return remember(this.unitsBySection, name, () => {
      const headers = readUnitHeaders(this.section(name), (error) => this.noteDamage(error));
      return headers.map((header) => new Unit(this, header));
    });
  }
}
