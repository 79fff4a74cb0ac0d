import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { BusRow, BusRows, BusRowsArguments } from '../../hpi/bus-requests';
import { ROW_HEIGHT, Scroller } from '../base/scroller';
import { clamp, useSize } from '../base/size';
import './list.css';
import { Header, menuOf, Row, rowId } from './row';

/** The first row on the screen. Undefined follows the newest cycles. */
export type Place = BusRowsArguments['around'];

/** The row that the keyboard is on, and the one where the selection began. */
export interface Selection {
  focus: BusRow;
  anchor: BusRow;
}

export function rangeOf({ focus, anchor }: Selection): { from: number; to: number } {
  return { from: Math.min(focus.cycle, anchor.cycle), to: Math.max(focus.lastCycle, anchor.lastCycle) };
}

interface ListProps {
  page: BusRows;
  place: Place;
  selection?: Selection;
  onPlace: (place: Place) => void;
  onSelect: (selection: Selection | undefined) => void;
  onOpen: (row: BusRow) => void;
  onToggle: (row: BusRow) => void;
  /** Shown where there are no rows. */
  children: ComponentChildren;
}

export function List({ page, place, selection, onPlace, onSelect, onOpen, onToggle, children }: ListProps) {
  const { rows, firstRow, rowCount } = page;
  const [measure, { height }] = useSize();
  const pageRows = Math.max(Math.floor(height / ROW_HEIGHT), 1);
  const lastTop = Math.max(rowCount - pageRows, 0);
  const rowAt = (index: number) => rows[index - firstRow] as BusRow | undefined;
  const indexOf = (cycle: number) => {
    const found = rows.findIndex(({ lastCycle }) => lastCycle >= cycle);
    return firstRow + (found < 0 ? rows.length : found);
  };
  const top = Math.min(!place ? lastTop : 'row' in place ? place.row : indexOf(place.cycle), lastTop);
  // After a long jump the old rows stay until the new ones come.
  const shownFrom = clamp(top - firstRow, 0, Math.max(rows.length - pageRows, 0));
  const shown = rows.slice(shownFrom, shownFrom + pageRows + 1);

  /** A row's number changes as old cycles are dropped, and its cycle does not. */
  function stayAt(index: number) {
    const row = rowAt(index);
    onPlace(row ? { cycle: row.cycle } : { row: index });
  }

  function select(index: number, extend: boolean) {
    const focus = rowAt(index);
    if (!focus) return;
    onSelect({ focus, anchor: extend && selection ? selection.anchor : focus });
    stayAt(clamp(top, index - pageRows + 1, index));
  }

  function toggle(row: BusRow) {
    stayAt(top);
    onToggle(row);
  }

  const focusedAt = shown.findIndex(({ cycle }) => cycle === selection?.focus.cycle);
  const focusedIndex = firstRow + shownFrom + focusedAt;
  // The timing diagram may open over the row that was selected.
  const lastSeen = useRef(-1);
  useLayoutEffect(() => {
    if (lastSeen.current >= top + pageRows) stayAt(lastSeen.current - pageRows + 1);
  }, [pageRows]);
  useLayoutEffect(() => void (lastSeen.current = focusedAt < 0 ? -1 : focusedIndex));

  function onKeyDown(event: KeyboardEvent) {
    const row = shown[focusedAt] as BusRow | undefined;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -pageRows, PageDown: pageRows }[event.key];
    if (step) select(row ? clamp(focusedIndex + step, 0, rowCount - 1) : top, event.shiftKey);
    else if (event.key === 'Home') onPlace({ row: 0 });
    else if (event.key === 'End') onPlace(undefined);
    else if (event.key === 'Escape') onSelect(undefined);
    else if (event.key === 'Enter' && row) onOpen(row);
    else if (event.key === 'ArrowRight' && row?.burst === 'folded') toggle(row);
    else if (event.key === 'ArrowLeft' && row?.burst && row.burst !== 'folded') toggle(row);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  const range = selection && rangeOf(selection);
  return (
    <div
      class="list"
      role="treegrid"
      aria-label="HPI cycles"
      aria-rowcount={rowCount}
      aria-activedescendant={selection && rowId(selection.focus.cycle)}
      tabIndex={0}
      onKeyDown={onKeyDown}
      {...(selection && menuOf(selection.focus))}
    >
      <Header />
      <Scroller
        {...{ rowCount, pageRows, top, measure }}
        onScroll={(row) => (row === lastTop ? onPlace(undefined) : stayAt(row))}
      >
        {rowCount === 0 && children}
        {shown.map((row, i) => (
          <Row
            key={row.cycle}
            row={row}
            selected={range !== undefined && row.lastCycle >= range.from && row.cycle <= range.to}
            focused={i === focusedAt}
            onChoose={(extend) => {
              select(firstRow + shownFrom + i, extend);
              if (!extend) onOpen(row);
            }}
            onToggle={() => toggle(row)}
          />
        ))}
      </Scroller>
    </div>
  );
}
