import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Duplex } from 'node:stream';
import type { Bus } from '../hpi/bus';
import { Turns } from '../hpi/turns';
import { CHECKSUM_BYTES, encodeFrame, FrameReader } from './framing';
import * as messages from './messages';
import {
  distance,
  Feature,
  Status,
  Type,
  VERSION,
  type Limits,
  type Request,
  type Welcome,
} from './messages';
import { carryOut, clockOf, type Outcome } from './operations';

/** Replies to a peer that does not read them are dropped past this, as a line would lose them. */
const MAX_UNSENT_BYTES = 1024 * 1024;

export interface ServerOptions {
  token?: string;
  limits?: Limits;
  /** Hears of a failure of the Bus. The client is told only that there was one. */
  onError?: (error: unknown) => void;
}

interface Session {
  stream: Duplex;
  nonce: number;
  welcome: Welcome;
  expected: number;
  /** The frames of the latest replies, newest first. */
  replies: Buffer[];
  lastSucceeded: boolean;
  heardAt: number;
}

/** The bridge's end of the link, over any Bus. It has one client at a time. */
export class LinkServer {
  private session?: Session;
  private readonly limits: Limits;
  private readonly turns = new Turns();

  constructor(
    private readonly bus: Bus,
    private readonly options: ServerOptions = {},
  ) {
    this.limits = options.limits ?? messages.DEFAULT_LIMITS;
  }

  /** Whether the present client is on this stream. */
  isClient(stream: Duplex): boolean {
    return this.session?.stream === stream;
  }

  accept(stream: Duplex): void {
    const reader = new FrameReader(this.limits.frameBytes);
    stream.on('data', (bytes: Buffer) => {
      const received = reader.push(bytes);
      if (received.length === 0) return;
      stream.pause();
      void this.turns.take(async () => {
        for (const message of received) await this.handle(stream, message);
        stream.resume();
      });
    });
    stream.on('error', () => stream.destroy());
    stream.on('close', () => {
      void this.turns.take(async () => {
        if (this.isClient(stream)) this.session = undefined;
      });
    });
  }

  private async handle(stream: Duplex, message: Buffer): Promise<void> {
    const request = messages.decodeRequest(message);
    if (!request || stream.destroyed) return;
    const frame =
      request.type === Type.hello
        ? this.replyTo(request, this.greet(stream, request))
        : await this.answer(stream, request, message.length + CHECKSUM_BYTES);
    if (frame && stream.writable && stream.writableLength < MAX_UNSENT_BYTES) stream.write(frame);
  }

  private greet(stream: Duplex, request: Request): Outcome {
    const hello = messages.decodeHello(request.body);
    if (!hello) return { status: Status.badRequest };
    if (hello.lowestVersion > VERSION || hello.highestVersion < VERSION) {
      return { status: Status.badVersion, body: Buffer.from([VERSION, VERSION]) };
    }
    const { token } = this.options;
    if (token && !timingSafeEqual(digest(token), digest(hello.token))) return { status: Status.badToken };

    let { session } = this;
    if (session?.stream !== stream || session.nonce !== request.session) {
      if (session && keepsOut(session, request.session)) return { status: Status.busy };
      const welcome = {
        ...messages.smallerOf(hello, this.limits),
        version: VERSION,
        width: this.bus.width,
        features: Feature.reset | Feature.hint | Feature.hrdy,
        session: randomBytes(4).readUInt32LE(),
      };
      const progress = { expected: 1, replies: [], lastSucceeded: true, heardAt: performance.now() };
      session = this.session = { stream, nonce: request.session, welcome, ...progress };
    }
    return { status: Status.ok, body: messages.encodeWelcome(session.welcome) };
  }

  /** Carries out only the request that is due. One that was carried out before gets its old reply again. */
  private async answer(stream: Duplex, request: Request, frameBytes: number): Promise<Buffer | undefined> {
    const { session } = this;
    if (session?.stream !== stream || session.welcome.session !== request.session) {
      return this.replyTo(request, { status: Status.noSession });
    }
    session.heardAt = performance.now();
    const ahead = distance(session.expected, request.sequence);
    if (ahead >= session.welcome.window)
      return session.replies[distance(request.sequence, session.expected) - 1];
    if (ahead > 0) return this.replyTo(request, { status: Status.early });

    const tooLong = frameBytes > session.welcome.frameBytes;
    const outcome = tooLong ? { status: Status.badRequest } : await this.tryToCarryOut(request, session);
    const frame = this.replyTo(request, outcome);
    session.expected = (session.expected + 1) & 0xffff;
    session.lastSucceeded = outcome.status === Status.ok;
    if (session.replies.unshift(frame) > session.welcome.window) session.replies.pop();
    if (request.type === Type.bye && session.lastSucceeded) this.session = undefined;
    return frame;
  }

  private async tryToCarryOut(request: Request, { welcome, lastSucceeded }: Session): Promise<Outcome> {
    try {
      return await carryOut(this.bus, request, { frameBytes: welcome.frameBytes, lastSucceeded });
    } catch (error) {
      this.options.onError?.(error);
      return { status: Status.failed };
    }
  }

  private replyTo(
    { type, sequence, session }: Request,
    { status, body = messages.NO_BODY }: Outcome,
  ): Buffer {
    return encodeFrame(
      messages.encodeReply({ type, status, sequence, session, clock: clockOf(this.bus), body }),
    );
  }
}

function keepsOut(session: Session, nonce: number): boolean {
  const comesBack = nonce === session.welcome.session || nonce === session.nonce;
  return !comesBack && performance.now() - session.heardAt < messages.LEASE_MS;
}

/** Digests have one length, which lets two tokens be compared in constant time. */
function digest(token: string | Buffer): Buffer {
  return createHash('sha256').update(token).digest();
}
