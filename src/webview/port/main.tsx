import { useMemo, useState } from 'preact/hooks';
import { describeHold } from '../../hpi/bus';
import { describeError } from '../../hpi/errors';
import { CHANGED_EVENT } from '../../hpi/requests';
import { Banner, classes, NoSession } from '../base/components';
import { surroundings } from '../base/connection';
import { Hints } from '../base/hints';
import { usePoll, useSurroundings } from '../base/hooks';
import { MEMORY_CHANGED } from '../base/messages';
import { mount } from '../base/mount';
import { ChangeTracker } from './changes';
import { Diagram } from './diagram';
import { Emulation } from './emulation';
import { PortContext, request } from './port';
import './port.css';
import { Toolbar } from './toolbar';

const INTERVAL_MS = 500;

function LivePort() {
  const tracker = useMemo(() => new ChangeTracker(), []);
  const [refusal, setRefusal] = useState<string>();

  async function load() {
    const state = await request('hpi/state');
    return { state, changes: tracker.see(state, surroundings.session!) };
  }
  const { value, error, refresh } = usePoll(load, [], {
    intervalMs: INTERVAL_MS,
    on: [CHANGED_EVENT, MEMORY_CHANGED],
  });

  function act(action: Promise<unknown>) {
    setRefusal(undefined);
    void action.catch((failure) => setRefusal(describeError(failure))).then(refresh);
  }

  if (!value) return error ? <Banner kind="error">{error}</Banner> : null;
  const { held } = value.state;
  return (
    <PortContext.Provider value={{ ...value, act }}>
      <Toolbar />
      {error && <Banner kind="error">{error} The diagram shows the last state that was seen.</Banner>}
      {refusal && !error && (
        <Banner kind="error" onClose={() => setRefusal(undefined)}>
          {refusal}
        </Banner>
      )}
      {held && <Banner kind="warning">The host is waiting. {describeHold(held)}</Banner>}
      <main class={classes(error && 'stale')}>
        <Diagram />
        <Emulation />
      </main>
      <Hints />
    </PortContext.Provider>
  );
}

function PortView() {
  const { session } = useSurroundings();
  if (session) return <LivePort key={session.key} />;
  return (
    <NoSession icon="circuit-board">
      The port's registers, FIFOs and interrupt lines appear here during a debug session.
    </NoSession>
  );
}

mount(PortView);
