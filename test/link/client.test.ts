import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import fc from 'fast-check';
import { readRun, writeRun } from '../../src/hpi/bus';
import { HINT, HPIRST, HWOB, SOFT } from '../../src/hpi/registers';
import { parseAddress } from '../../src/link/address';
import { Channel } from '../../src/link/channel';
import { greet } from '../../src/link/handshake';
import { DEFAULT_LIMITS, Status, Type } from '../../src/link/messages';
import { openLine } from '../../src/link/streams';
import { BRIDGES, newEngine, useBoards } from '../support/boards';

const L2_WORDS = 0x200000;
const send = (bus, runs, handshake = 'pin') => bus.transfer({ runs, handshake, by: 'flow' });

for (const [name, start] of Object.entries(BRIDGES)) {
  describe(`a client of ${name}`, () => {
    const boards = useBoards();
    const connect = async (engine) => boards.connect((await boards[start](engine)).url);

    for (const width of [16, 32]) {
      it(`gets from any cycles in HPI${width} what the engine's own bus gives`, async () => {
        const bus = await connect(newEngine({ width }));
        const reference = newEngine({ width }).bus;
        const step = fc.record({
          offset: fc.nat(64),
          words: fc.array(fc.nat(2 ** 32 - 1), { minLength: 1, maxLength: 150, size: 'max' }),
          access: fc.constantFrom('hpid', 'hpid++'),
          lowHalfFirst: fc.boolean(),
          handshake: fc.constantFrom('pin', 'poll'),
        });
        for (const { offset, words, access, lowHalfFirst, handshake } of fc.sample(step, {
          seed: 3,
          numRuns: 8,
        })) {
          const mode = lowHalfFirst ? HWOB : 0;
          const plan = () =>
            [
              writeRun('hpic', mode),
              writeRun('hpia', L2_WORDS + offset),
              writeRun(access, ...words),
              writeRun('hpia', L2_WORDS),
              writeRun('hpic', mode | 0x10),
              readRun('hpid++', words.length),
              readRun('hpia'),
            ].map((run) => ({ ...run, lowHalfFirst }));
          const [actual, expected] = [plan(), plan()];
          assert.deepEqual(await send(bus, actual, handshake), await send(reference, expected, handshake));
          assert.deepEqual(actual, expected);
        }
      });
    }

    it('hears how far a batch got when HRDY holds it, and nothing behind that is carried out', async () => {
      const engine = newEngine();
      const bus = await connect(engine);
      engine.writeRegister('pwremu', SOFT);
      engine.suspend();
      const words = Array.from({ length: 5000 }, (_, i) => i + 1);
      const runs = [writeRun('hpia', L2_WORDS), writeRun('hpid++', ...words), writeRun('hpic', HWOB)];
      // The address, and the eight words that the FIFO takes (H-61).
      assert.deepEqual(await send(bus, runs), { completed: 9, held: 'unknown' });
      assert.equal(engine.portState().hpic & HWOB, 0);

      engine.resume();
      const back = readRun('hpid++', 10);
      assert.deepEqual(await send(bus, [runs[0], back]), { completed: 11 });
      assert.deepEqual([...back.data], [1, 2, 3, 4, 5, 6, 7, 8, 0, 0]);
    });

    it('opens a port that HPIRST has shut by a reset', async () => {
      const engine = newEngine();
      const bus = await connect(engine);
      engine.writeRegister('hpic', HPIRST);
      assert.deepEqual(await send(bus, [readRun('hpid')], 'poll'), { completed: 0, held: 'unknown' });
      await bus.reset();
      assert.deepEqual(await send(bus, [readRun('hpic')]), { completed: 1 });
    });

    it('waits for HINT', async () => {
      const engine = newEngine();
      const bus = await connect(engine);
      const began = engine.bus.now();
      assert.equal(await bus.waitForHint(25e6), false);
      assert.ok(engine.bus.now() - began >= 25e6 - 1000);
      const waiting = bus.waitForHint(3600e9);
      await send(bus, [readRun('hpic')]);
      engine.writeRegister('hpic', HINT);
      assert.equal(await waiting, true);
    });

    it('is told that another client has the bridge, and gets it once that one has left', async () => {
      const { url } = await boards[start](newEngine());
      const first = await boards.connect(url);
      await assert.rejects(boards.connect(url), /is in use by another client/);
      assert.deepEqual(await send(first, [readRun('hpic')]), { completed: 1 });
      await first.close();
      await boards.connect(url);
    });

    it('works over a serial line', async () => {
      const { board, desk } = await boards.cable();
      await boards[start](newEngine(), { url: board });
      // These are the bytes that a terminal would act on.
      const words = Array(300).fill(0x0d0a1113).fill(0x03047f1a, 150);
      const back = readRun('hpid++', words.length);
      const address = writeRun('hpia', L2_WORDS);
      await send(await boards.connect(desk), [address, writeRun('hpid++', ...words), address, back]);
      assert.deepEqual([...back.data], words);
    });
  });
}

