import { findDevice } from '../../hpi/devices';
import { hex } from '../../hpi/numbers';
import { HPIC_FIELDS, HRDY, type BitField } from '../../hpi/registers';
import { classes } from '../base/components';
import { hint } from '../base/hints';
import { actionFor } from './bit-actions';
import { request, usePort } from './port';

const SIDES = { host: 'host', cpu: 'DSP' };

function Bit({ field }: { field: BitField }) {
  const { state, changes, act } = usePort();
  const { name, mask, meaning } = field;
  const isSet = state.hpic === null ? undefined : (state.hpic & mask) !== 0;
  const action = isSet === undefined ? undefined : actionFor(field, isSet);
  const offer = action ? `\nClick to ${action.value ? 'set' : 'clear'} it as the ${SIDES[action.side]}.` : '';
  return (
    <button
      class={classes('bit', changes.has(name) && 'changed')}
      role="checkbox"
      aria-label={name}
      aria-checked={isSet ?? 'mixed'}
      aria-disabled={!action}
      onClick={() => action && act(request('hpi/setBit', { register: 'hpic', name, ...action }))}
      {...hint(`Bit ${Math.log2(mask)}. ${meaning}${offer}`)}
    >
      <span class="digit mono">{isSet === undefined ? '?' : Number(isSet)}</span>
      <span class="name">{name}</span>
      <span class="meaning">{meaning}</span>
      <span class="side">{action && SIDES[action.side]}</span>
    </button>
  );
}

export function ControlRegister() {
  const { hpic, device } = usePort().state;
  // Where a device has no HRDY bit (H-89), its 0 must not read as "not ready".
  const hasReadyBit = findDevice(device).hrdyBit || Boolean((hpic ?? 0) & HRDY);
  return (
    <div class="hpic" role="group" aria-label="HPIC">
      <div
        class="register"
        {...hint(
          'The control register, as the host would read it. Beside each bit stands the side that can change it now.',
        )}
      >
        <b>HPIC</b> <span class="mono value">{hpic === null ? 'unknown' : hex(hpic & 0xffff, 4)}</span>
      </div>
      <div class="bits">
        {HPIC_FIELDS.filter(({ mask }) => mask !== HRDY || hasReadyBit).map((field) => (
          <Bit field={field} />
        ))}
      </div>
    </div>
  );
}
