import { extname } from 'node:path';
import type { BusFilter, BusRow } from '../../hpi/bus-requests';
import { CSV_START, csvLine, type CsvCell } from '../../hpi/csv';
import { InputError } from '../../hpi/errors';
import { hex } from '../../hpi/numbers';
import { saveFile } from '../../image/files';
import type { Session } from '../session';
import { JSONL } from '../trace/jsonl';
import { Vcd } from '../trace/vcd';
import { timeOf, type CycleLog, type Entry, type Slice } from './cycle-log';
import { describeCycle } from './describe';
import { filterLog } from './filter';

const CHUNK_CHARACTERS = 64 * 1024;

const COLUMNS: Record<string, (row: BusRow) => CsvCell> = {
  cycle: ({ cycle }) => cycle,
  time_ns: ({ time }) => time,
  origin: ({ by }) => by,
  direction: ({ write }) => (write ? 'write' : 'read'),
  register: ({ access, half }) => (half ? `${access}.${half}` : access),
  data: ({ data }) => hex(data[0]),
  decoded: ({ decoded }) => decoded,
  address: ({ address }) => (address === undefined ? undefined : hex(address)),
  symbol: ({ symbol }) => symbol,
  wait_ns: ({ wait }) => wait,
  file: ({ line }) => line?.file,
  line: ({ line }) => line?.line,
  findings: ({ findings }) => findings?.map(({ code }) => code).join(' '),
};

interface Format {
  header: string;
  text(entry: Entry, cycle: number): string;
  takes(entry: Entry): boolean;
}

function formatOf(path: string, log: CycleLog, { settings, program }: Session): Format {
  const ending = extname(path).toLowerCase();
  if (ending === '.csv') {
    const columns = Object.values(COLUMNS);
    const text = (entry: Entry, cycle: number) => {
      const row = describeCycle(log, entry, cycle, program.names);
      return csvLine(columns.map((cell) => cell(row)));
    };
    return { header: CSV_START + csvLine(Object.keys(COLUMNS)), text, takes: () => true };
  }
  if (ending !== '.jsonl' && ending !== '.vcd') {
    throw new InputError(`The name of an export must end in .csv, .jsonl or .vcd, and ${path} does not.`);
  }
  const trace = ending === '.vcd' ? new Vcd(settings.device, settings.width) : JSONL;
  return {
    header: trace.header,
    text: (entry, cycle) => trace.cycle({ ...entry, time: timeOf(entry, cycle), data: log.wordOf(cycle) }),
    takes: ({ aside }) => !aside,
  };
}

function* chunksOf(slices: readonly Slice[], format: Format, signal: AbortSignal): Generator<string> {
  let chunk = format.header;
  for (const { entry, from, to } of slices) {
    for (let cycle = from; cycle < to; cycle++) {
      chunk += format.text(entry, cycle);
      if (chunk.length < CHUNK_CHARACTERS) continue;
      yield chunk;
      signal.throwIfAborted();
      chunk = '';
    }
  }
  yield chunk;
}

/** Saves the cycles that pass the filter, as they are now, and returns how many. */
export async function exportLog(
  session: Session,
  live: CycleLog,
  { path, filter }: { path: string; filter: BusFilter },
  signal: AbortSignal,
): Promise<number> {
  const log = live.snapshot();
  const format = formatOf(path, log, session);
  const slices = filterLog(log, filter, session.program.names).filter(({ entry }) => format.takes(entry));
  await saveFile(path, chunksOf(slices, format, signal));
  return slices.reduce((count, { from, to }) => count + to - from, 0);
}
