import { IconButton } from '../base/components';
import { Select } from '../base/select';
import type { Look } from './figures';
import { WINDOWS } from './spectrum';
import { parseRate, withPrefix } from './units';

interface LookProps {
  look: Look;
  hasPairs: boolean;
  onChange: (look: Look) => void;
}

/** Chooses the charts that arrays get. */
export function LookControls({ look, hasPairs, onChange }: LookProps) {
  const toggle = (kind: 'samples' | 'spectrum' | 'constellation', text: string) => (
    <button
      class="toggle"
      aria-pressed={look[kind]}
      onClick={() => onChange({ ...look, [kind]: !look[kind] })}
    >
      {text}
    </button>
  );

  function setRate(input: HTMLInputElement) {
    const sampleRate = parseRate(input.value);
    input.setCustomValidity(
      sampleRate || !input.value.trim() ? '' : 'Give a rate such as 48000, 44.1k or 30.72 MHz.',
    );
    if (input.reportValidity()) onChange({ ...look, sampleRate });
  }

  return (
    <>
      {toggle('samples', 'Samples')}
      {hasPairs && toggle('constellation', 'I/Q')}
      {toggle('spectrum', 'Spectrum')}
      {look.spectrum && (
        <>
          <Select
            label="Window"
            value={look.window}
            options={WINDOWS}
            onChange={(window) => onChange({ ...look, window })}
          />
          <input
            class="short"
            aria-label="Sample rate"
            title="The sample rate. Without one, frequencies are fractions of it (fs)."
            placeholder="Sample rate"
            defaultValue={look.sampleRate ? withPrefix(look.sampleRate, 'Hz', 12) : ''}
            onChange={(event) => setRate(event.currentTarget)}
          />
        </>
      )}
      <IconButton
        icon="split-horizontal"
        label="Separate Charts for Each Signal"
        pressed={look.apart}
        onClick={() => onChange({ ...look, apart: !look.apart })}
      />
    </>
  );
}
