// From what was read to what is drawn.
import type { Samples, SignalReading } from '../../hpi/data-requests';
import { fromBase64 } from '../base/base64';
import type { NamedSignal } from './calls';
import { spectrumOf, type WindowName } from './spectrum';
import { withPrefix } from './units';

export interface Plotted extends NamedSignal {
  id: number;
  hidden?: boolean;
}

export interface Read {
  signal: Plotted;
  reading: SignalReading;
}

export interface Points {
  xs: number[];
  ys: number[];
}

export interface Trace extends Points {
  label: string;
  /** The number of a colour. */
  tone: number;
  /** Shown beside the label while the cursor is elsewhere. */
  note?: string;
}

export type FigureKind = 'samples' | 'spectrum' | 'constellation' | 'history';

export interface Figure {
  key: string;
  kind: FigureKind;
  title: string;
  /** What the x axis counts, and its unit. */
  x: { name: string; unit: string };
  traces: Trace[];
}

export interface Look {
  samples: boolean;
  spectrum: boolean;
  constellation: boolean;
  /** Each signal gets charts of its own. */
  apart: boolean;
  window: WindowName;
  /** In hertz. */
  sampleRate?: number;
}

export const nameOf = ({ name, expression }: NamedSignal) => name ?? expression;

const laneCount = ({ channels }: Samples) => (channels === 'iq' ? 2 : channels);

function lanesOf(samples: Samples): number[][] {
  const view = new DataView(fromBase64(samples.values).buffer);
  const lanes = laneCount(samples);
  return Array.from({ length: lanes }, (_, lane) =>
    Array.from({ length: samples.count }, (_, n) => view.getFloat64(8 * (n * lanes + lane), true)),
  );
}

/** Each signal's first colour, by its id. It stays the same when another signal is hidden. */
export function tonesOf(reads: readonly Read[]): Map<number, number> {
  let next = 0;
  const tones = new Map<number, number>();
  for (const { signal, reading } of reads) {
    tones.set(signal.id, next);
    next += reading.kind === 'samples' ? laneCount(reading) : 1;
  }
  return tones;
}

function spectrumTrace(trace: Trace, imaginary: number[] | undefined, { window, sampleRate }: Look): Trace {
  const { frequencies, decibels: ys } = spectrumOf(trace.ys, imaginary, window);
  const xs = frequencies.map((frequency) => frequency * (sampleRate ?? 1));
  const peak = ys.reduce((best, level, i) => (level > ys[best] ? i : best), 0);
  const where = sampleRate ? withPrefix(xs[peak], 'Hz') : withPrefix(xs[peak], 'fs', 4);
  const level = ys[peak];
  const note =
    level === -Infinity
      ? 'silent'
      : Number.isFinite(level)
        ? `${level.toFixed(2)} dB at ${where}`
        : 'not all finite';
  return { ...trace, xs, ys, note };
}

function tracesOf(kind: FigureKind, name: string, tone: number, samples: Samples, look: Look): Trace[] {
  const isComplex = samples.channels === 'iq';
  if (kind === 'constellation' && !isComplex) return [];
  const lanes = lanesOf(samples);
  if (kind === 'constellation') return [{ label: name, tone, xs: lanes[0], ys: lanes[1] }];
  const channels = lanes.map((ys, lane) => ({
    label: isComplex ? `${name} ${'IQ'[lane]}` : lanes.length > 1 ? `${name} ch${lane}` : name,
    tone: tone + lane,
    xs: ys.map((_, n) => n),
    ys,
  }));
  if (kind === 'samples') return channels;
  if (isComplex) return [spectrumTrace({ ...channels[0], label: name }, lanes[1], look)];
  return channels.map((channel) => spectrumTrace(channel, undefined, look));
}

/** `historyOf` gives a scalar's values over time, by the id of its signal. */
export function figuresOf(
  reads: readonly Read[],
  historyOf: (id: number) => Points | undefined,
  look: Look,
): Figure[] {
  const tones = tonesOf(reads);
  const shown = reads.filter(({ signal }) => !signal.hidden);
  const kinds: Omit<Figure, 'key' | 'traces'>[] = [
    { kind: 'samples', title: 'Samples', x: { name: 'sample', unit: '' } },
    { kind: 'spectrum', title: 'Spectrum', x: { name: 'frequency', unit: look.sampleRate ? 'Hz' : 'fs' } },
    { kind: 'constellation', title: 'I/Q', x: { name: 'I', unit: '' } },
    { kind: 'history', title: 'Over time', x: { name: 'time', unit: 's' } },
  ];

  function traces(kind: FigureKind, { signal, reading }: Read): Trace[] {
    const [label, tone] = [nameOf(signal), tones.get(signal.id)!];
    if (kind !== 'history')
      return look[kind] && reading.kind === 'samples' ? tracesOf(kind, label, tone, reading, look) : [];
    const history = historyOf(signal.id);
    return history
      ? [{ label, tone, ...history, note: reading.kind === 'scalar' ? reading.value : undefined }]
      : [];
  }

  return (look.apart ? shown.map((read) => [read]) : [shown])
    .flatMap((group, i) =>
      kinds.map((figure) => ({
        ...figure,
        key: `${figure.kind} ${i}`,
        traces: group.flatMap((read) => traces(figure.kind, read)),
      })),
    )
    .filter(({ traces }) => traces.length > 0);
}
