import type { BusRow } from '../../hpi/bus-requests';
import { formatDuration, hex } from '../../hpi/numbers';

export function grouped(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

export function duration(nanoseconds: number): string {
  return formatDuration(nanoseconds).replace('us', 'µs');
}

export function accessText({ write, access, half }: BusRow): string {
  return `${write ? 'write' : 'read'} ${access.toUpperCase()}${half ? `.${half}` : ''}`;
}

export function dataText({ access, half, data, count }: BusRow): string {
  if (access === 'hpic') return hex(data[0], 4);
  return data.map((word) => hex(word, half ? 4 : 8)).join(' ') + (count > data.length ? ' …' : '');
}

export function findingsText({ findings = [], foundAt, cycle }: BusRow): string {
  const where = foundAt === cycle ? '' : `, as in cycle ${foundAt}`;
  return findings.map(({ code, cause, fix }) => `${code}${where}: ${cause} ${fix}`).join('\n');
}

export function rowText(row: BusRow): string {
  const { cycle, time, by, count, decoded, address, symbol } = row;
  const place = address === undefined ? undefined : hex(address);
  const parts = [String(cycle), `${time} ns`, by, accessText(row), count > 1 && `×${count}`];
  return [...parts, dataText(row), decoded, place, symbol].filter(Boolean).join('  ');
}
