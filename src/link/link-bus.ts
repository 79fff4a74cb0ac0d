import { setTimeout as sleep } from 'node:timers/promises';
import {
  countCycles,
  readRun,
  type Batch,
  type BatchResult,
  type Bus,
  type Run,
  type Width,
} from '../hpi/bus';
import { TargetError } from '../hpi/errors';
import { HINT } from '../hpi/registers';
import { describeEndpoint, type Address } from './address';
import { Channel, type Call, type LinkLostError } from './channel';
import { greet, type Introduction } from './handshake';
import * as messages from './messages';
import { Feature, Status, Type, type Limits, type Reply, type Welcome } from './messages';
import { openLine, type Line } from './streams';
import { decodeOutcome, encodeTransfer, splitIntoFrames } from './transfers';

/** A long wait goes in slices, so that other requests and an abort get in between. */
const WAIT_SLICE_MICROSECONDS = 10_000;
const GOODBYE_MS = 1000;

const SERIAL_FRAMES_A_SECOND = 10;
const SERIAL_WINDOW = 4;

/** A board's port, through the bridge at the other end of a link. */
export class LinkBus implements Bus {
  readonly width: Width;

  private constructor(
    private readonly channel: Channel,
    readonly name: string,
    readonly welcome: Welcome,
  ) {
    this.width = welcome.width;
  }

  static async connect(address: Address, replaces?: number): Promise<LinkBus> {
    const introduction = { name: describeEndpoint(address), token: address.token, replaces };
    const line = await openLine(address);
    if (address.kind === 'tcp')
      return LinkBus.over(line, { ...introduction, limits: messages.DEFAULT_LIMITS });
    const bytesPerSecond = address.baud / 10;
    const limits = serialLimits(bytesPerSecond);
    return LinkBus.over(line, { ...introduction, limits }, (1000 * limits.frameBytes) / bytesPerSecond);
  }

  static async over(line: Line, introduction: Introduction, frameMs = 0): Promise<LinkBus> {
    // An error may still arrive between the listeners of the greeting and of the channel, or after both.
    line.stream.on('error', () => undefined);
    try {
      const greeting = await greet(line.stream, introduction);
      const { name } = introduction;
      return new LinkBus(new Channel(line, name, greeting, frameMs), name, greeting.welcome);
    } catch (error) {
      await line.close();
      throw error;
    }
  }

  /** Called once if the link dies. Every request fails from then on. */
  set onLost(listener: (error: LinkLostError) => void) {
    this.channel.onLost = listener;
  }

  has(feature: keyof typeof Feature): boolean {
    return (this.welcome.features & Feature[feature]) !== 0;
  }

  now(): number {
    return this.channel.clock.now();
  }

  async transfer(batch: Batch): Promise<BatchResult> {
    const result: BatchResult = { completed: 0 };
    await this.channel.exchange(this.callsFor(batch, result));
    return result;
  }

  async reset(): Promise<void> {
    if (!this.has('reset')) {
      throw new TargetError(
        `The bridge at ${this.name} has no reset line. Reset the board yourself, and then attach, or boot it with a flow that has no \`reset\`.`,
      );
    }
    await this.call({ type: Type.reset }, 'reset the DSP');
  }

  waitForHint(timeoutNs: number, signal?: AbortSignal): Promise<boolean> {
    return this.wait(timeoutNs, true, signal);
  }

  async delay(ns: number, signal?: AbortSignal): Promise<void> {
    await this.wait(ns, false, signal);
  }

  /** Frees the bridge for its next client. */
  async close(): Promise<void> {
    this.channel.onLost = undefined;
    const goodbye = this.call({ type: Type.bye }, 'end the session').catch(() => undefined);
    await Promise.race([goodbye, sleep(GOODBYE_MS, undefined, { ref: false })]);
    await this.channel.close();
  }

  private *callsFor({ runs, handshake }: Batch, result: BatchResult): Generator<Call, void> {
    let flags = 0;
    for (const part of splitIntoFrames(runs, this.welcome.frameBytes)) {
      if (result.held) return;
      const body = encodeTransfer({ handshake, runs: part }, this.width);
      yield { type: Type.transfer, flags, body, onReply: (reply) => this.takeOutcome(reply, part, result) };
      flags = messages.CONTINUES;
    }
  }

  private takeOutcome(reply: Reply, runs: Run[], result: BatchResult): void {
    if (result.held && reply.status === Status.skipped) return;
    const held = reply.status === Status.held;
    if (!held) this.checkStatus(reply, 'carry out the cycles');
    const completed = result.held ? undefined : decodeOutcome(reply.body, runs);
    if (completed === undefined || held === (completed === countCycles(runs)))
      throw this.malformed('TRANSFER');
    result.completed += completed;
    if (held) result.held = 'unknown';
  }

  private async wait(ns: number, untilHint: boolean, signal?: AbortSignal): Promise<boolean> {
    const byLine = untilHint && this.has('hint');
    let left = Math.ceil(ns / 1000);
    let lastEnd: number | undefined;
    if (untilHint && !byLine && (await this.hintInHpic())) return true;
    do {
      const slice = messages.wordBody(Math.max(0, Math.min(left, WAIT_SLICE_MICROSECONDS)));
      const flags = byLine ? messages.UNTIL_HINT : 0;
      const { body, clock } = await this.call({ type: Type.wait, flags, body: slice }, 'wait');
      if (body.length < 5) throw this.malformed('WAIT');
      if (untilHint && (byLine ? body[4] !== 0 : await this.hintInHpic())) return true;
      // A slice counts for something even on a clock that stands still, so that every wait ends.
      left -= Math.max((clock - (lastEnd ?? body.readUInt32LE())) >>> 0, 1);
      lastEnd = clock;
    } while (left > 0 && !signal?.aborted);
    return false;
  }

  /** Reading HPIC disturbs nothing (H-11, H-40), so it stands in for a HINT line that is not wired. */
  private async hintInHpic(): Promise<boolean> {
    const run: Run = { ...readRun('hpic'), half: 'first' };
    await this.transfer({ runs: [run], handshake: 'pin', by: 'debugger' });
    return (run.data[0] & HINT) !== 0;
  }

  private async call(call: Omit<Call, 'onReply'>, purpose: string): Promise<Reply> {
    let answer!: Reply;
    await this.channel.exchange([{ ...call, onReply: (reply) => (answer = reply) }]);
    this.checkStatus(answer, purpose);
    return answer;
  }

  private checkStatus({ status }: Reply, purpose: string): void {
    if (status === Status.ok) return;
    const causes: Record<number, string> = {
      [Status.badRequest]: 'it finds the request malformed',
      [Status.unsupported]: 'it does not support that',
      [Status.failed]: 'its own hardware or command failed',
    };
    const cause = causes[status] ?? `it answers with status ${status}`;
    throw new TargetError(`The bridge at ${this.name} could not ${purpose}: ${cause}.`);
  }

  private malformed(type: string): TargetError {
    return new TargetError(`The bridge at ${this.name} sent a malformed reply to ${type}.`);
  }
}

/** A slow line gets short frames, so that silence on it soon means something. */
function serialLimits(bytesPerSecond: number): Limits {
  const frameBytes = Math.max(Math.floor(bytesPerSecond / SERIAL_FRAMES_A_SECOND), messages.MIN_FRAME_BYTES);
  return messages.smallerOf({ frameBytes, window: SERIAL_WINDOW }, messages.DEFAULT_LIMITS);
}
