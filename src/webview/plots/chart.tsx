import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { IconButton } from '../base/components';
import { clamp, useSize } from '../base/size';
import type { Figure } from './figures';
import { optionsFor, toneColour, type Zoom } from './options';
import { Readout } from './readout';
import { align } from './table';

/** Far below any axis: where a spectrum has nothing, its line leaves the chart. */
const SILENCE_DB = -1000;

export function Chart({ figure, onExport }: { figure: Figure; onExport: () => void }) {
  const { kind, title, x, traces } = figure;
  const [measure, size] = useSize();
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const [cursor, setCursor] = useState<number>();
  const [zoom, setZoom] = useState<Zoom>();
  const { xs, columns } = useMemo(() => align(traces), [traces]);
  const shape = JSON.stringify([x.unit, size.width > 0, traces.map(({ tone }) => tone)]);

  useLayoutEffect(() => {
    if (size.width === 0) return undefined;
    const options = { ...optionsFor(figure, { onCursor: setCursor, onZoom: setZoom }), ...size };
    const made = (plot.current = new uPlot(options, [[], ...traces.map(() => [])], holder.current!));
    const theme = new MutationObserver(() => made.redraw(false));
    theme.observe(document.documentElement, { attributeFilter: ['style'] });
    setZoom(undefined);
    return () => {
      theme.disconnect();
      made.destroy();
    };
  }, [shape]);

  useLayoutEffect(() => {
    const drawable = (y: number | undefined) =>
      y === undefined || Number.isFinite(y) ? y : kind === 'spectrum' && y < 0 ? SILENCE_DB : null;
    plot.current?.batch((chart: uPlot) => {
      chart.setSize(size);
      chart.setData([xs, ...columns.map((column) => column.map(drawable))]);
      if (zoom) chart.setScale('x', zoom);
    });
  }, [shape, xs, columns, zoom, size]);

  const pointed = cursor !== undefined && cursor < xs.length ? cursor : undefined;

  function onKeyDown({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent) {
    if (!plot.current || kind === 'constellation' || ctrlKey || metaKey) return;
    const { min = 0, max = 0 } = plot.current.scales.x;
    const at = pointed === undefined ? (min + max) / 2 : xs[pointed];
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    const factor = { '+': 0.5, '=': 0.5, '-': 2 }[key];
    if (step) {
      const wanted = pointed === undefined ? 0 : pointed + step * (shiftKey ? 10 : 1);
      const index = clamp(
        wanted,
        xs.findIndex((value) => value >= min),
        xs.findLastIndex((value) => value <= max),
      );
      plot.current.setCursor({ left: plot.current.valToPos(xs[index], 'x'), top: 1 });
    } else if (factor) {
      setZoom({
        min: Math.max(at - (at - min) * factor, xs[0]),
        max: Math.min(at + (max - at) * factor, xs.at(-1)!),
      });
    } else if (key === '0' || key === 'Escape') {
      setZoom(undefined);
    }
  }

  return (
    <figure class={kind} aria-label={title}>
      <figcaption>
        <span class="legend">
          <b>{title}</b>
          {traces.map(({ label, tone, note }) => (
            <span class="entry">
              <i class="swatch" style={{ background: toneColour(tone) }} />
              {label} <span class="value muted">{note}</span>
            </span>
          ))}
        </span>
        {zoom && <IconButton icon="screen-full" label="Show All (0)" onClick={() => setZoom(undefined)} />}
        <IconButton icon="save-as" label={`Export ${title} as CSV...`} onClick={onExport} />
      </figcaption>
      <div
        class="canvas"
        ref={measure}
        tabIndex={0}
        role="img"
        aria-label={`${title}. The arrow keys read values, and plus and minus zoom.`}
        onKeyDown={onKeyDown}
        onDblClick={() => setZoom(undefined)}
      >
        <div ref={holder} />
      </div>
      {pointed !== undefined && (
        <Readout
          figure={figure}
          x={xs[pointed]}
          ys={columns.map((column) => column[pointed])}
          side={plot.current!.cursor.left! > size.width / 2 ? 'left' : 'right'}
        />
      )}
    </figure>
  );
}
