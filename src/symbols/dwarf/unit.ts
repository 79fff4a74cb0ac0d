import { At } from './constants';
import type { Cursor } from './cursor';
import type { DwarfFile } from './dwarf-file';
import { Entry } from './entry';
import type { Value } from './forms';
import { joinSourcePath } from './paths';
import type { UnitHeader } from './unit-headers';

const CPLUSPLUS_LANGUAGES = [0x04, 0x19, 0x1a, 0x21, 0x2a, 0x2b];

/** A compilation unit. TI's linker leaves many for one source file: one for each function, variable or header. */
export class Unit {
  constructor(
    readonly file: DwarfFile,
    readonly header: UnitHeader,
  ) {}

  get root(): Entry {
    const root = this.entryAt(this.header.firstEntry);
    if (!root) throw this.at(this.header.offset).damaged('an empty unit');
    return root;
  }

  get directory(): string | undefined {
    return this.root.string(At.compDir);
  }

  /** The source file, joined to the directory that it was compiled in. */
  get path(): string | undefined {
    const name = this.root.string(At.name);
    return name === undefined ? undefined : joinSourcePath(this.directory, name);
  }

  get producer(): string {
    return this.root.string(At.producer) ?? '';
  }

  get isFromTi(): boolean {
    return /TMS320|Texas Instruments/.test(this.producer);
  }

  /** GCC records its options, of which the last level counts. TI's compiler does not say. */
  get isOptimised(): boolean {
    const level = this.producer.match(/ -O\w*/g)?.at(-1);
    return level !== undefined && level !== ' -O0';
  }

  get isCplusplus(): boolean {
    return CPLUSPLUS_LANGUAGES.includes(this.root.number(At.language) ?? 0);
  }

  at(offset: number): Cursor {
    return this.header.section.at(offset, this.header.end);
  }

  /** Undefined at the mark that ends a list of siblings, which some producers leave out at the unit's end. */
  entryAt(offset: number): Entry | undefined {
    const cursor = this.at(offset);
    const code = cursor.done ? 0 : cursor.uleb();
    if (code === 0) return undefined;
    const abbreviation = this.file.abbreviationsAt(this.header.abbreviationOffset).find(code);
    if (!abbreviation) throw this.at(offset).damaged(`an entry with the unknown code ${code}`);
    return new Entry(this, offset, abbreviation, cursor.offset);
  }

  entryFor({ kind, value }: Value): Entry | undefined {
    if (kind === 'unitReference') return this.entryAt(this.header.offset + value);
    if (kind === 'sectionReference') return this.file.unitAt(value)?.entryAt(value);
    return kind === 'signature' ? this.file.typeWithSignature(value) : undefined;
  }

  stringOf({ kind, value }: Value): string | undefined {
    if (kind === 'text') return value;
    if (kind === 'lineStringOffset') return this.file.section('.debug_line_str').at(value).string();
    if (kind !== 'stringOffset' && kind !== 'stringIndex') return undefined;
    const offset =
      kind === 'stringOffset' ? value : this.fromTable('.debug_str_offsets', At.strOffsetsBase, value);
    return this.file.section('.debug_str').at(offset).string();
  }

  indexedAddress(index: number): number {
    return this.fromTable('.debug_addr', At.addrBase, index, this.header.addressSize);
  }

  /** DWARF 5 reaches strings, addresses and lists through tables, whose starts the root entry gives. */
  fromTable(section: string, base: number, index: number, size: number = this.header.offsetSize): number {
    const start = this.root.number(base);
    if (start === undefined) throw this.root.damaged(`an index into ${section} with no base`);
    return this.file
      .section(section)
      .at(start + index * size)
      .unsigned(size);
  }
}
