import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { describeError } from '../../hpi/errors';
import { save, saved, subscribe, surroundings, SURROUNDINGS_CHANGED } from './connection';
import { MEMORY_CHANGED, type Surroundings } from './messages';
import { Poller } from './poller';
import type { Reader } from './stored';

function useLatest<T>(value: T) {
  const latest = useRef(value);
  latest.current = value;
  return latest;
}

/** Listens to an adapter's `hpi/` event, to MEMORY_CHANGED, or to what the extension sends with `View.send`. */
export function useEvent<Body>(name: string, listener: (body: Body) => void): void {
  const latest = useLatest(listener);
  useLayoutEffect(() => subscribe(name, (body: Body) => latest.current(body)), [name]);
}

export function useSurroundings(): Surroundings {
  const [current, setCurrent] = useState(surroundings);
  useEvent(SURROUNDINGS_CHANGED, () => setCurrent(surroundings));
  return current;
}

/** Like useState, but kept with the workspace. The value must survive JSON. */
export function useSaved<T>(key: string, read: Reader<T>): [T, (next: T | ((old: T) => T)) => void] {
  const [value, setValue] = useState(() => read(saved[key]));
  // Two events may come before the next render.
  const latest = useLatest(value);
  return [
    value,
    (next) => {
      latest.current = next instanceof Function ? next(latest.current) : next;
      save(key, latest.current);
      setValue(latest.current);
    },
  ];
}

interface PollOptions {
  /** How often to ask while the target runs. Without it, only events cause a refresh. */
  intervalMs?: number;
  /** The events that cause a refresh. */
  on?: readonly string[];
}

export interface Polled<T> {
  /** The last result of this session. While there is an error, it is stale. */
  value?: T;
  error?: string;
  refresh: () => void;
}

/**
 * Keeps a result fresh while the view is visible and there is a session. It loads again when one of `inputs`
 * changes, and one load at most is under way.
 */
export function usePoll<T>(
  load: () => Promise<T>,
  inputs: readonly unknown[],
  { intervalMs, on = [MEMORY_CHANGED] }: PollOptions = {},
): Polled<T> {
  const { session, visible } = useSurroundings();
  const [last, setLast] = useState<{ key?: string; value?: T; error?: string }>({});
  const latest = useLatest(load);

  const poller = useMemo(() => {
    const key = session?.key;
    const isCurrent = () => key === surroundings.session?.key;
    return new Poller(async () => {
      try {
        const value = await latest.current();
        if (isCurrent()) setLast({ key, value });
      } catch (failure) {
        const error = describeError(failure);
        if (isCurrent()) setLast((old) => (old.key === key ? { ...old, error } : { key, error }));
      }
    });
  }, [session?.key]);
  const refresh = () => poller.refresh();

  useLayoutEffect(() => {
    if (session && visible) poller.start(session.paused ? undefined : intervalMs);
    return () => poller.stop();
  }, [poller, visible, session?.paused, intervalMs, ...inputs]);

  useLayoutEffect(() => {
    const subscriptions = on.map((event) => subscribe(event, () => poller.refreshSoon()));
    return () => subscriptions.forEach((unsubscribe) => unsubscribe());
  }, [poller, on.join()]);

  return last.key === session?.key ? { value: last.value, error: last.error, refresh } : { refresh };
}
