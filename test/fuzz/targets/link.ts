// An input is a conversation, a message a line in hex, with zero for its session's number. A line that starts
// with "!" is put on the wire as it is, and any other gets the live number and a sound frame.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Engine } from '../../../src/engine/engine';
import { readRun, writeRun } from '../../../src/hpi/bus';
import { findDevice } from '../../../src/hpi/devices';
import { UserError } from '../../../src/hpi/errors';
import { MemoryMap } from '../../../src/hpi/memory-map';
import { encodeFrame, FrameReader } from '../../../src/link/framing';
import { LinkBus } from '../../../src/link/link-bus';
import {
  decodeReply,
  decodeWelcome,
  encodeRequest,
  REPLY_OVERHEAD,
  Status,
  Type,
  wordBody,
  type Reply,
} from '../../../src/link/messages';
import { LinkServer } from '../../../src/link/server';
import { lineOver } from '../../../src/link/streams';
import { compileBridge } from '../../bridge/compile';
import { mutate, MUTATIONS, pick } from '../mutate';
import { mayRefuse, type Target } from '../target';

const SESSION_AT = 4;
const LAST_WORD = 0x600dbee;
const map = new MemoryMap(findDevice('c6457'));

/** Whatever came before, a stranger must still be answered. A run hangs if not. */
const STRANGER = encodeFrame(
  encodeRequest({ type: Type.ping, flags: 0, sequence: 0, session: LAST_WORD, body: Buffer.alloc(0) }),
);

function onWire(line: string, session: number): Buffer {
  const bytes = Buffer.from(line.replace('!', ''), 'hex');
  if (line.startsWith('!') || bytes.length === 0) return bytes;
  if (bytes.length >= SESSION_AT + 4) bytes.writeInt32LE(bytes.readInt32LE(SESSION_AT) ^ session, SESSION_AT);
  return encodeFrame(bytes);
}

/** One end of a line. It keeps the messages that are written to it. */
class End extends Duplex {
  readonly heard: Buffer[] = [];
  peer?: End;
  private readonly reader = new FrameReader(0x10000);

  override _read() {}

  override _write(bytes, _encoding, done) {
    for (const message of this.reader.push(bytes)) {
      this.heard.push(message);
      this.emit('heard', message);
    }
    this.peer?.push(bytes);
    done();
  }

  say(line: string, session: number): void {
    const bytes = onWire(line, session);
    if (bytes.length > 0) this.push(bytes);
  }

  nextReply(matches): Promise<Buffer> {
    return new Promise((resolve) =>
      this.on('heard', (message) => matches(decodeReply(message)) && resolve(message)),
    );
  }
}

function serve(end: End, onError?): void {
  new LinkServer(new Engine({ map, width: 16, endian: 'little' }).bus, { token: 'word', onError }).accept(
    end,
  );
}

async function converse(end: End): Promise<void> {
  const bus = await LinkBus.over(lineOver(end), {
    name: 'bridge',
    token: 'word',
    limits: { frameBytes: 128, window: 4 },
  });
  const runs = [
    writeRun('hpia', 0x200000),
    writeRun('hpid++', ...Array(40).keys()),
    readRun('hpid++', 40),
    { ...readRun('hpic'), half: 'first' as const },
  ];
  const steps = [
    () => bus.transfer({ runs, handshake: 'pin', by: 'flow' }),
    () => bus.waitForHint(0),
    () => bus.reset(),
    () => bus.transfer({ runs: [readRun('hpia')], handshake: 'poll', by: 'flow' }),
  ];
  for (const step of steps) await mayRefuse<unknown>(step);
  await bus.close();
}

/** What each side says in a sound conversation between our client and our server. */
async function record(): Promise<{ requests: Buffer[]; replies: Buffer[] }> {
  const [client, server] = [new End(), new End()];
  [client.peer, server.peer] = [server, client];
  serve(server);
  await converse(client);
  const withoutChance = (messages: Buffer[], end: number) =>
    // A stall makes the client repeat itself, and sessions and clocks differ from run to run.
    [
      ...new Map(
        messages.map((message) => [message.readUInt16LE(2), message.fill(0, SESSION_AT, end)]),
      ).values(),
    ];
  const replies = withoutChance(server.heard, SESSION_AT + 8);
  replies[0].fill(0, replies[0].length - 4);
  return { requests: withoutChance(client.heard, SESSION_AT + 4), replies };
}

