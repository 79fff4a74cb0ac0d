/** One measurement beside its baseline from the same run. */
export interface Figure {
  work: string;
  /** With its unit, as is `baseline`. */
  measured: string;
  baseline: string;
  /** What is held against `limit`: a ratio, unless `unit` says otherwise. */
  value: number;
  limit: number;
  unit?: string;
}

export interface BenchOptions {
  /** A folder of real images, where the user gave one. */
  images?: string;
}

/** Yields its figures, or a sentence on why one could not be measured. */
export type Benchmark = (options: BenchOptions) => AsyncIterable<Figure | string>;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function millisecondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median of each measurement. They take turns, so that a busy machine slows them all alike. */
export async function inTurns(
  rounds: number,
  ...measures: ((round: number) => Promise<number>)[]
): Promise<number[]> {
  const results = measures.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, measure] of measures.entries()) results[i].push(await measure(round));
  }
  return results.map(median);
}

export function timeFigure(
  work: string,
  measured: number,
  what: string,
  baseline: number,
  limit: number,
): Figure {
  const ms = (value: number) => `${value.toFixed(value < 100 ? 1 : 0)} ms`;
  return {
    work,
    measured: ms(measured),
    baseline: `${what}: ${ms(baseline)}`,
    value: measured / baseline,
    limit,
  };
}
