import { addressOf } from '../../hpi/device';
import { hex } from '../../hpi/numbers';
import type { FifoWord } from '../../hpi/port-state';
import { DUALHPIA, FIFO_WORDS } from '../../hpi/registers';
import { classes } from '../base/components';
import { hint } from '../base/hints';
import { wordName } from './changes';
import { call, usePort } from './port';
import { Wire } from './wire';

type Kind = 'write' | 'read';

const TEXTS = {
  write: {
    title: 'Write FIFO',
    meaning:
      'Words that the host has posted wait here. They go to memory four at a time, after a time-out, or when a flush is triggered.',
    register: 'hpiaw',
    use: "Where the host's next word will be written.",
  },
  read: {
    title: 'Read FIFO',
    meaning: 'Words that the DMA has fetched ahead of the host. They do not follow later changes to memory.',
    register: 'hpiar',
    use: "Where the host's next word will be read.",
  },
} as const;

const digits = (value: number) => hex(value).slice(2);

function AddressRegister({ kind }: { kind: Kind }) {
  const { state, changes, act } = usePort();
  const { register, use } = TEXTS[kind];
  const value = state[register];
  const address = value === null ? undefined : hex(addressOf(state, value));
  const where = address
    ? `It counts ${state.hpiaUnit}s, and points at byte address ${address}.\nClick to view that memory.`
    : 'Its value has not been seen yet.';
  const isShared = state.hpic !== null && !(state.hpic & DUALHPIA);
  const shared = isShared ? ' While DUALHPIA is 0, HPIAR and HPIAW move together.' : '';
  return (
    <button
      class={classes('register', register, changes.has(register) && 'changed')}
      aria-disabled={!address}
      onClick={() => address && act(call('viewMemory', { address }))}
      {...hint(`${use}${shared} ${where}`)}
    >
      <b>{register.toUpperCase()}</b>{' '}
      <span class="mono value">{value === null ? 'unknown' : hex(value)}</span>
    </button>
  );
}

function Slot({ kind, word }: { kind: Kind; word?: FifoWord }) {
  const { changes } = usePort();
  if (!word) return <li class="slot" aria-hidden="true" />;
  return (
    <li class={classes('slot full mono', changes.has(wordName(kind, word)) && 'changed')}>
      <span class="address">{digits(word.address)}</span>{' '}
      <span class="word">{word.value === null ? '????????' : digits(word.value)}</span>
    </li>
  );
}

/** The oldest word is drawn at the end by which it will leave. */
export function Fifo({ kind }: { kind: Kind }) {
  const { state, changes } = usePort();
  const { title, meaning } = TEXTS[kind];
  const words = state[`${kind}Words`];
  const estimate = state.estimated
    ? '\nA board does not show its FIFOs: this is estimated from the cycles sent.'
    : '';
  return (
    <div class={classes('fifo', kind, state.estimated && 'estimated')} role="group" aria-label={title}>
      <AddressRegister kind={kind} />
      <div class="queue" {...hint(`${meaning}\nEach slot shows a byte address, then its word.${estimate}`)}>
        <div class="heading">
          <b>{title}</b>
          <span class={classes('count', changes.has(`${kind}Fifo`) && 'changed')}>
            {state.estimated && '≈ '}
            {words.length}/{FIFO_WORDS}
          </span>
        </div>
        <ol>
          {Array.from({ length: FIFO_WORDS }, (_, index) => (
            <Slot kind={kind} word={words[index]} />
          ))}
        </ol>
      </div>
      <Wire direction={kind === 'write' ? 'down' : 'up'} tone={state.dmaHalted ? 'blocked' : undefined} />
    </div>
  );
}
