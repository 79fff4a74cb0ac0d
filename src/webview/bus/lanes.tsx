import type { BusWaveform } from '../../hpi/bus-requests';
import { hex } from '../../hpi/numbers';
import { IDLE_PINS, type PinState } from '../../hpi/waveform';

export const LANE_HEIGHT = 17;
const [HIGH, MIDDLE, LOW] = [3.5, 8.5, 13.5];
const CHARACTER_WIDTH = 6.1;

interface Pin {
  name: string;
  key: keyof PinState;
  meaning: string;
  /** Present for a group of lines, which is drawn with its value. */
  text?: (value: number, drawn: BusWaveform) => string;
}

const PINS: Pin[] = [
  { name: 'HCS', key: 'hcs', meaning: 'Chip select, active low.' },
  {
    name: 'HDS1',
    key: 'hds1',
    meaning:
      'The strobe, active low. Its fall takes the control pins, and its rise the data. HDS2 and HAS stay high.',
  },
  {
    name: 'HCNTL',
    key: 'hcntl',
    meaning: 'Selects the register.',
    text: (value) => value.toString(2).padStart(2, '0'),
  },
  { name: 'HR/W', key: 'hrw', meaning: 'High for a read, low for a write.' },
  { name: 'HHWIL', key: 'hhwil', meaning: 'Low for the first halfword, high for the second.' },
  {
    name: 'HD',
    key: 'hd',
    meaning: 'The data lines. A line in the middle means that nobody drives them.',
    text: (value, { width }) => hex(value, width / 4).slice(2),
  },
  {
    name: 'HRDY',
    key: 'hrdy',
    meaning: 'High makes the host wait. The HRDY bit in HPIC has the opposite sense.',
  },
];

export function pinsOf({ width }: BusWaveform): Pin[] {
  return PINS.filter(({ key }) => key !== 'hhwil' || width === 16);
}

export function fits(text: string, pixels: number): boolean {
  return text.length * CHARACTER_WIDTH + 2 < pixels;
}

interface Stretch {
  left: number;
  right: number;
  value: number | null;
}

interface LaneProps {
  pin: Pin;
  drawn: BusWaveform;
  xOf: (time: number) => number;
  width: number;
}

/** The pin's levels from the left edge to the right, in pixels. */
function stretchesOf({ pin: { key }, drawn, xOf, width }: LaneProps): Stretch[] {
  // These keep their level between cycles, so what they did before the first is not known.
  const isHeld = key === 'hcntl' || key === 'hrw' || key === 'hhwil';
  const stretches: Stretch[] = isHeld ? [] : [{ left: -Infinity, right: Infinity, value: IDLE_PINS[key] }];
  for (const { time, pins } of drawn.changes) {
    const [value, last] = [pins[key], stretches.at(-1)];
    if (value === undefined || value === last?.value) continue;
    if (last) last.right = xOf(time);
    stretches.push({ left: xOf(time), right: Infinity, value });
  }
  return stretches
    .filter(({ left, right }) => right > 0 && left < width)
    .map(({ left, right, value }) => ({
      left: Math.max(left, -4),
      right: Math.min(right, width + 4),
      value,
    }));
}

function outline({ left, right, value }: Stretch): string {
  if (value === null) return `M${left} ${MIDDLE}H${right}`;
  const slope = Math.min(2, (right - left) / 2);
  return `M${left} ${MIDDLE}L${left + slope} ${HIGH - 1}H${right - slope}L${right} ${MIDDLE}L${right - slope} ${LOW + 1}H${left + slope}Z`;
}

function Label({ text, over: { left, right } }: { text: string; over: Stretch }) {
  return fits(text, right - left) ? (
    <text x={(left + right) / 2} y={LOW - 1.5}>
      {text}
    </text>
  ) : null;
}

export function Lane(props: LaneProps) {
  const { key, text } = props.pin;
  const stretches = stretchesOf(props);
  if (text) {
    return (
      <>
        <path class="lines" d={stretches.map(outline).join('')} />
        {stretches.map(
          (one) => one.value !== null && <Label text={text(one.value, props.drawn)} over={one} />,
        )}
      </>
    );
  }
  const steps = stretches.map(
    ({ left, right, value }, i) => `${i === 0 ? 'M' : 'L'}${left} ${value ? HIGH : LOW}H${right}`,
  );
  const waits = key === 'hrdy' ? stretches.filter(({ value }) => value) : [];
  return (
    <>
      {waits.map((wait) => (
        <g class="waiting">
          <rect x={wait.left} y={HIGH} width={wait.right - wait.left} height={LOW - HIGH} />
          <Label text="wait" over={wait} />
        </g>
      ))}
      <path class="level" d={steps.join('')} />
    </>
  );
}
