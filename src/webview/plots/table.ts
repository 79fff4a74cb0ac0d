import type { CsvCell } from '../../hpi/csv';
import type { Figure, Points } from './figures';

interface Aligned {
  xs: number[];
  /** Undefined where a trace has no point at that x. */
  columns: (number | undefined)[][];
}

/** Puts traces on one rising x axis. */
export function align(traces: readonly Points[]): Aligned {
  const [{ xs: shared }] = traces;
  const isShared = ({ xs }: Points) =>
    xs.length === shared.length && xs.every((x, i) => x === shared[i] && (i === 0 || x > xs[i - 1]));
  if (traces.every(isShared)) return { xs: shared, columns: traces.map(({ ys }) => ys) };

  const points = traces.flatMap(({ xs, ys }, column) => xs.map((x, i) => ({ x, y: ys[i], column })));
  const xs: number[] = [];
  const columns = traces.map((): (number | undefined)[] => []);
  for (const { x, y, column } of points.filter(({ x }) => Number.isFinite(x)).sort((a, b) => a.x - b.x)) {
    if (x !== xs.at(-1) || columns[column][xs.length - 1] !== undefined) xs.push(x);
    columns[column][xs.length - 1] = y;
  }
  return { xs, columns: columns.map((column) => xs.map((_, i) => column[i])) };
}

/** JSON cannot carry NaN or an infinity, so they travel as text. */
const cellOf = (value: number | undefined): CsvCell =>
  value === undefined || Number.isFinite(value) ? value : String(value);

function table(headings: string[], traces: readonly Points[]): CsvCell[][] {
  const { xs, columns } = align(traces);
  return [headings, ...xs.map((x, i) => [x, ...columns.map((column) => cellOf(column[i]))])];
}

/** What a figure shows, as the rows of a CSV file. */
export function tableOf({ kind, x, traces }: Figure): CsvCell[][] {
  if (kind === 'constellation') {
    const lanes = traces.flatMap(({ xs, ys }) => [xs, ys]).map((ys) => ({ xs: ys.map((_, n) => n), ys }));
    return table(['sample', ...traces.flatMap(({ label }) => [`${label} I`, `${label} Q`])], lanes);
  }
  const labels = traces.map(({ label }) => (kind === 'spectrum' ? `${label} (dB)` : label));
  return table([x.unit ? `${x.name} (${x.unit})` : x.name, ...labels], traces);
}