describe('a client', () => {
  const boards = useBoards();

  it('reads HINT from HPIC, and explains a reset, where a bridge has only the bus', async () => {
    const engine = newEngine({ width: 16 });
    const bus = await boards.connect((await boards.bridged(engine, { wires: 'bus' })).url);
    assert.equal(await bus.waitForHint(1000), false);
    engine.writeRegister('hpic', HINT);
    assert.equal(await bus.waitForHint(0), true);
    await assert.rejects(bus.reset(), /has no reset line/);
  });

  it('and both bridges count sequence numbers round past 65,535', async () => {
    for (const { url } of [await boards.served(newEngine()), await boards.mapped()]) {
      const line = await openLine(parseAddress(url));
      const channel = new Channel(
        line,
        url,
        await greet(line.stream, { name: url, limits: DEFAULT_LIMITS }),
        0,
      );
      boards.atEnd(() => channel.close());
      let answered = 0;
      const onReply = ({ sequence, status }) =>
        assert.ok(sequence === ++answered % 0x10000 && status === Status.ok);
      await channel.exchange(Array(66_000).fill({ type: Type.ping, onReply }));
      assert.equal(answered, 66_000);
    }
  });

  it('says what is at an address that is no bridge', async () => {
    const server = net.createServer((socket) => socket.resume().end('SSH-2.0\r\n'));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `tcp://127.0.0.1:${server.address().port}`;
    await assert.rejects(boards.connect(url), /Is it an HPI bridge\?/);
    await once(server.close(), 'close');
    await assert.rejects(boards.connect(url), /nothing listens there/);
    await assert.rejects(
      boards.connect(`serial:${boards.folder()}/none`),
      /Cannot open serial:.*there is no such port/,
    );
  });

  it('says why a serial port cannot be opened', async () => {
    const file = `${boards.folder()}/file`;
    fs.writeFileSync(file, '');
    await assert.rejects(boards.connect(`serial:${file}`), /it is not a serial port/);
    const { board } = await boards.cable();
    await boards.served(newEngine(), { url: board });
    await assert.rejects(boards.connect(board), /another program has it open/);
  });

  it('reads addresses as people write them, and explains the rest', () => {
    assert.deepEqual(parseAddress(' TCP://[::1]:80/?token=a+b= '), {
      kind: 'tcp',
      host: '::1',
      port: 80,
      token: 'a+b=',
    });
    assert.deepEqual(parseAddress('serial:COM3'), {
      kind: 'serial',
      path: 'COM3',
      baud: 115200,
      token: undefined,
    });
    assert.equal(parseAddress('serial:///dev/ttyS0?baud=9600').path, '/dev/ttyS0');
    const wrong = {
      'board:6457?token=secret': /must look like tcp:/,
      'tcp://board?token=secret': /HOST:PORT/,
      'tcp://board:65536': /at most 65535/,
      'tcp://board:1?secret': /takes only token=/,
      'serial:?baud=9600': /needs a port/,
      'serial:COM3?baud=fast': /baud rate/,
      [`tcp://board:1?token=${'secret'.repeat(11)}`]: /at most 64 bytes/,
    };
    for (const [text, cause] of Object.entries(wrong)) {
      assert.throws(
        () => parseAddress(text),
        ({ message }) => cause.test(message) && !message.includes('secret'),
        text,
      );
    }
  });
});
