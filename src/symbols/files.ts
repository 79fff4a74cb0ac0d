import type { ImageSymbol } from '../image/image';
import type { Variable } from './debug-info';
import { symbolVariable, withSlashes, type ProgramNames } from './program-names';

export interface FileVariables {
  /** The file's name, with as many of its folders as tell it from the others. */
  label: string;
  /** Absent for the symbols that no file's debug information describes. */
  path?: string;
  variables: readonly Variable[];
  /** An expression that means this variable whichever file is in scope. */
  expressionOf: (variable: Variable) => string;
}

function endingsOf(path: string): string[] {
  const parts = withSlashes(path).slice(1).split('/');
  return parts.map((_, i) => parts.slice(-1 - i).join('/'));
}

function tally(items: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

function spellable(name: string): string {
  return /^[\p{L}_$][\p{L}\p{N}_$:]*$|^'/u.test(name) ? name : `'${name}'`;
}

/** The files that have variables: that of `main` first, then by name, and last the symbols with no type. */
export function variablesByFile(names: ProgramNames): FileVariables[] {
  const { debugInfo, symbols } = names;
  const paths = debugInfo?.files() ?? [];
  const files = paths.map((path) => ({ path, variables: debugInfo!.variablesOf(path) }));
  const all = files.flatMap(({ variables }) => variables);
  const endingCounts = tally(paths.flatMap(endingsOf));
  const nameCounts = tally(all.map(({ name }) => name));

  const listed = files
    .filter(({ variables }) => variables.length > 0)
    .map(({ path, variables }): FileVariables => {
      const label = endingsOf(path).find((ending) => endingCounts.get(ending) === 1) ?? path;
      const expressionOf = ({ name, isStatic }: Variable) =>
        isStatic && (nameCounts.get(name)! > 1 || symbols.find(name)?.global)
          ? `'${label}'::${name}`
          : spellable(name);
      return { label, path, variables, expressionOf };
    });
  const main = debugInfo?.findVariable('main')?.file;
  listed.sort((a, b) => Number(b.path === main) - Number(a.path === main) || a.label.localeCompare(b.label));

  const described = new Set(all.map(({ location }) => location.kind === 'memory' && location.address));
  // Two symbols can have one name in C, and the one that it does not mean goes by the linker's.
  const isHidden = (symbol: ImageSymbol) => symbols.find(symbol.cName) !== symbol;
  const variables = symbols
    .named()
    .filter(({ kind, global, address }) => global && kind !== 'function' && !described.has(address))
    .map((symbol) => ({ ...symbolVariable(symbol), ...(isHidden(symbol) && { name: `'${symbol.name}'` }) }))
    .sort((a, b) => a.name.localeCompare(b.name));
  if (variables.length === 0) return listed;
  return [
    ...listed,
    { label: 'Without debug information', variables, expressionOf: ({ name }) => spellable(name) },
  ];
}
