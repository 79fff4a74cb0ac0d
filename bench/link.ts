import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { Transform } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Boards } from '../test/support/boards';
import { Dap } from '../test/support/dap';
import { inTurns, millisecondsOf, timeFigure, type Benchmark } from './figure';

const MIB = 2 ** 20;
const DDR2 = 0xe000_0000;
const ROUNDS = 5;
const LIMIT = 1.15;

const BYTES_A_MILLISECOND = 1000;
const DELAY_MS = 20;
const PACKET_BYTES = 1460;

/** One direction of a slow line. A packet leaves once the one before it has, and then takes the delay to arrive. */
function slowLine(): Transform {
  let freeAt = 0;
  let delivered = Promise.resolve();
  return new Transform({
    transform(chunk: Buffer, _, done) {
      for (let at = 0; at < chunk.length; at += PACKET_BYTES) {
        const packet = chunk.subarray(at, at + PACKET_BYTES);
        freeAt = Math.max(freeAt, performance.now()) + packet.length / BYTES_A_MILLISECOND;
        const arrival = freeAt + DELAY_MS;
        delivered = delivered.then(async () => {
          while (performance.now() < arrival) await sleep(arrival - performance.now());
          this.push(packet);
        });
      }
      done();
    },
  });
}

/** From the DAP request to its response, through the adapter's process, the slow line and `hpi-debug serve`. */
export const benchLink: Benchmark = async function* () {
  const boards = new Boards();
  const dap = new Dap();
  try {
    const { url } = await boards.relay((await boards.serve()).url, slowLine);
    await dap.open({ target: url });
    const data = randomBytes(MIB);
    const [write, read] = await inTurns(
      ROUNDS,
      (round) => millisecondsOf(() => dap.write(DDR2 + round * MIB, data)),
      (round) => millisecondsOf(async () => assert.ok(data.equals(await dap.read(DDR2 + round * MIB, MIB)))),
    );
    for (const [verb, took] of Object.entries({ Reading: read, Writing: write })) {
      const work = `${verb} 1 MiB over a link of 1 MB/s, with ${DELAY_MS} ms of delay each way`;
      yield timeFigure(work, took, 'bytes divided by the rate', MIB / BYTES_A_MILLISECOND, LIMIT);
    }
  } finally {
    await dap.close();
    await boards.close();
  }
};
