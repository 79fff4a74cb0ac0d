import type { ComponentChildren, TargetedPointerEvent } from 'preact';
import { useRef } from 'preact/hooks';
import './scroller.css';
import { clamp } from './size';

export const ROW_HEIGHT = 20;
const SHORTEST_SLIDER = 20;

interface ScrollerProps {
  rowCount: number;
  /** How many whole rows fit. */
  pageRows: number;
  top: number;
  onScroll: (top: number) => void;
  /** The `ref` from useSize, for the area that the rows fill. */
  measure: (element: HTMLElement | null) => void;
  /** Rows to mark on the scroll bar. */
  marks?: { from: number; to: number }[];
  /** The rows from `top` on. */
  children: ComponentChildren;
}

/** Scrolls by rows, since a browser cannot make an element as tall as millions of them. */
export function Scroller({
  rowCount,
  pageRows,
  top,
  onScroll,
  measure,
  marks = [],
  children,
}: ScrollerProps) {
  const lastTop = Math.max(rowCount - pageRows, 0);
  const wheelRest = useRef(0);
  const grip = useRef<number>(undefined);
  const slider = useRef<HTMLDivElement>(null);

  function scrollTo(row: number) {
    const next = clamp(Math.round(row), 0, lastTop);
    if (next !== top) onScroll(next);
  }

  function onWheel(event: WheelEvent) {
    if (event.ctrlKey || event.shiftKey) return;
    wheelRest.current += event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 2 * ROW_HEIGHT : 1);
    const rows = Math.trunc(wheelRest.current);
    wheelRest.current -= rows;
    scrollTo(top + rows);
  }

  function drag(event: TargetedPointerEvent<HTMLElement>) {
    if (grip.current === undefined) return;
    const track = event.currentTarget.getBoundingClientRect();
    const travel = track.height - slider.current!.offsetHeight;
    scrollTo(((event.clientY - track.top - grip.current) / travel) * lastTop);
  }

  function grab(event: TargetedPointerEvent<HTMLElement>) {
    event.preventDefault();
    event.currentTarget.setPointerCapture(event.pointerId);
    const { top, height } = slider.current!.getBoundingClientRect();
    const isOnSlider = event.target === slider.current;
    grip.current = isOnSlider ? event.clientY - top : height / 2;
    if (!isOnSlider) drag(event);
  }

  const percent = (rows: number) => `${(100 * rows) / rowCount}%`;
  const height = `max(${percent(pageRows)}, ${SHORTEST_SLIDER}px)`;
  return (
    <div class="scroller" onWheel={onWheel}>
      <div class="scrolled" ref={measure}>
        {children}
      </div>
      {lastTop > 0 && (
        <div
          class="scroll-bar"
          aria-hidden="true"
          onPointerDown={grab}
          onPointerMove={drag}
          onLostPointerCapture={() => (grip.current = undefined)}
        >
          {marks.map(({ from, to }) => (
            <div class="scroll-mark" style={{ top: percent(from), height: percent(to - from) }} />
          ))}
          <div
            class="slider"
            ref={slider}
            style={{ height, top: `calc((100% - ${height}) * ${top / lastTop})` }}
          />
        </div>
      )}
    </div>
  );
}
