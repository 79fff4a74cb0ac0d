import type { FifoWord } from '../../hpi/port-state';
import { HPIC_FIELDS, PWREMU_FIELDS } from '../../hpi/registers';
import type { SessionState } from '../../hpi/requests';

/** The names of the diagram's parts that changed: registers, bits, `readFifo`, `dma`, `cpu`, and `wordName`s. */
export type Changes = ReadonlySet<string>;

export function wordName(fifo: 'read' | 'write', { address, value }: FifoWord): string {
  return `${fifo} ${address} ${value}`;
}

function partsOf(state: SessionState): Map<string, unknown> {
  const { hpiar, hpiaw, readFifo, writeFifo, dma, cpu } = state;
  const parts = new Map<string, unknown>(Object.entries({ hpiar, hpiaw, readFifo, writeFifo, dma, cpu }));
  for (const { name, mask } of HPIC_FIELDS) parts.set(name, state.hpic === null ? null : state.hpic & mask);
  for (const { name, mask } of PWREMU_FIELDS)
    parts.set(name, state.pwremu === null ? null : state.pwremu & mask);
  for (const word of state.readWords) parts.set(wordName('read', word), true);
  for (const word of state.writeWords) parts.set(wordName('write', word), true);
  return parts;
}

function compare(before: SessionState | undefined, after: SessionState): Changes {
  if (!before) return new Set();
  const old = partsOf(before);
  return new Set(
    [...partsOf(after)].filter(([name, value]) => old.get(name) !== value).map(([name]) => name),
  );
}

/**
 * Works out what should stand out. At a stop that is all that differs from the stop before, whatever was seen on
 * the way. Otherwise it is the latest change.
 */
export class ChangeTracker {
  private last?: SessionState;
  private lastStop?: { state: SessionState; stops: number };
  private changes: Changes = new Set();

  see(state: SessionState, { paused, stops }: { paused: boolean; stops: number }): Changes {
    const latest = compare(this.last, state);
    if (paused && stops !== this.lastStop?.stops) this.changes = compare(this.lastStop?.state, state);
    else if (latest.size > 0 || !paused) this.changes = latest;
    this.last = state;
    if (paused) this.lastStop = { state, stops };
    return this.changes;
  }
}
