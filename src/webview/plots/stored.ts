import { expressionList, fieldsOf, flagOr, keyOf, textOrNone } from '../base/stored';
import type { NamedSignal } from './calls';
import type { Look, Plotted } from './figures';
import { WINDOWS } from './spectrum';

export function identity({ expression, type, count, channels }: NamedSignal): string {
  return JSON.stringify([expression, type, count, channels]);
}

/** A type or a count that makes no sense is kept, and the adapter says what is wrong with it. */
export function readSignals(stored: unknown): Plotted[] {
  return expressionList(stored).map((signal, id) => ({
    ...signal,
    id,
    name: textOrNone(signal.name) || undefined,
    hidden: signal.hidden === true,
  }));
}

export function readLook(stored: unknown): Look {
  const look = fieldsOf(stored);
  const { sampleRate } = look;
  return {
    ...look,
    samples: flagOr(true)(look.samples),
    spectrum: flagOr(false)(look.spectrum),
    constellation: flagOr(true)(look.constellation),
    apart: flagOr(false)(look.apart),
    window: keyOf(WINDOWS, 'hann')(look.window),
    sampleRate: typeof sampleRate === 'number' && sampleRate > 0 ? sampleRate : undefined,
  };
}

/** A signal that is there already is shown, and not added again. */
export function withSignals(signals: readonly Plotted[], added: readonly NamedSignal[]): Plotted[] {
  return added.reduce<Plotted[]>(
    (all, signal) => {
      const same = all.find((other) => identity(other) === identity(signal));
      if (same) return all.map((other) => (other === same ? { ...same, hidden: false } : other));
      return [...all, { ...signal, id: Math.max(-1, ...all.map(({ id }) => id)) + 1 }];
    },
    [...signals],
  );
}
