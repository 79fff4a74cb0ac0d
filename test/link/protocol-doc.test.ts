// The frames in the document were worked out with Python's zlib, apart from our code.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { SOFT } from '../../src/hpi/registers';
import { encodeFrame, FrameReader } from '../../src/link/framing';
import { Status, Type } from '../../src/link/messages';
import { BRIDGES, newEngine, useBoards } from '../support/boards';
import { bytesOf, RawClient } from './raw-client';

const doc = fs.readFileSync(path.join(__dirname, '../../docs/link-protocol.md'), 'utf8');
const frames = [...doc.matchAll(/^([<>] [^=]+)= ([\da-f\s]+)/gm)].map(([, fields, wire]) => ({
  message: bytesOf(fields.replace(/^..(.{26}).*$/gm, '$1')).subarray(0, -4),
  wire: bytesOf(wire),
}));

describe('docs/link-protocol.md', () => {
  const boards = useBoards();

  it('shows each message as it goes on the wire', () => {
    assert.equal(frames.length, 12);
    for (const { message, wire } of frames) {
      assert.deepEqual(encodeFrame(message), wire);
      assert.deepEqual(new FrameReader(128).push(wire), [message]);
    }
  });

  it('numbers every type and status', () => {
    for (const [name, number] of Object.entries({ ...Type, ...Status })) {
      const spelled = name.replace(/[A-Z]/, '_$&').toUpperCase();
      assert.match(doc, new RegExp(`^\\| ${number} +\\| ${spelled} `, 'm'));
    }
  });

  it('frames any message so that it is found after any noise, in any pieces', () => {
    const runs = fc.array(fc.tuple(fc.constantFrom(0, 1, 255), fc.constantFrom(1, 2, 250, 253, 254, 255)), {
      minLength: 1,
    });
    const property = fc.property(runs, fc.uint8Array(), fc.nat(), (parts, noise, cut) => {
      const message = Buffer.concat(parts.map(([byte, count]) => Buffer.alloc(count, byte)));
      const wire = Buffer.concat([noise, encodeFrame(message)]);
      const reader = new FrameReader(4096);
      const pieces = [wire.subarray(0, cut % wire.length), wire.subarray(cut % wire.length)];
      assert.deepEqual(
        pieces.flatMap((piece) => reader.push(piece)),
        [message],
      );
    });
    fc.assert(property, { seed: 7 });
  });

  for (const [name, start] of Object.entries(BRIDGES)) {
    it(`shows what ${name} answers`, async () => {
      const engine = newEngine();
      const client = new RawClient(boards, (await boards[start](engine, { token: 'word' })).url);
      let session;
      for (let i = 0; i < frames.length; i += 2) {
        const [request, expected] = [frames[i], frames[i + 1]].map(({ message }) => Buffer.from(message));
        if (expected[1] === Status.held) {
          engine.writeRegister('pwremu', SOFT);
          engine.suspend();
        }
        for (const message of [request, expected]) session?.copy(message, 4);
        client.socket.write(encodeFrame(request));
        const reply = await client.nextMessage();

        // Clocks and session numbers differ from run to run.
        reply.copy(expected, 8, 8, request[0] === Type.wait ? 16 : 12);
        if (request[0] === Type.hello) (session = reply.subarray(20)).copy(expected, 20);
        assert.deepEqual(reply, expected);
      }
    });
  }
});
