import { useLayoutEffect, useState } from 'preact/hooks';
import { describeHold, type Origin } from '../../hpi/bus';
import type { BusFilter, BusRow } from '../../hpi/bus-requests';
import { CHANGED_EVENT } from '../../hpi/requests';
import { useActions } from '../base/actions';
import { request } from '../base/adapter';
import { Banner, classes, EmptyState, IconButton, NoSession } from '../base/components';
import { caller } from '../base/connection';
import { usePoll, useSaved, useSurroundings } from '../base/hooks';
import { mount } from '../base/mount';
import { ROW_HEIGHT } from '../base/scroller';
import { Select } from '../base/select';
import { fieldsOf, flagOr, oneOf, textOrNone } from '../base/stored';
import './bus.css';
import type { BusCalls } from './calls';
import { Details } from './details';
import { List, type Place, type Selection } from './list';
import { Totals } from './totals';

const call = caller<BusCalls>('extension');

const ORIGINS = { all: 'All origins', flow: 'Flow', debugger: 'Debugger' };

function readFilter(stored: unknown): BusFilter {
  const { by, findingsOnly, text } = fieldsOf(stored);
  return {
    by: oneOf<Origin | undefined>(['flow', 'debugger'], undefined)(by),
    findingsOnly: findingsOnly === true,
    text: textOrNone(text),
  };
}

function Bus() {
  const [filter, setFilter] = useSaved('filter', readFilter);
  const [fold, setFold] = useSaved('fold', flagOr(true));
  const [toggled, setToggled] = useState<number[]>([]);
  const [place, setPlace] = useState<Place>();
  const [selection, setSelection] = useState<Selection>();

  // With rows to spare on each side, scrolling need not wait for the adapter.
  const margin = 2 * Math.ceil(screen.height / ROW_HEIGHT);
  const load = () => request('hpi/busRows', { filter, fold, toggled, around: place, margin });
  const {
    value: page,
    error,
    refresh,
  } = usePoll(load, [filter, fold, toggled, place], { on: [CHANGED_EVENT] });
  const { act, refusal } = useActions(refresh);

  useLayoutEffect(() => {
    // A row that folds, unfolds or grows is still the selected one.
    const current = (old: BusRow) =>
      page?.rows.find((row) => row.cycle <= old.cycle && old.cycle <= row.lastCycle && row.by === old.by) ??
      old;
    setSelection((old) => old && { focus: current(old.focus), anchor: current(old.anchor) });
    const topRow = page && place && 'row' in place ? page.rows[place.row - page.firstRow] : undefined;
    if (topRow) setPlace({ cycle: topRow.cycle });
  }, [page]);

  function clear() {
    setSelection(undefined);
    setPlace(undefined);
    act(() => request('hpi/clearBus'));
  }

  function toggleFold() {
    setFold(!fold);
    setToggled([]);
  }

  const toggleFollow = () => setPlace(place ? undefined : { cycle: page?.rows.at(-1)?.cycle ?? 0 });
  return (
    <>
      <header class="toolbar">
        <input
          class="filter"
          aria-label="Filter"
          placeholder="Filter (e.g. write hpid input, !hpic)"
          spellcheck={false}
          value={filter.text ?? ''}
          onInput={(event) => setFilter({ ...filter, text: event.currentTarget.value })}
        />
        <Select<Origin | 'all'>
          label="Origin"
          value={filter.by ?? 'all'}
          options={ORIGINS}
          onChange={(by) => setFilter({ ...filter, by: by === 'all' ? undefined : by })}
        />
        <IconButton
          icon="warning"
          label="Only Findings"
          pressed={filter.findingsOnly ?? false}
          onClick={() => setFilter({ ...filter, findingsOnly: !filter.findingsOnly })}
        />
        <IconButton icon="fold" label="Fold Bursts" pressed={fold} onClick={toggleFold} />
        <IconButton
          icon="fold-down"
          label="Follow New Cycles (End)"
          pressed={!place}
          onClick={toggleFollow}
        />
        <IconButton
          icon="save-as"
          label="Export Listed Cycles..."
          onClick={() => act(() => call('export', filter))}
        />
        <IconButton icon="clear-all" label="Clear" onClick={clear} />
        {page && <Totals page={page} />}
      </header>
      {refusal}
      {error && <Banner kind="info">{error}</Banner>}
      {page?.held && <Banner kind="warning">HRDY holds the next cycle. {describeHold(page.held)}</Banner>}
      {page && (
        <main class={classes(error && 'stale')}>
          <List
            {...{ page, place, selection }}
            onPlace={setPlace}
            onSelect={setSelection}
            onToggle={({ cycle }) => setToggled([...toggled, cycle])}
            onOpen={({ line }) => line && act(() => call('showLine', line))}
          >
            <EmptyState icon="pulse">
              <p>
                {page.recorded > 0
                  ? 'No cycle passes the filter.'
                  : 'No cycles yet. Step the flow, or look at memory.'}
              </p>
              {page.recorded > 0 && (
                <button class="button" onClick={() => setFilter({})}>
                  Clear Filter
                </button>
              )}
            </EmptyState>
          </List>
          {selection && <Details selection={selection} onClose={() => setSelection(undefined)} />}
        </main>
      )}
    </>
  );
}

function BusView() {
  const { session } = useSurroundings();
  if (session) return <Bus key={session.key} />;
  return (
    <NoSession icon="pulse">
      Every cycle on the host port appears here during a debug session. Select some to see their pins in a
      timing diagram.
    </NoSession>
  );
}

mount(BusView);