function damaged(messages: Buffer[]): Target['generate'] {
  return (random) => {
    const lines = messages.map((message) => message.toString('hex'));
    for (let count = 1 + random(3); count > 0; count--) {
      const at = random(messages.length);
      const change = (bytes: Buffer) =>
        mutate(bytes, pick(random, messages), random, MUTATIONS.binary).toString('hex');
      const kind = random(8);
      if (kind === 0) lines[at] = `!${change(encodeFrame(messages[at]))}\n${lines[at]}`;
      else if (kind === 1) lines[at] += `\n${pick(random, lines)}`;
      else lines[at] = change(messages[at]);
    }
    return Buffer.from(lines.join('\n'));
  };
}

async function server(): Promise<Target> {
  const [hello, ...requests] = (await record()).requests;
  return {
    generate: damaged([...requests, hello]),
    async run(input) {
      const end = new End();
      const failures: unknown[] = [];
      serve(end, (error) => failures.push(error));
      end.say(hello.toString('hex'), 0);
      const { session } = decodeWelcome(decodeReply(await end.nextReply(() => true))!.body)!;
      for (const line of input.toString().split('\n')) end.say(line, session);

      end.push(STRANGER);
      await end.nextReply((reply) => reply.session === LAST_WORD);
      end.destroy();
      assert.ifError(failures.find((error) => !(error instanceof UserError)));
    },
  };
}

async function client(): Promise<Target> {
  return {
    generate: damaged((await record()).replies),
    async run(input) {
      const end = new End();
      const answering = (async () => {
        for (const line of input.toString().split('\n')) {
          await setImmediate();
          if (!end.destroyed) end.say(line, end.heard.at(-1)!.readUInt32LE(SESSION_AT));
        }
        await setImmediate();
        end.destroy();
      })();
      await Promise.all([converse(end), answering]);
    },
  };
}

/** Returns a function that gives bytes to a new C bridge, and resolves to its replies. */
function startBridge(): (bytes: Buffer) => Promise<Reply[]> {
  const child = spawn(compileBridge('fuzz-port'));
  // It ends with its input, and must not keep the fuzzer from ending.
  for (const handle of [child, child.stdin, child.stdout, child.stderr]) (handle as Socket).unref();
  let report = '';
  child.stderr.on('data', (text) => (report += text));
  child.stdin.on('error', () => {});
  const reader = new FrameReader(0x10000);
  return (bytes) =>
    new Promise((resolve, reject) => {
      const replies: Reply[] = [];
      child
        .removeAllListeners('close')
        .on('close', () => reject(new Error(`The bridge crashed.\n${report}`)));
      child.stdout.removeAllListeners('data').on('data', (output) => {
        replies.push(...reader.push(output).map((message) => decodeReply(message)!));
        if (replies.at(-1)?.session === LAST_WORD) resolve(replies);
      });
      child.stdin.write(Buffer.concat([wordBody(bytes.length + STRANGER.length), bytes, STRANGER]));
    });
}

async function bridge(): Promise<Target> {
  const [hello, ...requests] = (await record()).requests;
  let ask = startBridge();
  const { session, frameBytes } = decodeWelcome((await ask(encodeFrame(hello)))[0].body)!;
  return {
    generate: damaged([...requests, hello]),
    async run(input) {
      const lines = input.toString().split('\n');
      const bytes = Buffer.concat([encodeFrame(hello), ...lines.map((line) => onWire(line, session))]);
      const replies = await ask(bytes).catch((error) => {
        ask = startBridge();
        throw error;
      });
      for (const reply of replies) {
        assert.ok(Object.values<number>(Status).includes(reply.status));
        assert.ok(reply.session !== session || reply.body.length + REPLY_OVERHEAD <= frameBytes);
      }
    },
  };
}

export const targets = { 'link-server': server, 'link-client': client, 'link-bridge': bridge };
