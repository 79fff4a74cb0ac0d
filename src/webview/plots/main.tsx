import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { tryParseNumber } from '../../hpi/numbers';
import { useActions } from '../base/actions';
import { request } from '../base/adapter';
import { Banner, classes, EmptyState, IconButton, NoSession } from '../base/components';
import { caller } from '../base/connection';
import { useEvent, useSaved, useSurroundings } from '../base/hooks';
import { RateSelect, StaleBanner, useLive, useRate } from '../base/live';
import { mount } from '../base/mount';
import { PLOT_EVENT, type PlotCalls } from './calls';
import { Chart } from './chart';
import { figuresOf, nameOf, tonesOf, type Plotted, type Read } from './figures';
import { History } from './history';
import { LookControls } from './look';
import './plots.css';
import { Chip, SignalForm } from './signals';
import { identity, readLook, readSignals, withSignals } from './stored';
import { tableOf } from './table';

const call = caller<PlotCalls>('extension');

function Remark({ signal, reading }: Read) {
  const text = reading.kind === 'error' ? reading.error : reading.kind === 'samples' && reading.note;
  if (!text || signal.hidden) return null;
  return <Banner kind={reading.kind === 'error' ? 'error' : 'info'}>{`${nameOf(signal)}: ${text}`}</Banner>;
}

function Plots() {
  const { session, visible } = useSurroundings();
  const [signals, setSignals] = useSaved('signals', readSignals);
  const [look, setLook] = useSaved('look', readLook);
  const [hertz, setHertz] = useRate(5);
  const [editing, setEditing] = useState<number>();
  const history = useMemo(() => new History(), [session?.key]);
  const { act, refusal } = useActions();

  async function load(): Promise<Read[]> {
    const { readings } = await request('hpi/readSignals', { signals });
    const reads = signals.map((signal, i) => ({ signal, reading: readings[i] }));
    history.record(reads);
    return reads;
  }
  const { value, error, stale, refresh } = useLive(load, [signals], signals.length > 0 ? hertz : 0);
  useLayoutEffect(() => history.interrupt(), [visible, error]);

  // What was read for a signal says nothing once the signal has been changed.
  const readingOf = (signal: Plotted) =>
    value?.find((read) => read.signal.id === signal.id && identity(read.signal) === identity(signal))
      ?.reading;
  const reads = useMemo(
    () =>
      signals
        .map((signal) => ({ signal, reading: readingOf(signal) }))
        .filter((read): read is Read => read.reading !== undefined),
    [signals, value],
  );
  const figures = useMemo(() => figuresOf(reads, (id) => history.of(id), look), [reads, look]);
  const tones = tonesOf(reads);

  const change = (next: Plotted) =>
    setSignals(signals.map((signal) => (signal.id === next.id ? next : signal)));

  function add(given: unknown) {
    setSignals((old) => {
      const next = withSignals(old, readSignals(given));
      // A bare address needs a type, so its settings open.
      const bare = next
        .slice(old.length)
        .find(({ type, expression }) => !type && tryParseNumber(expression) !== undefined);
      if (bare) setEditing(bare.id);
      return next;
    });
  }
  useEvent(PLOT_EVENT, add);

  function remove(signal: Plotted) {
    setSignals(signals.filter((other) => other !== signal));
    if (editing === signal.id) setEditing(undefined);
  }

  function onAddKey({ key, currentTarget }: KeyboardEvent) {
    const input = currentTarget as HTMLInputElement;
    if (key !== 'Enter' || !input.value.trim()) return;
    add(input.value);
    input.value = '';
  }

  function clearHistory() {
    history.clear();
    refresh();
  }

  const edited = signals.find(({ id }) => id === editing);
  const arrays = reads.flatMap(({ reading }) => (reading.kind === 'samples' ? [reading] : []));
  return (
    <>
      <header class="toolbar">
        <input
          class="add"
          aria-label="Add a signal"
          placeholder="Array, value or address"
          spellcheck={false}
          onKeyDown={onAddKey}
        />
        {signals.map((signal, i) => (
          <Chip
            key={signal.id}
            signal={signal}
            reading={readingOf(signal)}
            tone={tones.get(signal.id) ?? i}
            editing={signal === edited}
            onChange={change}
            onEdit={() => setEditing(signal === edited ? undefined : signal.id)}
            onRemove={() => remove(signal)}
          />
        ))}
        <span class="controls">
          {arrays.length > 0 && (
            <LookControls
              look={look}
              hasPairs={arrays.some(({ channels }) => channels === 'iq')}
              onChange={setLook}
            />
          )}
          {figures.some(({ kind }) => kind === 'history') && (
            <IconButton icon="clear-all" label="Clear Values Over Time" onClick={clearHistory} />
          )}
          <RateSelect hertz={hertz} onChange={setHertz} />
          <IconButton icon="refresh" label="Refresh" onClick={refresh} />
        </span>
      </header>
      {edited && (
        <SignalForm
          key={edited.id}
          signal={edited}
          reading={readingOf(edited)}
          onChange={change}
          onClose={() => setEditing(undefined)}
        />
      )}
      {refusal}
      <StaleBanner reason={error} hasValues={figures.length > 0} />
      {reads.map((read) => (
        <Remark {...read} />
      ))}
      {!session && (
        <NoSession icon="graph-line">
          Arrays, their spectra and values over time are plotted here, live, during a debug session.
        </NoSession>
      )}
      {session && signals.length === 0 && (
        <EmptyState icon="graph-line">
          <p>Type an array, a value or an address above, or choose Plot in a variable's context menu.</p>
        </EmptyState>
      )}
      {figures.length > 0 && (
        <main class={classes(stale && 'stale')}>
          {figures.map((figure) => (
            <Chart
              key={figure.key}
              figure={figure}
              onExport={() => act(() => call('saveCsv', { name: figure.kind, rows: tableOf(figure) }))}
            />
          ))}
        </main>
      )}
    </>
  );
}

mount(Plots);
