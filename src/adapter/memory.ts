import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import { checkRequestSize } from '../hpi/limits';
import type { ByteRange } from '../hpi/memory';
import { endOf, type MemoryMap } from '../hpi/memory-map';
import { ADDRESS_SPACE, hex, tryParseNumber } from '../hpi/numbers';
import type { Session } from '../session/session';
import { flag, optional, text } from '../session/setting-values';
import { evaluateAddress } from '../symbols/values/evaluate';
import type { Adapter } from './adapter';
import { MemoryEvents } from './memory-events';

export function addMemoryRequests(adapter: Adapter): void {
  Object.assign(adapter.capabilities, { supportsReadMemoryRequest: true, supportsWriteMemoryRequest: true });
  const events = new MemoryEvents(adapter);

  adapter.handle(
    'readMemory',
    async ({ memoryReference, offset, count }: DebugProtocol.ReadMemoryArguments) => {
      const { session } = adapter;
      const size = checkSize(integer(count, 'count'));
      const base = await resolveReference(session, memoryReference);
      const address = base + integer(offset ?? 0, 'offset');
      events.watch(memoryReference, base, { address, size });
      const [bytes] = await session.memory.read([{ address, size }]);
      const unreadableBytes = countUnreadable(session.map, {
        address: address + bytes.length,
        size: size - bytes.length,
      });
      return {
        address: address < 0 ? String(address) : hex(address),
        data: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64'),
        ...(unreadableBytes > 0 && { unreadableBytes }),
      };
    },
  );

  adapter.handle('writeMemory', async (args: DebugProtocol.WriteMemoryArguments) => {
    const { session } = adapter;
    const bytes = decodeBase64(args.data);
    const offset = integer(args.offset ?? 0, 'offset');
    const address = (await resolveReference(session, args.memoryReference)) + offset;
    const room = session.map.reachableEnd(address) - address;
    const part = optional({ ...args }, 'allowPartial', flag) && room > 0 ? bytes.subarray(0, room) : bytes;
    await session.memory.write(address, part);
    return { offset, bytesWritten: part.length };
  });
}

/** A memory reference is a number, a symbol or an expression. */
export async function resolveReference(session: Session, reference: unknown): Promise<number> {
  const spelled = text(reference, '"memoryReference"');
  return tryParseNumber(spelled) ?? evaluateAddress(spelled, session.program.names.scope(session.memory));
}

function integer(value: unknown, name: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  throw new InputError(`"${name}" must be a whole number, not ${JSON.stringify(value)}.`);
}

function checkSize(size: number): number {
  if (size < 0) throw new InputError(`"count" cannot be negative, and is ${size}.`);
  checkRequestSize(size);
  return size;
}

function decodeBase64(data: unknown): Buffer {
  // Buffer.from would pass over whatever is not base64, and write the wrong bytes.
  if (typeof data !== 'string' || /[^A-Za-z0-9+/=]|=[^=]/.test(data))
    throw new InputError('"data" must be base64.');
  checkSize(Buffer.byteLength(data, 'base64'));
  return Buffer.from(data, 'base64');
}

/** How many bytes of the range a client must skip before a read can succeed again. */
function countUnreadable(map: MemoryMap, range: ByteRange): number {
  let end = Math.max(range.address, 0);
  while (end < Math.min(endOf(range), ADDRESS_SPACE)) {
    const obstacle = map.obstacleAt(end);
    if (!obstacle) return end - range.address;
    end = obstacle.end;
  }
  return range.size;
}
