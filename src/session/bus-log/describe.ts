import type { BusRow } from '../../hpi/bus-requests';
import { describeBits, HPIC_FIELDS } from '../../hpi/registers';
import type { ProgramNames } from '../../symbols/program-names';
import { timeOf, type CycleLog, type Entry } from './cycle-log';

export function decode(log: CycleLog, { access, half }: Entry, cycle: number): string | undefined {
  if (access === 'hpic') return describeBits(log.wordOf(cycle), HPIC_FIELDS);
  return access === 'hpia' && !half ? `${log.device.hpiaUnit} address` : undefined;
}

export function describeCycle(log: CycleLog, entry: Entry, cycle: number, names: ProgramNames): BusRow {
  const { by, access, write, half, aside, wait, line, findings } = entry;
  const address = log.addressOf(entry, cycle);
  return {
    ...{ cycle, lastCycle: cycle, count: 1, by, access, write, half, aside, wait, line, findings, address },
    time: timeOf(entry, cycle),
    data: [log.wordOf(cycle)],
    decoded: decode(log, entry, cycle),
    symbol: address === undefined ? undefined : names.describeAddress(address),
    foundAt: findings && entry.first,
  };
}
