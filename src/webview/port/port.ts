import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { HpiRequests, SessionState } from '../../hpi/requests';
import { caller } from '../base/connection';
import type { PortCalls } from './calls';
import type { Changes } from './changes';

type RunControl = { args: { threadId: number; singleThread: boolean }; result: unknown };

export const request = caller<HpiRequests & { pause: RunControl; continue: RunControl }>('adapter');
export const call = caller<PortCalls>('extension');

/** What every part of the diagram draws from. */
export interface Port {
  state: SessionState;
  changes: Changes;
  /** Shows the failure of something that the user asked for, or else its effect. */
  act: (action: Promise<unknown>) => void;
}

export const PortContext = createContext<Port | undefined>(undefined);

export function usePort(): Port {
  return useContext(PortContext)!;
}
