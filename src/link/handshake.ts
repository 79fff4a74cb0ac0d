import { randomBytes } from 'node:crypto';
import type { Duplex } from 'node:stream';
import { describeError, TargetError } from '../hpi/errors';
import { TOKEN_VARIABLE } from './address';
import { encodeFrame, FrameReader } from './framing';
import * as messages from './messages';
import { LEASE_MS, Status, Type, VERSION, type Limits, type Reply, type Welcome } from './messages';

const REPEAT_MS = 250;
const TRIES = 16;
/** The bridge may not yet have seen that the client before us has gone. */
const TRIES_WHILE_BUSY = 3;

export interface Greeting {
  welcome: Welcome;
  clock: number;
  roundTripMs: number;
}

export interface Introduction {
  /** What errors call the other end. */
  name: string;
  limits: Limits;
  token?: string;
  /** The number of a session that we have lost. The bridge may still hold it, and lets us take its place. */
  replaces?: number;
}

/** Says HELLO until the bridge answers. */
export async function greet(stream: Duplex, introduction: Introduction): Promise<Greeting> {
  const began = performance.now();
  const reply = await sayHello(stream, introduction);
  const roundTripMs = Math.min(performance.now() - began, REPEAT_MS);
  const welcome = reply.status === Status.ok ? messages.decodeWelcome(reply.body) : undefined;
  if (welcome?.version !== VERSION) throw new TargetError(explainRefusal(reply, introduction));
  const limits = messages.smallerOf(welcome, introduction.limits);
  return { welcome: { ...welcome, ...limits }, clock: reply.clock, roundTripMs };
}

function sayHello(stream: Duplex, { name, limits, token = '', replaces }: Introduction): Promise<Reply> {
  const nonce = replaces ?? randomBytes(4).readUInt32LE();
  const hello = { ...limits, lowestVersion: VERSION, highestVersion: VERSION, token: Buffer.from(token) };
  const request = { type: Type.hello, flags: 0, sequence: 0, session: nonce };
  const frame = encodeFrame(messages.encodeRequest({ ...request, body: messages.encodeHello(hello) }));
  const reader = new FrameReader(limits.frameBytes);

  return new Promise((resolve, reject) => {
    let tries = 0;
    let heardBytes = false;
    const finish = (outcome: Reply | string) => {
      clearInterval(timer);
      stream.off('data', onData).off('close', onClose).off('error', onError);
      if (typeof outcome === 'string') reject(new TargetError(`${name} ${outcome}`));
      else resolve(outcome);
    };
    const onData = (bytes: Buffer) => {
      heardBytes = true;
      for (const reply of reader.push(bytes).map(messages.decodeReply)) {
        if (reply?.type !== Type.hello || reply.session !== nonce) continue;
        if (reply.status !== Status.busy || tries >= TRIES_WHILE_BUSY) return finish(reply);
      }
    };
    const onClose = () => finish('closed the connection without an answer. Is it an HPI bridge?');
    const onError = (error: Error) => finish(`failed before it answered: ${describeError(error)}.`);
    const send = () => (tries++ < TRIES ? stream.write(frame) : finish(explainSilence(heardBytes)));
    const timer = setInterval(send, REPEAT_MS);
    stream.on('data', onData).on('close', onClose).on('error', onError);
    send();
  });
}

function explainSilence(heardBytes: boolean): string {
  return heardBytes
    ? 'answers, but not in the link protocol. Check that it is an HPI bridge and, on a serial port, the baud rate.'
    : `did not answer within ${(TRIES * REPEAT_MS) / 1000} s. Check that a bridge runs there and, on a serial port, the baud rate.`;
}

function explainRefusal({ status, body }: Reply, { name, token }: Introduction): string {
  switch (status) {
    case Status.busy:
      return `${name} is in use by another client. It is free once that one disconnects, or has been silent for ${LEASE_MS / 1000} s.`;
    case Status.badToken:
      return token
        ? `${name} refused the token.`
        : `${name} needs a token. Put it in the environment variable ${TOKEN_VARIABLE}, or add ?token=... to the target.`;
    case Status.badVersion:
      return `${name} speaks versions ${body[0] ?? '?'} to ${body[1] ?? '?'} of the link protocol, and HPI Debug speaks version ${VERSION}.`;
    default:
      return `${name} sent a malformed answer to HELLO (status ${status}).`;
  }
}
