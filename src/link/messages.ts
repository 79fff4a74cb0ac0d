// The messages of docs/link-protocol.md, but for the body of TRANSFER.
import type { Width } from '../hpi/bus';
import { CHECKSUM_BYTES } from './framing';

export const VERSION = 1;

export const Type = { hello: 1, transfer: 2, wait: 3, reset: 4, ping: 5, bye: 6 } as const;
const REPLY = 0x80;

export const Status = {
  ok: 0,
  held: 1,
  skipped: 2,
  early: 3,
  badRequest: 4,
  unsupported: 5,
  failed: 6,
  noSession: 7,
  busy: 8,
  badToken: 9,
  badVersion: 10,
} as const;

/** The flag of TRANSFER: carry this out only if the request before it succeeded. */
export const CONTINUES = 1;
/** The flag of WAIT: end it as soon as HINT is asserted. */
export const UNTIL_HINT = 1;

/** What a bridge has wired. */
export const Feature = { reset: 1, hint: 2, hrdy: 4 } as const;

export const MIN_FRAME_BYTES = 128;
export const MAX_TOKEN_BYTES = 64;
export const MAX_WAIT_MICROSECONDS = 100_000;
/** A client that has been silent for this long gives way to a new one. */
export const LEASE_MS = 10_000;

const REQUEST_HEADER_BYTES = 8;
const REPLY_HEADER_BYTES = 12;
export const REQUEST_OVERHEAD = REQUEST_HEADER_BYTES + CHECKSUM_BYTES;
export const REPLY_OVERHEAD = REPLY_HEADER_BYTES + CHECKSUM_BYTES;

export const NO_BODY: Buffer = Buffer.alloc(0);

export interface Limits {
  /** The longest frame either way, before stuffing. */
  frameBytes: number;
  /** How many requests may be unanswered. */
  window: number;
}

/** What our own client and server offer. It keeps a link of 1 MB/s busy through 100 ms of delay. */
export const DEFAULT_LIMITS: Limits = { frameBytes: 4096, window: 32 };

interface Message {
  type: number;
  sequence: number;
  session: number;
  body: Buffer;
}

export interface Request extends Message {
  flags: number;
}

export interface Reply extends Message {
  status: number;
  /** The bridge's clock in microseconds, modulo 2^32. */
  clock: number;
}

export function encodeRequest(request: Request): Buffer {
  return encode(request, request.flags, REQUEST_HEADER_BYTES);
}

export function encodeReply(reply: Reply): Buffer {
  const message = encode({ ...reply, type: reply.type | REPLY }, reply.status, REPLY_HEADER_BYTES);
  message.writeUInt32LE(reply.clock, REQUEST_HEADER_BYTES);
  return message;
}

export function decodeRequest(message: Buffer): Request | undefined {
  if (message.length < REQUEST_HEADER_BYTES || message[0] & REPLY) return undefined;
  return { ...decode(message, REQUEST_HEADER_BYTES), flags: message[1] };
}

export function decodeReply(message: Buffer): Reply | undefined {
  if (message.length < REPLY_HEADER_BYTES || !(message[0] & REPLY)) return undefined;
  const clock = message.readUInt32LE(REQUEST_HEADER_BYTES);
  return { ...decode(message, REPLY_HEADER_BYTES), status: message[1], clock };
}

function encode({ type, sequence, session, body }: Message, second: number, headerBytes: number): Buffer {
  const message = Buffer.allocUnsafe(headerBytes + body.length);
  message[0] = type;
  message[1] = second;
  message.writeUInt16LE(sequence, 2);
  message.writeUInt32LE(session, 4);
  message.set(body, headerBytes);
  return message;
}

function decode(message: Buffer, headerBytes: number): Message {
  return {
    type: message[0] & ~REPLY,
    sequence: message.readUInt16LE(2),
    session: message.readUInt32LE(4),
    body: message.subarray(headerBytes),
  };
}

/** How many sequence numbers lead from one to another. They count modulo 2^16. */
export function distance(from: number, to: number): number {
  return (to - from) & 0xffff;
}

export function wordBody(value: number): Buffer {
  const body = Buffer.alloc(4);
  body.writeUInt32LE(value);
  return body;
}

export interface Hello extends Limits {
  lowestVersion: number;
  highestVersion: number;
  token: Buffer;
}

const HELLO_BYTES = 6;

export function encodeHello({ lowestVersion, highestVersion, frameBytes, window, token }: Hello): Buffer {
  const body = Buffer.from([lowestVersion, highestVersion, 0, 0, window, token.length, ...token]);
  body.writeUInt16LE(frameBytes, 2);
  return body;
}

export function decodeHello(body: Buffer): Hello | undefined {
  if (body.length < HELLO_BYTES || body.length < HELLO_BYTES + body[5]) return undefined;
  const hello = {
    lowestVersion: body[0],
    highestVersion: body[1],
    frameBytes: body.readUInt16LE(2),
    window: body[4],
    token: body.subarray(HELLO_BYTES, HELLO_BYTES + body[5]),
  };
  return areUsable(hello) ? hello : undefined;
}

/** The body of the reply to HELLO. */
export interface Welcome extends Limits {
  version: number;
  width: Width;
  features: number;
  session: number;
}

const WELCOME_BYTES = 12;

export function encodeWelcome({ version, width, frameBytes, window, features, session }: Welcome): Buffer {
  const body = Buffer.alloc(WELCOME_BYTES);
  body[0] = version;
  body[1] = width;
  body.writeUInt16LE(frameBytes, 2);
  body[4] = window;
  body.writeUInt16LE(features, 6);
  body.writeUInt32LE(session, 8);
  return body;
}

export function decodeWelcome(body: Buffer): Welcome | undefined {
  const width = body[1];
  if (body.length < WELCOME_BYTES || (width !== 16 && width !== 32)) return undefined;
  const welcome: Welcome = {
    version: body[0],
    width,
    frameBytes: body.readUInt16LE(2),
    window: body[4],
    features: body.readUInt16LE(6),
    session: body.readUInt32LE(8),
  };
  return areUsable(welcome) ? welcome : undefined;
}

function areUsable({ frameBytes, window }: Limits): boolean {
  return frameBytes >= MIN_FRAME_BYTES && window > 0;
}

export function smallerOf(a: Limits, b: Limits): Limits {
  return { frameBytes: Math.min(a.frameBytes, b.frameBytes), window: Math.min(a.window, b.window) };
}
