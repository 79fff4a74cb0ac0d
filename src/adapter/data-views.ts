import {
  FLOW_WROTE_EVENT,
  MOST_CHANNELS,
  NUMBER_TYPES,
  type NumberTypeName,
  type Signal,
  type SignalReading,
} from '../hpi/data-requests';
import { InputError } from '../hpi/errors';
import type { ByteRange } from '../hpi/memory';
import { ADDRESS_SPACE, parseNumber } from '../hpi/numbers';
import { memoryLayout, readWindow, searchMemory } from '../session/memory-window';
import { choice, flag, isRecord, optional, text } from '../session/setting-values';
import { locate, readSignal } from '../session/signals';
import { UnreadableError } from '../symbols/values/storage';
import type { Adapter } from './adapter';
import { frameOf, scopeAt } from './frame-scope';
import { throttle } from './throttle';

const MOST_WINDOW_BYTES = 64 * 1024;
const MOST_SEARCH_BYTES = 4 * 1024 * 1024;
const MOST_SIGNALS = 64;
const MILLISECONDS_BETWEEN_EVENTS = 250;

function parseRange(range: ByteRange, mostBytes: number): ByteRange {
  const address = parseNumber(range.address, '"address"');
  return { address, size: Math.min(parseNumber(range.size, '"size"', mostBytes), ADDRESS_SPACE - address) };
}

function positive(value: unknown, what: string, most?: number): number {
  const number = parseNumber(value, what, most);
  if (number === 0) throw new InputError(`${what} cannot be 0.`);
  return number;
}

function parseSignal(signal: unknown): Signal {
  if (!isRecord(signal)) throw new InputError('A signal is an object, such as {"expression": "input"}.');
  return {
    expression: text(signal.expression, '"expression"'),
    type: optional(signal, 'type', choice(Object.keys(NUMBER_TYPES) as NumberTypeName[])),
    count: optional(signal, 'count', positive),
    channels: optional(signal, 'channels', (value, what) =>
      value === 'iq' ? value : positive(value, what, MOST_CHANNELS),
    ),
  };
}

/** A fault of one signal is its own reading. A port that is held, or a dead link, fails them all. */
function asReading(error: unknown): SignalReading {
  if (error instanceof InputError || error instanceof UnreadableError)
    return { kind: 'error', error: error.message };
  throw error;
}

/** The custom requests behind the Memory and Plots views. */
export function addDataViewRequests(adapter: Adapter): void {
  const flowWrote = throttle(() => adapter.send(FLOW_WROTE_EVENT), MILLISECONDS_BETWEEN_EVENTS);
  adapter.onSession(({ events }) =>
    events.on('cycles', ({ by, write }) => write && by === 'flow' && flowWrote()),
  );

  adapter.handleCustom('hpi/memoryLayout', () => memoryLayout(adapter.session));
  adapter.handleCustom('hpi/memoryWindow', (range) =>
    readWindow(adapter.session, parseRange(range, MOST_WINDOW_BYTES)),
  );

  adapter.handleCustom('hpi/locate', async (args) =>
    locate(text(args.expression, '"expression"'), await scopeAt(adapter, frameOf(args))),
  );

  adapter.handleCustom('hpi/searchMemory', async ({ ...args }) => {
    const wanted = Buffer.from(text(args.bytes, '"bytes"'), 'base64');
    positive(wanted.length, 'The number of "bytes"', MOST_WINDOW_BYTES);
    const address = await searchMemory(adapter.session, parseRange(args, MOST_SEARCH_BYTES), wanted, {
      alignment: optional(args, 'alignment', positive) ?? 1,
      backwards: optional(args, 'backwards', flag) ?? false,
    });
    return { address };
  });

  adapter.handleCustom('hpi/readSignals', async ({ signals }) => {
    if (!Array.isArray(signals) || signals.length > MOST_SIGNALS) {
      throw new InputError(`"signals" must be a list of at most ${MOST_SIGNALS} signals.`);
    }
    const scope = await scopeAt(adapter, undefined);
    const read = async (signal: unknown) => readSignal(parseSignal(signal), scope);
    return { readings: await Promise.all(signals.map((signal) => read(signal).catch(asReading))) };
  });
}
