import { followLink, reconnect } from '../session/board/follow';
import type { Adapter } from './adapter';

declare module '../hpi/requests' {
  interface HpiRequests {
    'hpi/reconnect': { args: void; result: void };
  }
}

/** What only a session on a board has: a link that can be lost. */
export function addBoardRequests(adapter: Adapter): void {
  adapter.onSession((session) => session.events.on('connected', () => followLink(session)));
  adapter.handleCustom('hpi/reconnect', () => reconnect(adapter.session));
}
