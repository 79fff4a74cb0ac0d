import { MOST_SAMPLES, NUMBER_TYPES, type NumberTypeName, type SignalReading } from '../../hpi/data-requests';
import { hex, plural } from '../../hpi/numbers';
import { classes, Icon, IconButton } from '../base/components';
import { menu } from '../base/menu';
import { Select } from '../base/select';
import { nameOf, type Plotted } from './figures';
import { toneColour } from './options';

const TYPES = { auto: 'Declared type', ...NUMBER_TYPES };
// An object would put keys that are plain numbers first.
const LAYOUTS: Record<string, string> = {
  auto: 'Declared channels',
  iq: 'I/Q pairs',
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 16].map((count) => [`×${count}`, plural(count, 'channel')])),
};

function describe(reading: SignalReading | undefined): string {
  if (!reading || reading.kind === 'error') return reading?.error ?? '';
  if (reading.kind === 'scalar') return 'One value, plotted over time';
  const { count, channels, type, address } = reading;
  const lanes = channels === 'iq' ? 'I/Q pairs of' : channels > 1 ? `× ${channels} channels of` : '×';
  return `${count} ${lanes} ${type} at ${hex(address)}`;
}

interface SignalProps {
  signal: Plotted;
  reading?: SignalReading;
  onChange: (signal: Plotted) => void;
}

interface ChipProps extends SignalProps {
  tone: number;
  editing: boolean;
  onEdit: () => void;
  onRemove: () => void;
}

export function Chip({ signal, reading, tone, editing, onChange, onEdit, onRemove }: ChipProps) {
  const name = nameOf(signal);
  return (
    <span
      class={classes('chip', signal.hidden && 'hidden')}
      {...menu({ hpiAddress: reading?.kind === 'samples' ? hex(reading.address) : undefined })}
    >
      <button
        class="name"
        aria-pressed={!signal.hidden}
        title={`${describe(reading)}\nClick to ${signal.hidden ? 'show' : 'hide'}.`}
        onClick={() => onChange({ ...signal, hidden: !signal.hidden })}
      >
        {reading?.kind === 'error' ? (
          <Icon name="error" />
        ) : (
          <i class="swatch" style={{ background: toneColour(tone) }} />
        )}
        <span>{name}</span>
      </button>
      <IconButton icon="settings-gear" label={`Configure ${name}`} pressed={editing} onClick={onEdit} />
      <IconButton icon="close" label={`Remove ${name}`} onClick={onRemove} />
    </span>
  );
}

/** Says how to read a signal's bytes, where its C type does not, or is not what the user wants. */
export function SignalForm({ signal, reading, onChange, onClose }: SignalProps & { onClose: () => void }) {
  const { expression, type, count, channels } = signal;
  return (
    <div
      class="toolbar form"
      role="group"
      aria-label={`Settings of ${nameOf(signal)}`}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      <input
        class="expression mono"
        aria-label="Expression"
        spellcheck={false}
        defaultValue={expression}
        onChange={({ currentTarget: { value } }) =>
          value.trim() && onChange({ ...signal, name: undefined, expression: value.trim() })
        }
      />
      <Select<NumberTypeName | 'auto'>
        label="Type"
        value={type ?? 'auto'}
        options={TYPES}
        onChange={(next) => onChange({ ...signal, type: next === 'auto' ? undefined : next })}
      />
      <Select
        label="Channels"
        value={typeof channels === 'number' ? `×${channels}` : (channels ?? 'auto')}
        options={LAYOUTS}
        onChange={(next) =>
          onChange({
            ...signal,
            channels: next === 'auto' ? undefined : next === 'iq' ? next : Number(next.slice(1)),
          })
        }
      />
      <input
        class="short"
        type="number"
        min={1}
        max={MOST_SAMPLES}
        aria-label="Samples"
        title="Samples in each channel"
        placeholder="Samples"
        defaultValue={count}
        onChange={({ currentTarget: input }) =>
          input.reportValidity() && onChange({ ...signal, count: input.valueAsNumber || undefined })
        }
      />
      <IconButton icon="check" label="Done" onClick={onClose} />
      {reading?.kind !== 'error' && <span class="muted">{describe(reading)}</span>}
    </div>
  );
}
