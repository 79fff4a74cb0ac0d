import type { Width } from '../../hpi/bus';
import type { BusWaveform } from '../../hpi/bus-requests';
import { Waveform } from '../../hpi/waveform';
import { timeOf, type CycleLog } from './cycle-log';

const MOST_DRAWN = 256;

/** The pins during the cycles `from` up to `to`. The second port is drawn only where the range has nothing else. */
export function drawCycles(log: CycleLog, width: Width, from: number, to: number): BusWaveform {
  const all = log.slices(from, to);
  const aside = all.length > 0 && all.every(({ entry }) => entry.aside);
  const waveform = new Waveform(log.device, width);
  const drawn: BusWaveform = { width, cycles: [], changes: [], cutShort: false, aside };

  for (const { entry, from, to } of all.filter(({ entry }) => aside || !entry.aside)) {
    const label = `${entry.write ? 'write' : 'read'} ${entry.access.toUpperCase()}`;
    for (let cycle = from; cycle < to; cycle++) {
      if (drawn.cycles.length === MOST_DRAWN) return { ...drawn, cutShort: true };
      const time = aside ? (drawn.cycles.at(-1)?.end ?? 0) : timeOf(entry, cycle);
      drawn.cycles.push({ cycle, time, end: time + entry.period, label });
      drawn.changes.push(...waveform.changesOf({ ...entry, time, data: log.wordOf(cycle) }));
    }
  }
  return drawn;
}
