import type { TargetedWheelEvent } from 'preact';
import { useState } from 'preact/hooks';
import type { BusWaveform } from '../../hpi/bus-requests';
import { IconButton } from '../base/components';
import { clamp, useSize } from '../base/size';
import './diagram.css';
import { fits, Lane, LANE_HEIGHT, pinsOf } from './lanes';
import { duration } from './text';

const MARGIN = 8;
const ZOOM_STEP = 1.5;
const PIXELS_BETWEEN_TICKS = 70;
const MOST_PIXELS_PER_NS = 20;
/** At this scale the shortest strobe has room for its data. */
const READABLE_PIXELS_PER_NS = { 16: 1.7, 32: 3.1 };

function tickStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((factor) => decade * factor >= least)!;
}

/** The pins during the selected cycles. Times count from the start of the first. */
export function Diagram({ drawn, onClose }: { drawn: BusWaveform; onClose: () => void }) {
  const { cycles, cutShort, aside } = drawn;
  const [measure, { width }] = useSize();
  const [view, setView] = useState<{ from: number; scale: number }>();
  const [first, last] = [cycles[0], cycles.at(-1)!];
  const span = Math.max(last.end - first.time, 1);
  const room = Math.max(width - 2 * MARGIN, 1);
  const whole = Math.min(room / span, MOST_PIXELS_PER_NS);
  const readable = cycles.length > 1 ? READABLE_PIXELS_PER_NS[drawn.width] : 0;
  const scale = clamp(view?.scale ?? readable, whole, MOST_PIXELS_PER_NS);
  const from = clamp(view?.from ?? 0, 0, span - room / scale);
  const xOf = (time: number) => MARGIN + (time - first.time - from) * scale;

  const pan = (pixels: number) => setView({ from: from + pixels / scale, scale });
  const fit = () => setView({ from: 0, scale: whole });
  function zoom(factor: number, x = MARGIN + room / 2) {
    const next = clamp(scale * factor, whole, MOST_PIXELS_PER_NS);
    setView({ from: from + (x - MARGIN) * (1 / scale - 1 / next), scale: next });
  }

  function onWheel(event: TargetedWheelEvent<HTMLElement>) {
    const x = event.clientX - event.currentTarget.getBoundingClientRect().left;
    if (event.ctrlKey || event.metaKey) zoom(ZOOM_STEP ** clamp(-event.deltaY / 100, -1, 1), x);
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
      pan(event.deltaX || event.deltaY);
    else return;
    event.preventDefault();
  }

  function onKeyDown(event: KeyboardEvent) {
    const actions: Record<string, (() => void) | undefined> = {
      '+': () => zoom(ZOOM_STEP),
      '=': () => zoom(ZOOM_STEP),
      '-': () => zoom(1 / ZOOM_STEP),
      '0': fit,
      ArrowLeft: () => pan(-room / 4),
      ArrowRight: () => pan(room / 4),
    };
    if (!event.ctrlKey && !event.metaKey) actions[event.key]?.();
  }

  const pins = pinsOf(drawn);
  const bottom = (pins.length + 1) * LANE_HEIGHT;
  const step = Math.max(tickStep(PIXELS_BETWEEN_TICKS / scale), 1);
  const ticks = Array.from(
    { length: Math.ceil(room / scale / step) + 1 },
    (_, i) => (Math.ceil(from / step) + i) * step,
  );
  const title = first === last ? `Cycle ${first.cycle}` : `${cycles.length} cycles from ${first.cycle}`;
  const notes = [
    `${duration(span)}, estimated`,
    cutShort && 'not all that are selected',
    aside && 'on the second port',
  ];
  const note = notes.filter(Boolean).join(', ');

  return (
    <>
      <header class="toolbar">
        <span class="caption" title={`${title}: ${note}`}>
          {title} <span class="muted">· {note}</span>
        </span>
        <IconButton
          icon="zoom-in"
          label="Zoom In (+)"
          onClick={() => zoom(ZOOM_STEP)}
          disabled={scale >= MOST_PIXELS_PER_NS}
        />
        <IconButton
          icon="zoom-out"
          label="Zoom Out (-)"
          onClick={() => zoom(1 / ZOOM_STEP)}
          disabled={scale <= whole}
        />
        <IconButton icon="screen-full" label="Fit (0)" onClick={fit} disabled={scale <= whole} />
        <IconButton icon="close" label="Close Timing Diagram" onClick={onClose} />
      </header>
      <div class="diagram">
        <div class="pins">
          {pins.map(({ name, meaning }) => (
            <div title={meaning}>{name}</div>
          ))}
        </div>
        <div
          class="waves"
          ref={measure}
          role="img"
          aria-label={`Timing diagram. ${title}. Plus and minus zoom, and the arrow keys move.`}
          tabIndex={0}
          onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
          onPointerMove={(event) => event.buttons === 1 && pan(-event.movementX)}
          {...{ onWheel, onKeyDown }}
        >
          <svg width={width} height={bottom + 13}>
            {cycles.map(({ time, end, label }, i) => {
              const [left, right] = [Math.max(xOf(time), 0), Math.min(xOf(end), width)];
              return (
                right > left && (
                  <g class="cycle">
                    {i % 2 === 0 && <rect x={left} width={right - left} height={bottom} />}
                    {fits(label, right - left) && (
                      <text x={(left + right) / 2} y={12}>
                        {label}
                      </text>
                    )}
                  </g>
                )
              );
            })}
            {ticks.map((time) => (
              <g class="tick" transform={`translate(${xOf(first.time + time)})`}>
                <path d={`M0 ${LANE_HEIGHT}V${bottom + 11}`} />
                <text x={3} y={bottom + 10}>
                  {duration(time)}
                </text>
              </g>
            ))}
            {pins.map((pin, i) => (
              <g class="lane" data-pin={pin.name} transform={`translate(0 ${(i + 1) * LANE_HEIGHT})`}>
                <Lane {...{ pin, drawn, xOf, width }} />
              </g>
            ))}
          </svg>
        </div>
      </div>
    </>
  );
}
