import { IconButton } from '../base/components';
import { DSP_THREAD_ONLY } from './calls';
import { request, usePort } from './port';

export function Toolbar() {
  const { state, act } = usePort();
  const stopped = state.suspended || state.cpu === 'monitor';
  const facts = [
    state.device.toUpperCase(),
    `HPI${state.width}`,
    `${state.endian}-endian`,
    state.target ?? 'engine',
  ].join(' · ');
  return (
    <header class="toolbar">
      <span class="facts muted" title={facts}>
        {facts}
      </span>
      <IconButton
        icon={stopped ? 'debug-continue' : 'debug-pause'}
        label={stopped ? 'Resume DSP' : state.target ? 'Pause DSP in the Monitor' : 'Suspend DSP'}
        onClick={() => act(request(stopped ? 'continue' : 'pause', DSP_THREAD_ONLY))}
      />
      <IconButton
        icon="clear-all"
        label="Software Reset (HPIRST)"
        onClick={() => act(request('hpi/reset', { kind: 'software' }))}
      />
      <IconButton
        icon="zap"
        label="Hardware Reset"
        onClick={() => act(request('hpi/reset', { kind: 'hardware' }))}
      />
    </header>
  );
}
