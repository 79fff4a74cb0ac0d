import { resolve } from 'node:path';
import { InputError } from '../hpi/errors';
import type { ByteRange } from '../hpi/memory';
import { type FileArguments, type RangeArguments, SAVE_FORMATS } from '../hpi/memory-command-requests';
import { ADDRESS_SPACE, hex, tryParseNumber } from '../hpi/numbers';
import type { HpiRequests } from '../hpi/requests';
import type { Image } from '../image/image';
import { parseImageOptions } from '../image/options';
import { readImage } from '../image/read';
import { compareMemory } from '../session/memory-commands/compare';
import { readingsOf } from '../session/memory-commands/readings';
import { saveMemory } from '../session/memory-commands/save';
import { CancelledError, Transfer } from '../session/memory-commands/transfer';
import { fillMemory, loadMemory } from '../session/memory-commands/write';
import type { Session } from '../session/session';
import { choice, optional, text } from '../session/setting-values';
import { toRvalue } from '../symbols/expression/operand';
import { compileQuery, refuseEffects } from '../symbols/values/evaluate';
import type { Adapter } from './adapter';
import { resolveReference } from './memory';

type Job<Command extends keyof HpiRequests> = (
  session: Session,
  args: HpiRequests[Command]['args'],
  transfer: Transfer,
) => Promise<HpiRequests[Command]['result']>;

export function addMemoryCommands(adapter: Adapter): void {
  adapter.handleCustom('hpi/fileReadings', ({ path }) => ({
    readings: readingsOf(pathOf(adapter.session, path), adapter.session.endian),
  }));

  handleJob(adapter, 'hpi/saveMemory', 'Saving memory', async (session, args, transfer) => {
    const file = { path: pathOf(session, args.path), format: choice(SAVE_FORMATS)(args.format, '"format"') };
    const range = await rangeOf(session, args);
    await saveMemory(session, range, file, transfer);
    return range;
  });

  handleJob(adapter, 'hpi/fillMemory', 'Filling memory', async (session, args, transfer) => {
    const unit = args.unit ?? 1;
    if (![1, 2, 4].includes(unit))
      throw new InputError(`"unit" must be 1, 2 or 4, not ${JSON.stringify(unit)}.`);
    const value = await wholeNumber(session, args.value, 'The value');
    return fillMemory(session, await rangeOf(session, args), { value, unit }, transfer);
  });

  handleJob(adapter, 'hpi/loadMemory', 'Loading a file', async (session, args, transfer) =>
    loadMemory(session, await imageOf(session, args), transfer),
  );

  handleJob(adapter, 'hpi/compareMemory', 'Comparing memory', async (session, args, transfer) => {
    const image = args.path === undefined ? session.program.image : await imageOf(session, args);
    if (!image)
      throw new InputError('This session has no program to compare memory with. Compare it with a file.');
    return compareMemory(session, image, transfer);
  });
}

/** A long request. It reports progress, and ends early on a `cancel` or with its session. */
function handleJob<Command extends keyof HpiRequests>(
  adapter: Adapter,
  command: Command,
  title: string,
  job: Job<Command>,
): void {
  adapter.handle(command, async (args: HpiRequests[Command]['args'], cancelled, requestId) => {
    const { session } = adapter;
    const report = (event: string, body: object) => {
      if (adapter.client.supportsProgressReporting)
        adapter.send(event, { progressId: String(requestId), ...body });
    };
    let shown = 0;
    const onProgress = (done: number, total: number) => {
      const percentage = Math.floor((100 * done) / total);
      if (percentage > shown)
        report('progressUpdate', { percentage, message: `${percentage}% of ${total} bytes` });
      shown = percentage;
    };
    const stop = new AbortController();
    const abort = () => stop.abort();
    cancelled.addEventListener('abort', abort);
    session.events.once('closed', abort);

    report('progressStart', { title, requestId, cancellable: true, percentage: 0 });
    try {
      return await job(
        session,
        args,
        new Transfer({ signal: stop.signal, onProgress, timed: !session.target.emulator }),
      );
    } catch (error) {
      // The response to a cancelled request can say no more than that.
      if (error instanceof CancelledError) adapter.say(error.message, 'important');
      throw error;
    } finally {
      session.events.off('closed', abort);
      report('progressEnd', {});
    }
  });
}

function pathOf({ settings }: Session, path: unknown): string {
  return resolve(optional(settings.raw, 'cwd', text) ?? '.', text(path, '"path"'));
}

async function imageOf(session: Session, args: Partial<FileArguments>): Promise<Image> {
  const { path, memoryReference, format, bootTable, order } = args;
  const address =
    memoryReference === undefined ? undefined : await resolveReference(session, memoryReference);
  return readImage(
    pathOf(session, path),
    parseImageOptions({ format, bootTable, order, address, endian: session.endian }),
  );
}

async function rangeOf(session: Session, { memoryReference, count }: RangeArguments): Promise<ByteRange> {
  const address = await resolveReference(session, memoryReference);
  const size = await wholeNumber(session, count, 'The size');
  if (size < 1) throw new InputError(`The size must be at least 1 byte, and is ${size}.`);
  if (address + size > ADDRESS_SPACE) {
    throw new InputError(`${size} bytes at ${hex(address)} run past the end of the 32-bit address space.`);
  }
  return { address, size };
}

async function wholeNumber({ program, memory }: Session, given: unknown, what: string): Promise<number> {
  let value = typeof given === 'string' ? tryParseNumber(given) : given;
  if (typeof given === 'string' && value === undefined) {
    const query = compileQuery(given, program.names.scope(memory));
    refuseEffects(query);
    value = Number(await toRvalue(query.operand, memory).get());
  }
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  throw new InputError(`${what} must be a whole number, not ${JSON.stringify(given)}.`);
}
