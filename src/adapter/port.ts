import { CHANGED_EVENT } from '../hpi/requests';
import { choice, flag, optional, text } from '../session/setting-values';
import type { Adapter } from './adapter';
import { throttle } from './throttle';

const MILLISECONDS_BETWEEN_EVENTS = 50;

/** The custom requests that read and change the port. */
export function addPortRequests(adapter: Adapter): void {
  adapter.handleCustom('hpi/state', () => adapter.session.port.state());
  adapter.handleCustom('hpi/setEmulation', (args) =>
    adapter.session.port.setEmulation({
      free: optional(args, 'free', flag),
      soft: optional(args, 'soft', flag),
    }),
  );
  adapter.handleCustom('hpi/setBit', ({ register, name, side, value }) =>
    adapter.session.port.setBit({
      register: choice(['hpic', 'pwremu'] as const)(register, '"register"'),
      name: text(name, '"name"'),
      side: optional({ side }, 'side', choice(['host', 'cpu'] as const)),
      value: flag(value, '"value"'),
    }),
  );
  adapter.handleCustom('hpi/reset', ({ kind }) => {
    const { session } = adapter;
    const hardware = choice(['hardware', 'software'])(kind, '"kind"') === 'hardware';
    return hardware ? session.hardwareReset() : session.port.softwareReset();
  });

  const changed = throttle(() => adapter.send(CHANGED_EVENT), MILLISECONDS_BETWEEN_EVENTS);
  adapter.onSession(({ events }) => {
    events.on('portChanged', changed);
    events.on('cycles', ({ by, write, access }) => {
      // On a board `hpi/state` itself reads HPIC and HPIA, and must not ask for another round.
      if (by === 'flow' || write || access.startsWith('hpid')) changed();
    });
  });
}
