// FREE and SOFT: what an emulation suspend does to the port.
import {
  describeEmulation,
  FREE,
  haltsDmaOnSuspend,
  PWREMU_FIELDS,
  SOFT,
  type BitField,
} from '../../hpi/registers';
import type { SessionState } from '../../hpi/requests';
import { classes } from '../base/components';
import { hint } from '../base/hints';
import { request, usePort } from './port';

const SETTINGS = [0, SOFT, FREE, FREE | SOFT];

function sentence({ pwremu, suspended, cpu, target }: SessionState): string {
  if (cpu === 'monitor') {
    return 'The DSP is stopped in the monitor. That is not an emulation suspend, so the port keeps running whatever FREE and SOFT are.';
  }
  if (pwremu === null)
    return 'FREE and SOFT are unknown, as only the DSP reaches them. Pause it to read them through the monitor.';
  const caveat = target ? ' They were read at the last pause, and the program may have changed them.' : '';
  return describeEmulation(pwremu, suspended) + caveat;
}

function Toggle({ field: { name, mask, meaning } }: { field: BitField }) {
  const { state, changes, act } = usePort();
  const isSet = state.pwremu === null ? undefined : (state.pwremu & mask) !== 0;
  return (
    <button
      class={classes('toggle', changes.has(name) && 'changed')}
      role="switch"
      aria-checked={isSet ?? false}
      disabled={isSet === undefined}
      onClick={() => act(request('hpi/setBit', { register: 'pwremu', name, value: !isSet }))}
      {...hint(`${meaning}\nIt is a bit of PWREMU_MGMT, which only the DSP writes.`)}
    >
      <span class="track" />
      {name}
      {isSet === undefined && ' ?'}
    </button>
  );
}

function Setting({ bits }: { bits: number }) {
  const { state, act } = usePort();
  const [free, soft] = [(bits & FREE) !== 0, (bits & SOFT) !== 0];
  const halts = haltsDmaOnSuspend(bits);
  return (
    <button
      class={classes('setting', halts && 'halts')}
      aria-pressed={state.pwremu !== null && (state.pwremu & (FREE | SOFT)) === bits}
      disabled={state.pwremu === null}
      onClick={() => act(request('hpi/setEmulation', { free, soft }))}
    >
      <span class="pair">
        FREE {Number(free)} · SOFT {Number(soft)}
      </span>{' '}
      <span class="effect">{halts ? 'DMA halts' : 'port runs'}</span>
    </button>
  );
}

export function Emulation() {
  const { state } = usePort();
  return (
    <section class="emulation" aria-label="During a suspend">
      <div class="heading">
        <b>During a suspend</b>
        {PWREMU_FIELDS.map((field) => (
          <Toggle field={field} />
        ))}
      </div>
      <div class="settings">
        {SETTINGS.map((bits) => (
          <Setting bits={bits} />
        ))}
      </div>
      <p class={classes(state.dmaHalted ? 'halted' : 'muted')} role="status">
        {sentence(state)}
      </p>
    </section>
  );
}
