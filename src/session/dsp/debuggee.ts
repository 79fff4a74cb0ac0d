import path from 'node:path';
import { ProgramCode } from '../../symbols/code/program-code';
import { bodyOf, type StopPoint } from '../../symbols/code/statements';
import { once } from '../../symbols/dwarf/lazy';
import { readDebugInfo } from '../../symbols/dwarf/read';
import type { Program } from '../program';
import { optional, text } from '../setting-values';
import type { Settings } from '../settings';
import { parseSourceFileMap, SourceMap } from './source-map';

const NO_IMAGE = { endian: undefined, entry: undefined, sections: [], segments: [], symbolFormat: undefined };

/** A program as the DSP thread needs it: its code, and its sources on this machine. */
export class Debuggee {
  readonly code: ProgramCode;
  readonly sources: SourceMap;

  /** The first statement of each function that has any. */
  readonly bodies = once((): StopPoint[] => {
    const points = this.code.dwarf.functions.all().map((routine) => bodyOf(this.code, routine));
    return points.filter(({ row }) => row);
  });

  constructor(
    readonly program: Program,
    { raw, image: { symbols } }: Settings,
  ) {
    const dwarf = program.debugInfo ?? readDebugInfo({ ...NO_IMAGE, debugSection: () => undefined });
    this.code = new ProgramCode(program.image ?? NO_IMAGE, dwarf, program.names.symbols);

    const folder = path.resolve(optional(raw, 'cwd', text) ?? '.');
    const home = path.resolve(symbols ?? program.image?.path ?? path.join(folder, 'none'), '..');
    // Code Composer builds in a folder such as Debug, beside the sources.
    const folders = [home, path.dirname(home), folder].flatMap((it) => [it, path.join(it, 'src')]);
    const recordedFiles = once(() => dwarf.lines.files());
    this.sources = new SourceMap(parseSourceFileMap(raw.sourceFileMap, folder), folders, recordedFiles);
  }

  /** `main.c:83`, if the address has a line. */
  describePlace(address: number): string | undefined {
    const row = this.code.dwarf.lines.rowAt(address);
    return row && `${path.win32.basename(row.file)}:${row.line}`;
  }
}
