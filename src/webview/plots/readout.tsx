import type { Figure } from './figures';
import { toneColour } from './options';
import { withPrefix } from './units';

interface ReadoutProps {
  figure: Figure;
  x: number;
  /** One for each trace, where it has a point at `x`. */
  ys: (number | undefined)[];
  /** The side of the chart that the cursor is not on. */
  side: 'left' | 'right';
}

/** The values under the cursor. */
export function Readout({ figure, x, ys, side }: ReadoutProps) {
  const { kind, traces } = figure;
  const textOf = (y: number) => (kind === 'spectrum' ? `${y.toFixed(2)} dB` : Number(y.toPrecision(10)));
  return (
    <div class={`hint readout ${side}`} role="status">
      <b>{kind === 'samples' ? `Sample ${x}` : withPrefix(x, figure.x.unit)}</b>
      {traces.map(
        ({ label, tone }, i) =>
          ys[i] !== undefined && (
            <div>
              <i class="swatch" style={{ background: toneColour(tone) }} />
              {label} {textOf(ys[i])}
            </div>
          ),
      )}
    </div>
  );
}
