import type { SourceLine } from '../../hpi/errors';
import type { DebugInfo } from '../debug-info';
import { CallFrames } from './call-frames';
import { At } from './constants';
import { DwarfFile, type DwarfSource } from './dwarf-file';
import { Functions } from './functions';
import { Globals } from './globals';
import { LineTable } from './line-table';

/** A program's debug information: its names, and what it says about the code. */
export class Dwarf extends Globals implements DebugInfo {
  readonly lines: LineTable;
  readonly functions: Functions;
  readonly callFrames: CallFrames;

  constructor(file: DwarfFile) {
    super(file);
    this.lines = new LineTable(file);
    this.functions = new Functions(file, this.names, this.lines);
    this.callFrames = new CallFrames(file);
  }

  definitionOf(name: string): SourceLine | undefined {
    const entry =
      this.findObject(name) ??
      this.index.find('enumerator', name).at(0) ??
      this.index.find('type', name).at(0);
    if (!entry) return undefined;
    // TI's COFF output does not say where a function is defined, but its first row is there.
    const start = this.file.attempt(() => entry.address(At.lowPc));
    const place =
      this.lines.placeOf(entry) ?? (start === undefined ? undefined : this.lines.rowAt(start, entry.unit));
    return place && { file: place.file, line: place.line };
  }
}

/**
 * A program's debug information, which may be none. Nothing is read until it is asked for, so damage comes to
 * light later: `onDamage` then gets a sentence for the user, once for each place.
 */
export function readDebugInfo(image: DwarfSource, onDamage: (message: string) => void = () => {}): Dwarf {
  return new Dwarf(new DwarfFile(image, onDamage));
}
