import type { BusFilter, BusRowsArguments } from '../hpi/bus-requests';
import { InputError } from '../hpi/errors';
import { parseNumber } from '../hpi/numbers';
import { CycleLog } from '../session/bus-log/cycle-log';
import { drawCycles } from '../session/bus-log/draw';
import { exportLog } from '../session/bus-log/export';
import { Listing } from '../session/bus-log/listing';
import type { Session } from '../session/session';
import { choice, flag, isRecord, optional, text, type RawSettings } from '../session/setting-values';
import type { Adapter } from './adapter';

const DEFAULT_MARGIN = 100;
const MOST_MARGIN = 1000;

const count = (value: unknown, what: string) => parseNumber(value, what, Number.MAX_SAFE_INTEGER);

function record(value: unknown, what: string): RawSettings {
  if (isRecord(value)) return value;
  throw new InputError(`${what} must be an object, not ${JSON.stringify(value)}.`);
}

function parseFilter(args: RawSettings): BusFilter {
  const filter = optional(args, 'filter', record) ?? {};
  return {
    by: optional(filter, 'by', choice(['flow', 'debugger'] as const)),
    findingsOnly: optional(filter, 'findingsOnly', flag),
    text: filter.text === '' ? undefined : optional(filter, 'text', text),
  };
}

function parseAround(value: unknown, what: string): BusRowsArguments['around'] {
  const { row, cycle } = record(value, what);
  return cycle === undefined ? { row: count(row, '"row"') } : { cycle: count(cycle, '"cycle"') };
}

/** The custom requests behind the Bus view. None of them costs a cycle. */
export function addBusRequests(adapter: Adapter): void {
  const logs = new WeakMap<Session, CycleLog>();
  const currentLog = () => logs.get(adapter.session)!;
  // Scrolling asks for the same listing again and again.
  let last: { key: string; listing: Listing } | undefined;

  adapter.onSession((session) => {
    const log = new CycleLog(session.settings.device);
    logs.set(session, log);
    session.events
      .on('finding', (finding) => log.addFinding(finding))
      .on('cycles', (cycles) => log.add(cycles, cycles.by === 'flow' ? session.flowLine : undefined))
      .on('programChanged', () => (last = undefined))
      .on('closed', () => (last = undefined));
  });

  adapter.handleCustom('hpi/busRows', ({ ...args }) => {
    const log = currentLog();
    const shape = {
      filter: parseFilter(args),
      fold: optional(args, 'fold', flag),
      toggled: [args.toggled ?? []].flat().map((cycle) => count(cycle, 'Each of "toggled"')),
    };
    const key = JSON.stringify([shape, log.start, log.end]);
    if (last?.key !== key) last = { key, listing: new Listing(log, adapter.session.program.names, shape) };
    const margin = parseNumber(args.margin ?? DEFAULT_MARGIN, '"margin"', MOST_MARGIN);
    return {
      ...last.listing.window(optional(args, 'around', parseAround), margin),
      held: adapter.session.port.held,
    };
  });

  adapter.handleCustom('hpi/busWaveform', ({ from, to }) =>
    drawCycles(currentLog(), adapter.session.settings.width, count(from, '"from"'), count(to, '"to"') + 1),
  );

  adapter.handleCustom('hpi/exportBus', async (args, signal) => {
    const wanted = { path: text(args.path, '"path"'), filter: parseFilter(args) };
    return { cycles: await exportLog(adapter.session, currentLog(), wanted, signal) };
  });

  adapter.handleCustom('hpi/clearBus', () => currentLog().clear());
}
