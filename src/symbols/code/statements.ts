// Where in the code a source line or a function begins.
import { constantOf } from '../../c6x/instruction';
import { At } from '../dwarf/constants';
import type { Routine } from '../dwarf/functions';
import { remember } from '../dwarf/lazy';
import type { LineRow } from '../dwarf/line-program';
import type { ProgramCode } from './program-code';

/** A place to stop, and the line to show there: several lines can begin at one address. */
export interface StopPoint {
  address: number;
  row?: LineRow;
}

export function pointOf(row: LineRow): StopPoint {
  return { address: row.address, row };
}

export function statementsOf({ dwarf }: ProgramCode, routine: Routine): LineRow[] {
  return routine.ranges
    .flatMap((range) => dwarf.lines.rowsIn(range, routine.entry.unit))
    .filter((row) => row.isStatement);
}

/** In code that is not optimised, the frame is set up and the arguments are in their places at this row. */
export function firstRowAfterPrologue(code: ProgramCode, routine: Routine): LineRow | undefined {
  return statementsOf(code, routine).find(({ address }) => address > routine.start);
}

/** Where to stop on entering a function: once for each call, and if possible at its first statement. */
export function bodyOf(code: ProgramCode, routine: Routine): StopPoint {
  const body = hasPlainPrologue(code, routine) ? firstRowAfterPrologue(code, routine) : undefined;
  if (body && isReachedOnce(code, routine, body.address)) return pointOf(body);
  const atEntry = statementsOf(code, routine).filter(({ address }) => address === routine.start);
  const own = atEntry.filter((row) => !routine.caller || routineOf(code, row) === routine);
  return { address: routine.start, row: own.find(({ line }) => line !== own[0].line) ?? own.at(0) };
}

/** TI's libraries have "skeletal" information, with a row for each brace and none between. */
function hasPlainPrologue({ dwarf }: ProgramCode, { entry, caller }: Routine): boolean {
  const isPlain = () => {
    const { unit } = entry;
    if (unit.isFromTi) return !entry.flag(At.tiSkeletal) && !entry.flag(At.tiAssembly);
    return !unit.isOptimised && !unit.producer.startsWith('GNU AS');
  };
  return !caller && Boolean(dwarf.file.attempt(isPlain));
}

/** Nothing branches away before the address, and no loop comes back to it. */
function isReachedOnce(code: ProgramCode, { start, ranges }: Routine, address: number): boolean {
  for (const { instructions } of code.packetsIn({ start, end: ranges[0].end }).values()) {
    for (const { operation, mnemonic, operands, address: at } of instructions) {
      if (operation.kind !== 'branch' || mnemonic === 'CALLP') continue;
      const target = constantOf(operands[0]) >>> 0;
      if (at < address || (target > start && target <= address)) return false;
    }
  }
  return true;
}

/** The function or the inlined copy that a row belongs to. */
function routineOf({ dwarf }: ProgramCode, row: LineRow): Routine | undefined {
  const outer = dwarf.functions.at(row.address);
  return outer && dwarf.functions.routineFor(outer, row.address, row);
}

/** Where a breakpoint on a line stops. If the line has no code, the next one that has takes its place. */
export function pointsForLine(code: ProgramCode, files: readonly string[], line: number): StopPoint[] {
  const later = files.flatMap((file) => code.dwarf.lines.rowsOf(file).filter((row) => row.line >= line));
  const nearest = later.reduce((least, row) => Math.min(least, row.line), Infinity);
  const byRoutine = new Map<Routine | undefined, LineRow[]>();
  for (const row of later)
    if (row.line === nearest) remember(byRoutine, routineOf(code, row), () => []).push(row);
  return [...byRoutine].flatMap(([routine, rows]) => pointsAmong(code, routine, rows));
}

function pointsAmong(code: ProgramCode, routine: Routine | undefined, rows: LineRow[]): StopPoint[] {
  const statements = rows.filter((row) => row.isStatement);
  const [first] = statements.length > 0 ? statements : rows;
  if (!routine) return [pointOf(first)];
  if (!routine.caller && first === statementsOf(code, routine)[0]) return [bodyOf(code, routine)];
  if (statements.length === 0 || !code.dwarf.file.attempt(() => routine.entry.unit.isOptimised))
    return [pointOf(first)];
  // GCC marks each copy that its optimiser makes of a statement. Unoptimised, later rows continue the first.
  const column = statements.reduce((least, row) => Math.min(least, row.column), Infinity);
  return statements.filter((row) => row.column === column).map(pointOf);
}

/** Where a breakpoint on a function stops: in each function of that name, and in each inlined copy. */
export function pointsForFunction(code: ProgramCode, name: string): StopPoint[] {
  const { functions } = code.dwarf;
  const routines = functions.all().flatMap((outer) => functions.routinesIn(outer));
  const named = routines.filter((routine) => routine.name === name || routine.name.endsWith(`::${name}`));
  if (named.length > 0) return named.map((routine) => bodyOf(code, routine));

  const symbol = code.symbols.find(name);
  if (!symbol || symbol.kind === 'object' || !code.isCode(symbol.address)) return [];
  const routine = functions.at(symbol.address);
  return [routine?.start === symbol.address ? bodyOf(code, routine) : { address: symbol.address }];
}
