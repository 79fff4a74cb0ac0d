import type uPlot from 'uplot';
import type { Figure, FigureKind } from './figures';
import { withPrefix } from './units';

const TONES = 8;
/** A spectrum shows this much below its highest level. */
const DYNAMIC_RANGE_DB = 120;
const FONT_SIZE = 10;
const [X_AXIS_HEIGHT, Y_AXIS_WIDTH, PADDING] = [20, 44, 6];
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4].flatMap((decade) => [decade, 2 * decade, 5 * decade]);

export interface Zoom {
  min: number;
  max: number;
}

export const toneColour = (tone: number) => `var(--tone-${tone % TONES})`;

/** A canvas knows no CSS variables, so each colour is looked up as it is drawn. */
function themed(name: string): () => string {
  return () => getComputedStyle(document.body).getPropertyValue(name);
}

function axis(unit: string): uPlot.Axis {
  return {
    stroke: themed('--axis'),
    font: `${FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: themed('--grid'), width: 1 },
    ticks: { show: false },
    gap: 3,
    values: (_, ticks) => ticks.map((tick) => withPrefix(tick, unit, 10)),
  };
}

/** Moves in steps, so that the axis of a live spectrum stands still. */
function decibelRange(_: uPlot, least: number | null, most: number | null): uPlot.Range.MinMax {
  const top = 20 * Math.ceil(((most ?? 0) + 1) / 20);
  return [Math.max(20 * Math.floor(((least ?? 0) - 1) / 20), top - DYNAMIC_RANGE_DB), top];
}

/** One scale for both axes, so that a circle stays one. */
function squareRange(along: 'x' | 'y'): uPlot.Range.Function {
  return ({ data, width, height }) => {
    let reach = 0;
    for (const column of data) for (const value of column) reach = Math.max(reach, Math.abs(value ?? 0));
    const pixels = { x: width - Y_AXIS_WIDTH - PADDING, y: height - X_AXIS_HEIGHT - PADDING };
    const half = (1.1 * (reach || 1) * pixels[along]) / Math.max(Math.min(pixels.x, pixels.y), 1);
    return [-half, half];
  };
}

const SCALES: Record<FigureKind, uPlot.Scales> = {
  samples: { x: { time: false } },
  spectrum: { x: { time: false }, y: { range: decibelRange } },
  constellation: { x: { time: false, range: squareRange('x') }, y: { range: squareRange('y') } },
  history: { x: { time: false } },
};

interface Listeners {
  onCursor: (index: number | undefined) => void;
  onZoom: (zoom: Zoom) => void;
}

export function optionsFor(
  { kind, x, traces }: Figure,
  { onCursor, onZoom }: Listeners,
): Omit<uPlot.Options, 'width' | 'height'> {
  const isCloud = kind === 'constellation';
  const widest = (_: uPlot, labels: string[] | null) =>
    8 + 6 * Math.max(4, ...(labels ?? []).map(({ length }) => length));
  return {
    legend: { show: false },
    padding: [PADDING, isCloud ? PADDING : 3 * PADDING, 0, 0],
    scales: SCALES[kind],
    cursor: { y: false, show: !isCloud, drag: { x: true, dist: 4, setScale: false } },
    axes: [
      {
        ...axis(x.unit),
        size: X_AXIS_HEIGHT,
        space: 56,
        ...(kind === 'samples' && { incrs: WHOLE_STEPS, values: (_, ticks) => ticks }),
      },
      { ...axis(kind === 'spectrum' ? 'dB' : ''), size: isCloud ? Y_AXIS_WIDTH : widest, space: 20 },
    ],
    series: [
      {},
      ...traces.map(({ tone }): uPlot.Series => {
        const stroke = themed(`--tone-${tone % TONES}`);
        const cloud = { paths: () => null, points: { show: true, size: 4, fill: stroke, width: 0 } };
        return { stroke, width: 1.25, points: { size: 4, fill: stroke }, ...(isCloud && cloud) };
      }),
    ],
    hooks: {
      setCursor: [({ cursor }) => onCursor(cursor.idx ?? undefined)],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          if (width > 0) onZoom({ min: plot.posToVal(left, 'x'), max: plot.posToVal(left + width, 'x') });
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
}
