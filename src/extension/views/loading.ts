// Pages load one at a time. In an editor in a browser each new page replaces the service worker that all of them
// share, and one that is loading at that moment can stay blank for good.
import { setTimeout } from 'node:timers/promises';
import { Turns } from '../../hpi/turns';

/** A page that takes longer holds up the others no more. */
const PATIENCE_MS = 10_000;

const turns = new Turns();
const loads = new Set<Load>();

/** The time from a page's opening until it first speaks. */
export class Load {
  end!: () => void;
  readonly ended: Promise<void>;

  constructor() {
    loads.add(this);
    this.ended = Promise.race([new Promise<void>((end) => (this.end = end)), setTimeout(PATIENCE_MS)]);
    void this.ended.then(() => loads.delete(this));
  }

  get isUnderWay(): boolean {
    return loads.has(this);
  }
}

/** Opens a page once no other is loading. */
export function inTurn(open: () => Promise<void>): Promise<void> {
  return turns.take(async () => {
    await Promise.all([...loads].map(({ ended }) => ended));
    await open();
  });
}
