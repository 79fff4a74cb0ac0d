import { describeError, InputError } from '../../hpi/errors';
import type { Session } from '../session';
import { Board } from './board';

const RECONNECT_HINT = 'The next look at the board tries to reconnect, as does the command "HPI: Reconnect".';

/** Keeps a session in step with its board's link. It does nothing on the engine. */
export function followLink(session: Session): void {
  const { target, events } = session;
  if (!(target instanceof Board)) return;
  const tell = (text: string) => {
    events.emit('message', text);
    events.emit('accessChanged');
    events.emit('portChanged');
  };
  target.events.on('lost', (error) => {
    // Nothing that was shown of the stopped CPU can be vouched for now.
    if (session.dsp.stop?.reason !== 'entry') session.dsp.released();
    tell(`${error.message} ${RECONNECT_HINT}`);
  });
  target.events.on('back', () => {
    tell('The link is back. The board may have been reset meanwhile.');
    void showIfParked(session);
  });
}

export async function reconnect({ target }: Session): Promise<void> {
  if (!(target instanceof Board)) throw new InputError('This session runs on the engine, which has no link.');
  await target.reconnect();
}

/** Reports a stop if the CPU turns out to be parked in the monitor already. */
export async function showIfParked(session: Session): Promise<void> {
  const { target } = session;
  if (!(target instanceof Board)) return;
  try {
    await target.control.findParked();
    if (target.control.state === 'monitor') await session.dsp.pause();
  } catch (error) {
    session.note(describeError(error));
  }
}
