import assert from 'node:assert/strict';
import { createCipheriv } from 'node:crypto';
import { Transform } from 'node:stream';
import { mock } from 'node:test';
import { HostDriver } from '../../src/host/host-driver';
import { readRun } from '../../src/hpi/bus';
import { randomFor } from '../fuzz/mutate';
import { newEngine, useBoards } from '../support/boards';

const MIB = 2 ** 20;
const DDR2 = 0xe0000000;

function noise(size) {
  return createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(size));
}

/** Lines for a relay, which drop, repeat and damage whole frames: each to `percent` of them. */
function faultyLine(percent) {
  const random = randomFor(1, 0);
  const counts = { dropped: 0, repeated: 0, damaged: 0 };
  const spoil = (frame) => {
    const kind = Object.keys(counts)[Math.floor(random(100) / percent)];
    if (!kind) return [frame];
    counts[kind]++;
    if (kind === 'dropped') return [];
    if (kind === 'repeated') return [frame, frame];
    frame[random(frame.length)] ^= 1 + random(255);
    return [frame];
  };
  const newLine = () => {
    let rest = Buffer.alloc(0);
    const transform = (chunk, _, done) => {
      const frames = [];
      rest = Buffer.concat([rest, chunk]);
      for (let end; (end = rest.indexOf(0, 1)) > 0; rest = rest.subarray(end + 1)) {
        frames.push(...spoil(rest.subarray(0, end + 1)));
      }
      done(null, Buffer.concat(frames));
    };
    return new Transform({ transform });
  };
  return { counts, newLine };
}

/** Time-outs are checked on a clock of the test's own, so that a busy machine changes nothing. */
function useFakeTimers() {
  mock.timers.enable({ apis: ['setTimeout'] });
  return {
    advance(milliseconds) {
      for (let i = 0; i < milliseconds; i++) mock.timers.tick(1);
    },
    restore: () => mock.timers.reset(),
  };
}

describe('a faulty link', function () {
  this.timeout(600_000);
  const boards = useBoards();

  async function crossBothWays(start, size, percent) {
    const engine = newEngine();
    let wordsWritten = 0;
    engine.bus.onCycles = ({ write, access, data }) =>
      (wordsWritten += write && access === 'hpid++' ? data.length : 0);
    const { counts, newLine } = faultyLine(percent);
    const bus = await boards.connect((await boards.relay((await boards[start](engine)).url, newLine)).url);
    const [overLink, direct] = [bus, engine.sideBus].map(
      (bus) => new HostDriver({ bus, map: engine.memory.map, endian: 'little', by: 'debugger' }).memory,
    );

    const data = noise(size);
    for (let at = 0; at < size; at += 4 * MIB) {
      const part = data.subarray(at, at + 4 * MIB);
      await overLink.write(DDR2 + at, part);
      for (const memory of [direct, overLink]) {
        const [back] = await memory.read([{ address: DDR2 + at, size: part.length }]);
        assert.ok(part.equals(back), `wrong bytes from offset ${at}`);
      }
    }
    assert.equal(wordsWritten, size / 4);
    return Math.min(...Object.values(counts));
  }

  it('carries 64 MiB each way with no wrong byte, though it drops, repeats and damages 1% of its frames each', async () => {
    assert.ok((await crossBothWays('served', 64 * MIB, 1)) > 500);
  });

  it('carries every byte through the C bridge at 10% each', async () => {
    assert.ok((await crossBothWays('bridged', 24 * 1024, 10)) > 10);
  });

  const look = (bus) => bus.transfer({ runs: [readRun('hpic')], handshake: 'pin', by: 'debugger' });

  for (const asks of [true, false]) {
    it(`is an error within 5 s of going silent, ${asks ? 'during a request' : 'while idle'}`, async () => {
      const relay = await boards.relay((await boards.served(newEngine())).url);
      const timers = useFakeTimers();
      boards.atEnd(timers.restore);
      const bus = await boards.connect(relay.url);
      await look(bus);
      let lost;
      bus.onLost = (error) => (lost = error);

      relay.silent = true;
      const request = asks && assert.rejects(look(bus), /is lost: no answer came/);
      timers.advance(3900);
      assert.equal(lost, undefined);
      timers.advance(1000);
      assert.match(lost.message, /The link to tcp:.* is lost: no answer came for 4 s/);
      await request;
      await assert.rejects(look(bus), /is lost/);
    });
  }

  it('is an error when the serial cable is pulled', async () => {
    const { board, desk, unplug } = await boards.cable();
    await boards.served(newEngine(), { url: board });
    const bus = await boards.connect(desk);
    const lost = new Promise((resolve) => (bus.onLost = resolve));
    await unplug();
    assert.match((await lost).message, /The link to serial:.* is lost/);
    await assert.rejects(look(bus), /is lost/);
  });
});
