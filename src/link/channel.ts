import { describeError, TargetError } from '../hpi/errors';
import { BridgeClock } from './bridge-clock';
import { encodeFrame, FrameReader } from './framing';
import type { Greeting } from './handshake';
import { decodeReply, distance, encodeRequest, NO_BODY, Status, Type, type Reply } from './messages';
import type { Line } from './streams';

// Together these find a dead link within 5 s, whether or not anything is being sent.
const HEARTBEAT_MS = 500;
const DEAD_AFTER_MS = 4000;

const SHORTEST_RETRY_MS = 30;
const LONGEST_RETRY_MS = 500;

export class LinkLostError extends TargetError {}

export interface Call {
  type: number;
  flags?: number;
  body?: Buffer;
  /** Replies arrive in the order of the calls, each once. An error thrown here fails the exchange. */
  onReply(reply: Reply): void;
}

interface Exchange {
  calls: Iterator<Call, void>;
  unanswered: number;
  allSent: boolean;
  failed: boolean;
  resolve(): void;
  reject(error: unknown): void;
}

interface Pending {
  call: Call;
  exchange: Exchange;
  frame: Buffer;
  /** Its place among all the frames that we have sent, as of the last time that it went. */
  sentAs: number;
  reply?: Reply;
}

/** The client's end of a session. It pipelines requests, and sends again what the line has lost. */
export class Channel {
  readonly clock: BridgeClock;
  lost?: LinkLostError;
  onLost?: (error: LinkLostError) => void;

  private readonly waiting: Exchange[] = [];
  /** Consecutive requests, of which the first has the sequence number `oldest`. */
  private readonly pending: Pending[] = [];
  private oldest = 1;
  private framesSent = 0;
  private timer?: NodeJS.Timeout;
  private silentMs = 0;
  private readonly firstRetryMs: number;

  /** `frameMs` is how long the line takes over a full frame, where that is known. */
  constructor(
    private readonly line: Line,
    private readonly name: string,
    private readonly greeting: Greeting,
    frameMs: number,
  ) {
    this.clock = new BridgeClock(greeting.clock);
    this.firstRetryMs = SHORTEST_RETRY_MS + 2 * (greeting.roundTripMs + frameMs);
    const reader = new FrameReader(greeting.welcome.frameBytes);
    line.stream
      .on('data', (bytes: Buffer) => reader.push(bytes).forEach((message) => this.receive(message)))
      .on('close', () => this.lose('the other end closed it'))
      .on('error', (error) => this.lose(describeError(error)));
    this.restartTimer();
  }

  /** Sends the calls with no other in between. They are taken one by one, as the window has room. */
  exchange(calls: Iterable<Call, void>): Promise<void> {
    if (this.lost) return Promise.reject(this.lost);
    return new Promise((resolve, reject) => {
      const wasIdle = this.pending.length === 0;
      const progress = { unanswered: 0, allSent: false, failed: false };
      this.waiting.push({ calls: calls[Symbol.iterator](), ...progress, resolve, reject });
      this.fillWindow();
      if (wasIdle) this.restartTimer();
    });
  }

  /** Fails whatever is under way, and lets go of the line. */
  async close(reason = new LinkLostError(`The link to ${this.name} is closed.`)): Promise<void> {
    if (this.lost) return;
    this.lost = reason;
    clearTimeout(this.timer);
    for (const { exchange } of this.pending.splice(0)) exchange.reject(reason);
    for (const exchange of this.waiting.splice(0)) exchange.reject(reason);
    await this.line.close();
  }

  private lose(why: string): void {
    if (this.lost) return;
    const error = new LinkLostError(`The link to ${this.name} is lost: ${why}.`);
    void this.close(error);
    this.onLost?.(error);
  }

  private fillWindow(): void {
    const { session, window } = this.greeting.welcome;
    while (this.waiting.length > 0 && this.pending.length < window) {
      const [exchange] = this.waiting;
      const call = exchange.failed ? undefined : exchange.calls.next().value;
      if (!call) {
        this.waiting.shift();
        exchange.allSent = true;
        if (exchange.unanswered === 0) exchange.resolve();
        continue;
      }
      const { type, flags = 0, body = NO_BODY } = call;
      const sequence = (this.oldest + this.pending.length) & 0xffff;
      const frame = encodeFrame(encodeRequest({ type, flags, sequence, session, body }));
      const pending = { call, exchange, frame, sentAs: 0 };
      exchange.unanswered++;
      this.pending.push(pending);
      this.send(pending);
    }
  }

  private send(pending: Pending): void {
    pending.sentAs = ++this.framesSent;
    this.line.stream.write(pending.frame);
  }

  private receive(message: Buffer): void {
    const reply = decodeReply(message);
    if (reply?.session !== this.greeting.welcome.session) return;
    const answered = this.pending.at(distance(this.oldest, reply.sequence));
    if (answered?.call.type !== reply.type || answered.reply) return;
    if (reply.status === Status.noSession) {
      return this.lose('the bridge has restarted, or has taken another client');
    }
    if (reply.status !== Status.early) answered.reply = reply;

    // A line keeps its order, so what went before this and has no answer yet will never get one.
    const lost = this.pending.filter(({ reply, sentAs }) => !reply && sentAs <= answered.sentAs);
    for (const pending of lost) this.send(pending);
    if (!this.pending[0].reply) return;
    while (this.pending[0]?.reply) this.deliverOldest();
    this.fillWindow();
    this.restartTimer();
  }

  private deliverOldest(): void {
    const { call, exchange, reply } = this.pending.shift()!;
    this.oldest = (this.oldest + 1) & 0xffff;
    this.clock.hear(reply!.clock);
    try {
      call.onReply(reply!);
    } catch (error) {
      exchange.failed = true;
      exchange.reject(error);
    }
    if (--exchange.unanswered === 0 && exchange.allSent) exchange.resolve();
  }

  private restartTimer(): void {
    clearTimeout(this.timer);
    this.silentMs = 0;
    if (this.lost) return;
    if (this.pending.length > 0) this.retryAfter(this.firstRetryMs);
    else this.timer = setTimeout(() => this.ping(), HEARTBEAT_MS);
  }

  /** Silence is counted by timers that have fired, so that a stall of our own is not blamed on the link. */
  private retryAfter(ms: number): void {
    const wait = Math.min(ms, DEAD_AFTER_MS - this.silentMs);
    this.timer = setTimeout(() => {
      this.silentMs += wait;
      if (this.silentMs >= DEAD_AFTER_MS) return this.lose(`no answer came for ${DEAD_AFTER_MS / 1000} s`);
      // The answer to the newest request shows up every loss before it.
      this.send(this.pending.findLast(({ reply }) => !reply)!);
      this.retryAfter(Math.max(this.firstRetryMs, Math.min(2 * ms, LONGEST_RETRY_MS)));
    }, wait);
  }

  private ping(): void {
    // Only a lost link fails a ping, and `onLost` tells of that.
    this.exchange([{ type: Type.ping, onReply: () => undefined }]).catch(() => undefined);
  }
}
