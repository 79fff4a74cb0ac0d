import type { Place } from '../../hpi/data-requests';

export interface MemoryCalls {
  /** As `hpi/locate`, in the frame that the editor has selected. */
  locate: { args: string; result: Place };
  copy: { args: string; result: void };
}

/** Its body is an expression. */
export const GO_TO_EVENT = 'goTo';
export const COPY_EVENT = 'copy';
