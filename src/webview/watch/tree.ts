// The watches and their unfolded members, as rows.
import type { Evaluation, FailedEvaluation } from '../../hpi/evaluation';
import { expressionList } from '../base/stored';

export interface Watch {
  expression: string;
}

/** By expression. */
export type Results = ReadonlyMap<string, Evaluation | FailedEvaluation>;

export interface WatchRow {
  /** The expressions from the watch down to this row, a line each. */
  key: string;
  parent?: string;
  depth: number;
  name: string;
  expression: string;
  /** Both are absent until the row has been read. */
  value?: Evaluation;
  error?: string;
  unfolded: boolean;
}

/** Of two watches with one expression, the first is kept. */
export function readWatches(stored: unknown): Watch[] {
  return expressionList(stored).filter(
    ({ expression }, i, all) => all.findIndex((other) => other.expression === expression) === i,
  );
}

export function rowsOf(watches: readonly Watch[], open: ReadonlySet<string>, results?: Results): WatchRow[] {
  function branch(name: string, expression: string, parent?: WatchRow): WatchRow[] {
    const key = parent ? `${parent.key}\n${expression}` : expression;
    const result = results?.get(expression);
    const [value, error] = result && 'error' in result ? [undefined, result.error] : [result];
    const depth = parent ? parent.depth + 1 : 0;
    const row = { key, parent: parent?.key, depth, name, expression, value, error, unfolded: open.has(key) };
    const children = row.unfolded ? (value?.children ?? []) : [];
    return [row, ...children.flatMap((child) => branch(child.name, child.expression, row))];
  }
  return watches.flatMap(({ expression }) => branch(expression, expression));
}

/** What to ask `hpi/evaluate` for these rows. */
export function questionFor(rows: readonly WatchRow[]): { expressions: string[]; unfold: string[] } {
  const expressionsOf = (some: readonly WatchRow[]) => [...new Set(some.map((row) => row.expression))];
  return { expressions: expressionsOf(rows), unfold: expressionsOf(rows.filter((row) => row.unfolded)) };
}
