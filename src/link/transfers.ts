// The bodies of TRANSFER and of its reply.
import { countCycles, sliceRuns, type Access, type Handshake, type Run, type Width } from '../hpi/bus';
import { REPLY_OVERHEAD, REQUEST_OVERHEAD } from './messages';

const HANDSHAKES: readonly Handshake[] = ['pin', 'poll', 'none'];
const ACCESSES: readonly Access[] = ['hpic', 'hpid++', 'hpia', 'hpid'];

// The control field of a run, above the two bits of its access.
const READ = 0x04;
const SECOND_HALF = 0x08;
const ONE_STROBE = 0x10;
const LOW_HALF_FIRST = 0x20;
const KNOWN_CONTROL = 0x3f;

/** The fields that lead the request's body, each run, and the reply's body are all this long. */
const HEADER_BYTES = 4;

/** How long a bridge lets HRDY hold one cycle. */
const HOLD_TIMEOUT_MS = 250;
const MAX_HOLD_TIMEOUT_MS = 1000;

export interface Transfer {
  handshake: Handshake;
  runs: Run[];
}

/** Cuts runs into groups that each fit one request and one reply. The pieces share the runs' data. */
export function* splitIntoFrames(runs: readonly Run[], frameBytes: number): Generator<Run[]> {
  const emptyFrame = () => ({
    runs: [] as Run[],
    requestRoom: frameBytes - REQUEST_OVERHEAD - HEADER_BYTES,
    replyRoom: frameBytes - REPLY_OVERHEAD - HEADER_BYTES,
  });
  let frame = emptyFrame();
  for (const run of runs) {
    for (let done = 0; done < run.data.length;) {
      frame.requestRoom -= HEADER_BYTES;
      const room = run.write || frame.requestRoom < 0 ? frame.requestRoom : frame.replyRoom;
      if (room < 4) {
        yield frame.runs;
        frame = emptyFrame();
        continue;
      }
      const data = run.data.subarray(done, done + (room >> 2));
      frame.runs.push({ ...run, data });
      frame[run.write ? 'requestRoom' : 'replyRoom'] -= data.byteLength;
      done += data.length;
    }
  }
  if (frame.runs.length > 0) yield frame.runs;
}

export function encodeTransfer({ handshake, runs }: Transfer, width: Width): Buffer {
  const written = countCycles(runs.filter((run) => run.write));
  const body = Buffer.alloc(HEADER_BYTES * (1 + runs.length) + 4 * written);
  body[0] = HANDSHAKES.indexOf(handshake);
  let at = body.writeUInt16LE(HOLD_TIMEOUT_MS, 2);
  for (const run of runs) {
    at = body.writeUInt16LE(controlOf(run, width), at);
    at = body.writeUInt16LE(run.data.length, at);
    if (run.write) at = putWords(body, at, run.data);
  }
  return body;
}

/** Undefined if the body is malformed, or if its reply would not fit in a frame. */
export function decodeTransfer(body: Buffer, width: Width, frameBytes: number): Transfer | undefined {
  if (body.length < HEADER_BYTES || body[0] >= HANDSHAKES.length || body[1] !== 0) return undefined;
  if (body.readUInt16LE(2) > MAX_HOLD_TIMEOUT_MS) return undefined;
  const runs: Run[] = [];
  let replyRoom = frameBytes - REPLY_OVERHEAD - HEADER_BYTES;
  for (let at = HEADER_BYTES; at < body.length;) {
    if (at + HEADER_BYTES > body.length) return undefined;
    const control = body.readUInt16LE(at);
    const count = body.readUInt16LE(at + 2);
    const write = !(control & READ);
    at += HEADER_BYTES;
    if (!write) replyRoom -= 4 * count;
    if (!isValid(control, width) || replyRoom < 0 || (write && at + 4 * count > body.length))
      return undefined;

    const data = new Uint32Array(count);
    if (write) at = getWords(body, at, data);
    const run: Run = {
      access: ACCESSES[control & 3],
      write,
      data,
      lowHalfFirst: !!(control & LOW_HALF_FIRST),
    };
    if (control & ONE_STROBE) run.half = control & SECOND_HALF ? 'second' : 'first';
    runs.push(run);
  }
  return { handshake: HANDSHAKES[body[0]], runs };
}

export function encodeOutcome(runs: readonly Run[], completed: number): Buffer {
  const reads = readsAmong(runs, completed);
  const body = Buffer.alloc(HEADER_BYTES + 4 * countCycles(reads));
  let at = body.writeUInt32LE(completed);
  for (const { data } of reads) at = putWords(body, at, data);
  return body;
}

/** Fills in the runs' reads, and returns how many cycles were carried out. Undefined if the body is not theirs. */
export function decodeOutcome(body: Buffer, runs: readonly Run[]): number | undefined {
  if (body.length < HEADER_BYTES) return undefined;
  const completed = body.readUInt32LE();
  const reads = readsAmong(runs, completed);
  if (completed > countCycles(runs) || body.length !== HEADER_BYTES + 4 * countCycles(reads))
    return undefined;
  let at = HEADER_BYTES;
  for (const { data } of reads) at = getWords(body, at, data);
  return completed;
}

function readsAmong(runs: readonly Run[], completed: number): Run[] {
  return sliceRuns(runs, 0, completed).filter((run) => !run.write);
}

function controlOf({ access, write, half, lowHalfFirst }: Run, width: Width): number {
  const control = ACCESSES.indexOf(access) | (write ? 0 : READ);
  if (width === 32) return control;
  if (half) return control | ONE_STROBE | (half === 'second' ? SECOND_HALF : 0);
  return control | (lowHalfFirst ? LOW_HALF_FIRST : 0);
}

function isValid(control: number, width: Width): boolean {
  if (control & ~KNOWN_CONTROL) return false;
  return control & ONE_STROBE ? width === 16 : !(control & SECOND_HALF);
}

function putWords(body: Buffer, at: number, words: Uint32Array): number {
  const view = new DataView(body.buffer, body.byteOffset + at);
  for (let i = 0; i < words.length; i++) view.setUint32(4 * i, words[i], true);
  return at + words.byteLength;
}

function getWords(body: Buffer, at: number, words: Uint32Array): number {
  const view = new DataView(body.buffer, body.byteOffset + at);
  for (let i = 0; i < words.length; i++) words[i] = view.getUint32(4 * i, true);
  return at + words.byteLength;
}
