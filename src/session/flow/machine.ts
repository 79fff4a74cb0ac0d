import type { Machine } from '../../flow/machine';
import type { HostDriver } from '../../host/host-driver';
import type { DspStop } from '../dsp-thread';
import type { Session } from '../session';

/** The editor stays on the flow's line, since it is the flow that the user is following. */
export const SUSPENDED_BY_FLOW: DspStop & { preserveFocusHint: boolean } = {
  reason: 'pause',
  description: 'Suspended by the flow',
  preserveFocusHint: true,
};

/** The session as flow statements see it. */
export function machineOf(session: Session, driver: HostDriver, signal: AbortSignal): Machine {
  const { target, programs, events, dsp } = session;
  return {
    driver,
    emulator: target.emulator,
    programs,
    signal,
    print: (line) => events.emit('output', `${line}\n`, 'stdout'),
    loaded: (image) => session.useImage(image),
    wasReset: () => dsp.released(),
    setSuspended: (suspended) => (suspended ? dsp.pause(SUSPENDED_BY_FLOW) : dsp.resume()),
  };
}
