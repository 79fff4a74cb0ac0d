// For the views whose refreshes cost cycles, and so come at a rate that the user chooses.
import { FLOW_WROTE_EVENT } from '../../hpi/data-requests';
import { Banner } from './components';
import { surroundings } from './connection';
import { usePoll, useSaved, useSurroundings, type Polled } from './hooks';
import { MEMORY_CHANGED } from './messages';
import { oneOf } from './stored';

const RATES_HZ = [0.2, 1, 2, 5, 10, 20];
const HIGHLIGHT_MS = 1000;

export interface Live<T> extends Polled<T> {
  /** The value may no longer be what the DSP holds. */
  stale: boolean;
}

/** Refreshes `hertz` times a second while the target runs, and on every change while it is paused. */
export function useLive<T>(load: () => Promise<T>, inputs: readonly unknown[], hertz: number): Live<T> {
  const paused = useSurroundings().session?.paused;
  const intervalMs = hertz > 0 ? 1000 / hertz : undefined;
  const polled = usePoll(load, inputs, { intervalMs, on: paused ? [MEMORY_CHANGED, FLOW_WROTE_EVENT] : [] });
  return { ...polled, stale: polled.error !== undefined || (hertz === 0 && !paused) };
}

/** The view's refresh rate. At 0 it reads only while the target is paused. */
export function useRate(initialHertz: number) {
  return useSaved('hertz', oneOf([0, ...RATES_HZ], initialHertz));
}

export function RateSelect({ hertz, onChange }: { hertz: number; onChange: (hertz: number) => void }) {
  return (
    <select
      aria-label="Refresh rate"
      title="How often to read while the DSP runs. A slow target lowers the rate."
      value={hertz}
      onChange={(event) => onChange(Number(event.currentTarget.value))}
    >
      <option value={0}>On stop</option>
      {RATES_HZ.map((rate) => (
        <option value={rate}>{rate} Hz</option>
      ))}
    </select>
  );
}

export function StaleBanner({ reason, hasValues }: { reason?: string; hasValues: boolean }) {
  if (reason === undefined) return null;
  return (
    <Banner kind="warning">
      {reason} {hasValues && 'The dimmed values are stale.'}
    </Banner>
  );
}

/** When a value was seen to change. */
export interface Change {
  /** The number of the stop that it belongs to: the present one, or while the target runs, the next. */
  stop: number;
  time: number;
}

export function changeNow(): Change {
  const { stops = 0, paused } = surroundings.session ?? {};
  return { stop: paused ? stops : stops + 1, time: Date.now() };
}

/** A stop shows all that has changed since the last one, and a running target what has just changed. */
export function isRecent(change: Change | undefined): boolean {
  const now = changeNow();
  return change?.stop === now.stop && (surroundings.session?.paused || now.time - change.time < HIGHLIGHT_MS);
}
