import type { HpiRequests } from '../../hpi/requests';
import { caller } from './connection';

interface Requests extends HpiRequests {
  writeMemory: { args: { memoryReference: string; data: string }; result: unknown };
  setExpression: { args: { expression: string; value: string }; result: unknown };
}

/** Asks the adapter of the current session. */
export const request = caller<Requests>('adapter');
