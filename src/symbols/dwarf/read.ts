import { CallFrames } from './call-frames';
import { DwarfFile, type DwarfSource } from './dwarf-file';
import { Functions } from './functions';
import { Globals } from './globals';
import { LineTable } from './line-table';

/** A program's debug information: its names, and what it says about the code. */
export class Dwarf extends Globals {
  readonly lines: LineTable;
  readonly functions: Functions;
  readonly callFrames: CallFrames;

  constructor(file: DwarfFile) {
    super(file);
    this.lines = new LineTable(file);
    this.functions = new Functions(file, this.names, this.lines);
    this.callFrames = new CallFrames(file);
  }
}

/**
 * A program's debug information, which may be none. Nothing is read until it is asked for, so damage comes to
 * light later: `onDamage` then gets a sentence for the user, once for each place.
 */
export function readDebugInfo(image: DwarfSource, onDamage: (message: string) => void = () => {}): Dwarf {
  return new Dwarf(new DwarfFile(image, onDamage));
}
