import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../hpi/bus';
import { CONTINUES, MAX_WAIT_MICROSECONDS, NO_BODY, Status, Type, UNTIL_HINT, wordBody } from './messages';
import type { Request } from './messages';
import { decodeTransfer, encodeOutcome } from './transfers';

export interface Outcome {
  status: number;
  body?: Buffer;
}

export interface Circumstances {
  frameBytes: number;
  lastSucceeded: boolean;
}

const KNOWN_FLAGS = new Map<number, number>([
  [Type.transfer, CONTINUES],
  [Type.wait, UNTIL_HINT],
  [Type.reset, 0],
  [Type.ping, 0],
  [Type.bye, 0],
]);

export function clockOf(bus: Bus): number {
  return Math.floor(bus.now() / 1000) >>> 0;
}

/** Does on the Bus what a request asks. */
export async function carryOut(bus: Bus, request: Request, circumstances: Circumstances): Promise<Outcome> {
  const knownFlags = KNOWN_FLAGS.get(request.type);
  if (knownFlags === undefined) return { status: Status.unsupported };
  if (request.flags & ~knownFlags) return { status: Status.badRequest };
  if (request.type === Type.transfer) return transfer(bus, request, circumstances);
  if (request.type === Type.wait) return wait(bus, request);
  if (request.type === Type.reset) await bus.reset();
  return { status: Status.ok, body: NO_BODY };
}

async function transfer(bus: Bus, { flags, body }: Request, circumstances: Circumstances): Promise<Outcome> {
  if (flags & CONTINUES && !circumstances.lastSucceeded) return { status: Status.skipped };
  const batch = decodeTransfer(body, bus.width, circumstances.frameBytes);
  if (!batch) return { status: Status.badRequest };
  // A board's CPU does not stand still for anybody's cycles, which on the engine only a flow's are like.
  const { completed, held } = await bus.transfer({ ...batch, by: 'flow' });
  return { status: held ? Status.held : Status.ok, body: encodeOutcome(batch.runs, completed) };
}

/** Lasts about as long as asked by the wall clock, though the Bus's own clock may be faster or slower. */
async function wait(bus: Bus, { flags, body }: Request): Promise<Outcome> {
  if (body.length < 4 || body.readUInt32LE() > MAX_WAIT_MICROSECONDS) return { status: Status.badRequest };
  const microseconds = body.readUInt32LE();
  const began = wordBody(clockOf(bus));
  const endsAt = performance.now() + microseconds / 1000;
  const signal = AbortSignal.timeout(Math.ceil(microseconds / 1000));

  const ns = 1000 * microseconds;
  const hinted = await (flags & UNTIL_HINT ? bus.waitForHint(ns, signal) : bus.delay(ns, signal));
  if (!hinted && endsAt - performance.now() >= 1) await sleep(endsAt - performance.now());
  const hint = Number(await bus.waitForHint(0));
  return { status: Status.ok, body: Buffer.from([...began, hint]) };
}
