// The rules of docs/link-protocol.md, frame by frame, on both bridges.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { encodeFrame } from '../../src/link/framing';
import { Status, Type } from '../../src/link/messages';
import { BRIDGES, newEngine, useBoards } from '../support/boards';
import { bytesOf, RawClient } from './raw-client';

const BY_PIN = '0000fa00';
const SET_ADDRESS = `${BY_PIN} 02000100 00002000`;
const WRITE_ONE = `${BY_PIN} 01000100 44332211`;

for (const [name, start] of Object.entries(BRIDGES)) {
  describe(`the protocol on ${name}`, () => {
    const boards = useBoards();
    let engine, cycles, url, client;

    async function open(options = {}) {
      engine = newEngine();
      cycles = 0;
      engine.bus.onCycles = ({ data }) => (cycles += data.length);
      ({ url } = await boards[start](engine, options));
      client = new RawClient(boards, url);
    }
    const statusOf = async (...request) => (await client.ask(...request)).status;

    describe('in a session', () => {
      beforeEach(async () => {
        await open();
        await client.hello();
      });

      it('answers a repeated frame as before, and does not carry it out again', async () => {
        await client.ask(Type.transfer, 1, SET_ADDRESS);
        const replies = [];
        for (const sequence of [2, 3, 4, 5])
          replies.push(await client.ask(Type.transfer, sequence, WRITE_ONE));
        for (const reply of replies)
          assert.deepEqual(await client.ask(Type.transfer, reply.sequence, WRITE_ONE), reply);
        assert.equal(cycles, 5);
        assert.equal(engine.portState().hpiaw, 0x200004);
      });

      it('says nothing to a frame from outside the window', async () => {
        for (const sequence of [1, 2, 3, 4, 5]) await client.ask(Type.ping, sequence);
        for (const sequence of [1, 10, 0x8000])
          client.socket.write(client.frame(Type.transfer, sequence, WRITE_ONE));
        assert.equal((await client.ask(Type.ping, 6)).sequence, 6);
        assert.equal(cycles, 0);
      });

      it('keeps a frame that comes early from overtaking a lost one', async () => {
        assert.equal(await statusOf(Type.transfer, 2, WRITE_ONE), Status.early);
        assert.equal(cycles, 0);
        assert.equal(await statusOf(Type.transfer, 1, SET_ADDRESS), Status.ok);
        assert.equal(await statusOf(Type.transfer, 2, WRITE_ONE), Status.ok);
        assert.equal(cycles, 2);
      });

      it('does not start again on a repeated HELLO', async () => {
        const { session } = client;
        await client.ask(Type.transfer, 1, SET_ADDRESS);
        await client.hello();
        await client.ask(Type.transfer, 1, SET_ADDRESS);
        assert.deepEqual([client.session, cycles], [session, 1]);
      });

      it('makes no cycle for a request that is wrong anywhere', async () => {
        const wrong = {
          'no body': '',
          'an unknown handshake': '0300fa00',
          'too long a time-out': '0000e903 04000100',
          'a cut-off run': `${SET_ADDRESS} 0400`,
          'missing data': `${SET_ADDRESS} 01000200 44332211`,
          'an unknown control bit': `${SET_ADDRESS} 44000100`,
          'one strobe in HPI32': `${SET_ADDRESS} 14000100`,
          'a reply that would not fit': `${SET_ADDRESS} 05001c00`,
          'more than the agreed size': `${BY_PIN} 01001c00 ${'11'.repeat(4 * 28)}`,
        };
        let sequence = 1;
        for (const [what, body] of Object.entries(wrong)) {
          assert.equal(await statusOf(Type.transfer, sequence++, body), Status.badRequest, what);
        }
        assert.equal(await statusOf(Type.transfer, sequence++, WRITE_ONE, { flags: 1 }), Status.skipped);
        assert.equal(await statusOf(Type.transfer, sequence++, WRITE_ONE, { flags: 2 }), Status.badRequest);
        assert.equal(await statusOf(Type.wait, sequence++, 'a1860100'), Status.badRequest);
        assert.equal(await statusOf(0x7f, sequence++), Status.unsupported);
        assert.equal(cycles, 0);
        assert.equal((await client.ask(Type.transfer, sequence, `${SET_ADDRESS} 05001b00`)).body.length, 112);
      });

      it('passes over stray bytes, damaged frames and its own echo', async () => {
        const frame = client.frame(Type.transfer, 1, WRITE_ONE);
        const damaged = Buffer.from(frame).fill(0x55, 20, 21);
        const echo = encodeFrame(bytesOf('85000100 00000000 00000000'));
        const strays = [
          'login: \r\n',
          Buffer.alloc(70_000, 0xff),
          damaged,
          frame.subarray(0, 12),
          echo,
          'AT\r',
        ];
        for (const stray of strays) client.socket.write(stray);
        const { type, status } = await client.ask(Type.ping, 1);
        assert.deepEqual([type, status, cycles], [Type.ping, Status.ok, 0]);
      });

      it('keeps a second client out, even one that knows the session', async () => {
        const second = new RawClient(boards, url);
        assert.equal((await second.hello(0x2000)).status, Status.busy);
        second.session = client.session;
        assert.equal((await second.ask(Type.transfer, 1, WRITE_ONE)).status, Status.noSession);
        assert.equal((await second.ask(Type.bye, 1)).status, Status.noSession);
        await once(second.socket.end('GET / HTTP/1.0\r\n\r\n'), 'close');
        assert.deepEqual([await statusOf(Type.ping, 1), cycles], [Status.ok, 0]);
      });

      it('keeps its client, and answers a new one, however many connections say nothing', async () => {
        for (let i = 0; i < 24; i++) await once(new RawClient(boards, url).socket, 'connect');
        assert.equal((await new RawClient(boards, url).hello(0x2000)).status, Status.busy);
        assert.equal(await statusOf(Type.ping, 1), Status.ok);
      });

      it('lets a client that lost its link take the place of its own session', async () => {
        const back = new RawClient(boards, url);
        assert.equal((await back.hello(client.session)).status, Status.ok);
        assert.notEqual(back.session, client.session);
        assert.equal(await statusOf(Type.ping, 1), Status.noSession);
        assert.equal((await back.ask(Type.ping, 1)).status, Status.ok);
      });

      it('gives way to a new client after 10 s of silence', async () => {
        // The C bridge tells the time by its port, and our server by the wall clock.
        const { now } = performance;
        performance.now = () => now.call(performance) + 10_000;
        boards.atEnd(() => delete performance.now);
        await engine.bus.delay(10e9);
        assert.equal((await new RawClient(boards, url).hello(0x2000)).status, Status.ok);
        assert.equal(await statusOf(Type.ping, 1), Status.noSession);
      });

      it('is free at once after BYE, or when the connection ends', async () => {
        await client.ask(Type.bye, 1);
        const second = new RawClient(boards, url);
        assert.equal((await second.hello(0x2000)).status, Status.ok);
        await once(second.socket.end(), 'close');
        await boards.connect(url);
      });
    });

    it('agrees on the smaller limits, and refuses a version that it lacks', async () => {
      await open();
      const { status, body } = await client.hello(1, '02 03 8000 04 00');
      assert.deepEqual([status, [...body]], [Status.badVersion, [1, 1]]);
      for (const wrong of ['01 01 7f00 04 00', '01 01 8000 00 00', '01 01 8000 04 01', '01']) {
        assert.equal((await client.hello(1, wrong)).status, Status.badRequest);
      }
      const welcome = (await client.hello(1, '00 09 ffff ff 00')).body;
      const limits = start === 'served' ? [4096, 32] : [512, 4];
      assert.deepEqual([welcome[0], welcome.readUInt16LE(2), welcome[4]], [1, ...limits]);
    });

    it('does nothing for a client without the whole token', async () => {
      await open({ token: 'abc' });
      for (const token of ['00', '02 6162', '03 616264', '04 61626300']) {
        assert.equal((await client.hello(0, `01 01 8000 04 ${token}`)).status, Status.badToken);
      }
      for (const session of [0, 1]) {
        assert.equal(await statusOf(Type.transfer, 1, WRITE_ONE, { session }), Status.noSession);
      }
      assert.equal(cycles, 0);
      assert.equal((await client.hello(0, '01 01 8000 04 03 616263')).status, Status.ok);
    });
  });
}
