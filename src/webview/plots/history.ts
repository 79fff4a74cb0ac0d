import type { Points, Read } from './figures';

const MOST_POINTS = 3000;

/** The scalars' latest values, by the editor's clock: the engine's own skips idle time, and stands still at a stop. */
export class History {
  private began?: number;
  private series = new Map<number, Points & { expression: string }>();

  /** By the id of a signal. */
  of(id: number): Points | undefined {
    return this.series.get(id);
  }

  record(reads: readonly Read[]): void {
    const [before, now] = [this.series, performance.now()];
    this.series = new Map();
    for (const {
      signal: { id, expression },
      reading,
    } of reads) {
      const kept = before.get(id)?.expression === expression ? before.get(id) : undefined;
      if (reading.kind === 'scalar')
        this.add(id, kept ?? { expression, xs: [], ys: [] }, now, Number(reading.value));
      else if (reading.kind === 'error' && kept) this.add(id, kept, now, NaN);
    }
  }

  /** Nothing is seen for a while, so no line is to be drawn across that time. */
  interrupt(): void {
    const now = performance.now();
    for (const [id, series] of this.series)
      if (!Number.isNaN(series.ys.at(-1))) this.add(id, series, now, NaN);
  }

  clear(): void {
    this.series.clear();
    this.began = undefined;
  }

  private add(
    id: number,
    { expression, xs, ys }: Points & { expression: string },
    now: number,
    value: number,
  ) {
    const seconds = Math.round(now - (this.began ??= now)) / 1000;
    this.series.set(id, {
      expression,
      xs: [...xs, seconds].slice(-MOST_POINTS),
      ys: [...ys, value].slice(-MOST_POINTS),
    });
  }
}
