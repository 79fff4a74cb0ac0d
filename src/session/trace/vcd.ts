import type { Width } from '../../hpi/bus';
import type { Device } from '../../hpi/device';
import { IDLE_PINS, Waveform, type PinState } from '../../hpi/waveform';
import type { TracedCycle, TraceFormat } from './trace-format';

type Pin = keyof PinState;

const PINS = Object.keys(IDLE_PINS) as Pin[];

/** A Value Change Dump (IEEE 1364) of the pins. */
export class Vcd implements TraceFormat {
  readonly header: string;

  private readonly waveform: Waveform;
  private readonly levels: Record<Pin, number | null> = { ...IDLE_PINS };
  private time = 0;

  constructor(
    device: Device,
    private readonly width: Width,
  ) {
    this.waveform = new Waveform(device, width);
    const declarations = PINS.map((pin) => {
      const bits = this.bitsOf(pin);
      return `$var wire ${bits} ${codeOf(pin)} ${pin.toUpperCase()}${bits > 1 ? ` [${bits - 1}:0]` : ''} $end`;
    });
    this.header = [
      `$comment HPI${width} on a ${device.name}. Pin times are estimates. $end`,
      '$timescale 1ns $end',
      '$scope module hpi $end',
      ...declarations,
      '$upscope $end',
      '$enddefinitions $end',
      '#0',
      '$dumpvars',
      `${PINS.map((pin) => this.valueOf(pin)).join('')}$end\n`,
    ].join('\n');
  }

  cycle(cycle: TracedCycle): string {
    let text = '';
    for (const { time, pins } of this.waveform.changesOf(cycle)) {
      for (const pin of Object.keys(pins) as Pin[]) {
        const level = pins[pin] ?? null;
        if (level === this.levels[pin]) continue;
        this.levels[pin] = level;
        if (time > this.time) text += `#${(this.time = time)}\n`;
        text += this.valueOf(pin);
      }
    }
    return text;
  }

  private bitsOf(pin: Pin): number {
    return pin === 'hd' ? this.width : pin === 'hcntl' ? 2 : 1;
  }

  private valueOf(pin: Pin): string {
    const digits = this.levels[pin]?.toString(2) ?? 'z';
    return this.bitsOf(pin) > 1 ? `b${digits} ${codeOf(pin)}\n` : `${digits}${codeOf(pin)}\n`;
  }
}

function codeOf(pin: Pin): string {
  return String.fromCharCode('A'.charCodeAt(0) + PINS.indexOf(pin));
}
