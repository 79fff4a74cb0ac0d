// The host at the top, memory and the CPU at the bottom, and the port between them.
import type { ComponentChildren } from 'preact';
import { formatDuration, hex } from '../../hpi/numbers';
import { DSPINT, HINT } from '../../hpi/registers';
import type { CpuState, SessionState } from '../../hpi/requests';
import { classes, Icon } from '../base/components';
import { hint } from '../base/hints';
import { ControlRegister } from './control-register';
import { Fifo } from './fifo';
import { usePort } from './port';
import { Wire } from './wire';

const CPU_STATES: Record<CpuState, [text: string, meaning: string]> = {
  waiting: ['awaits boot', "The CPU is out of reset in HPI boot mode, and waits for the host's DSPINT."],
  running: ['running', 'The CPU is executing the program. The port reaches memory without stopping it.'],
  idle: ['idle', 'The CPU sleeps in IDLE until an interrupt.'],
  ended: ['ended', 'The program has exited, or stopped on a fault.'],
  suspended: [
    'suspended',
    'An emulation suspend holds the CPU. FREE and SOFT decide whether the port goes on.',
  ],
  monitor: [
    'in monitor',
    'The CPU waits in the monitor. That is not an emulation suspend, so the port keeps running.',
  ],
  unknown: ['unknown', 'The port alone cannot tell what the CPU of a board is doing.'],
};

interface BlockProps {
  name: string;
  icon: string;
  meaning: string;
  class: string;
  children?: ComponentChildren;
}

function Block({ name, icon, meaning, children, ...rest }: BlockProps) {
  return (
    <div class={classes('block', rest.class)} role="group" aria-label={name} {...hint(meaning)}>
      <Icon name={icon} />
      <b>{name}</b>
      <span class="status">{children}</span>
    </div>
  );
}

function Host() {
  const { cycles, roundTrips, time, target } = usePort().state;
  const count = (number: number, noun: string) =>
    `${number.toLocaleString('en-US')} ${noun}${number === 1 ? '' : 's'}`;
  const meaning =
    `The host starts every transfer. It has made ${count(cycles, 'cycle')} in ${count(roundTrips, 'round trip')}.\n` +
    (target
      ? 'The time is that since the link was opened.'
      : "The time is the engine's virtual clock, an estimate of a board's.");
  return (
    <Block class="host" name="Host" icon="server" meaning={meaning}>
      {count(cycles, 'cycle')} · {formatDuration(time)}
    </Block>
  );
}

function Dma() {
  const { state, changes } = usePort();
  const meaning = state.dmaHalted
    ? 'The DSP is suspended with FREE = 0 and SOFT = 1. Nothing moves between the FIFOs and memory until you resume it or set FREE.'
    : "The port's own DMA moves words between the FIFOs and memory, in bursts of four.";
  return (
    <Block
      class={classes('dma', state.dmaHalted && 'halted', changes.has('dma') && !state.dmaHalted && 'changed')}
      name="DMA"
      icon={state.dmaHalted ? 'circle-slash' : 'arrow-swap'}
      meaning={meaning}
    >
      {state.dmaHalted ? 'halted by the suspend' : state.dma}
      {state.estimated && ' (estimated)'}
    </Block>
  );
}

function Cpu() {
  const { state, changes } = usePort();
  const [text, meaning] = CPU_STATES[state.cpu];
  return (
    <Block class={classes('cpu', changes.has('cpu') && 'changed')} name="CPU" icon="chip" meaning={meaning}>
      {text}
    </Block>
  );
}

function memoryStatus({ writeWords, writeFifo, dmaHalted }: SessionState): string {
  if (dmaHalted) return 'out of reach';
  return writeFifo > 0 ? `${hex(writeWords[0].address)} is not written yet` : '';
}

function InterruptLine({ name, meaning }: { name: 'HINT' | 'DSPINT'; meaning: string }) {
  const { state, changes } = usePort();
  const isSet = state.hpic === null ? undefined : (state.hpic & { HINT, DSPINT }[name]) !== 0;
  return (
    <Wire
      direction={name === 'HINT' ? 'up' : 'down'}
      name={name}
      level={isSet === undefined ? '?' : isSet ? 'set' : 'clear'}
      tone={isSet ? 'asserted' : undefined}
      changed={changes.has(name)}
      meaning={meaning}
    />
  );
}

function HostLines() {
  const { target, held } = usePort().state;
  return (
    <div class="lines host-lines">
      <Wire
        direction="up"
        name="HRDY"
        level={held ? 'wait' : target ? '?' : 'ready'}
        tone={held && 'blocked'}
        meaning="The HRDY pin makes the host wait until the port can take or give a word. It is 0 for ready, and shows wait only during a cycle."
      />
      <InterruptLine
        name="HINT"
        meaning="The DSP's interrupt to the host. The pin is 0 while the HINT bit is set, until the host writes 1 to that bit."
      />
    </div>
  );
}

export function Diagram() {
  const { state } = usePort();
  const toneOf = (activity: string) =>
    state.dmaHalted ? 'blocked' : state.dma === activity ? 'busy' : undefined;
  return (
    <section class="diagram" aria-label="Diagram of the port">
      <Host />
      <div class="lines host-data">
        <Wire direction="down" name="write" />
        <Wire direction="up" name="read" />
      </div>
      <HostLines />
      <div class="frame" />
      <ControlRegister />
      <Fifo kind="write" />
      <Fifo kind="read" />
      <Dma />
      <div class="lines memory-data">
        <Wire direction="down" tone={toneOf('writing')} />
        <Wire direction="up" tone={toneOf('reading')} />
      </div>
      <div class="lines cpu-lines">
        <InterruptLine
          name="DSPINT"
          meaning="The host's interrupt to the CPU, which also starts the boot. Until the DSP clears the bit, further requests are lost."
        />
      </div>
      <Block
        class="memory"
        name="Memory"
        icon="database"
        meaning="The DSP's memory. A posted word is not there until the DMA has written it."
      >
        {memoryStatus(state)}
      </Block>
      <Cpu />
    </section>
  );
}
