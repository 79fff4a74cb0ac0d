// Reading memory through the real adapter process.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Dap } from '../test/support/dap';
import { inTurns, millisecondsOf, timeFigure, type Benchmark } from './figure';
import { generateProgram } from './generated-program';
import { closing } from './usage';

const MEBIBYTE = 2 ** 20;
const DDR2 = 0xe000_0000;
const ROUNDS = 31;
const WATCHES = 50;

/** How far one of the session's totals moves during the work. */
async function costOf(dap: Dap, total: 'cycles' | 'roundTrips', work: () => Promise<unknown>) {
  const before = (await dap.state())[total];
  await work();
  return (await dap.state())[total] - before;
}

export const benchCycles: Benchmark = async function* () {
  const cycles = await closing(await new Dap().open({}), (dap) =>
    costOf(dap, 'cycles', () => dap.read(DDR2, MEBIBYTE)),
  );
  const least = MEBIBYTE / 4 + 1;
  yield {
    work: 'Bus cycles to read 1 MiB',
    measured: `${cycles} cycles`,
    baseline: `one a word, plus one: ${least}`,
    value: cycles / least,
    limit: 1.001,
  };
};

export const benchReadMemory: Benchmark = async function* () {
  const idle = await new Dap({ script: join(__dirname, 'idle-adapter.mjs') }).open({});
  for (const width of [32, 16]) {
    const [ours, baseline] = await closing(await new Dap().open({ width }), async (dap) => {
      const blocks = Array.from({ length: ROUNDS }, () => randomBytes(MEBIBYTE));
      for (const [i, block] of blocks.entries()) await dap.write(DDR2, block, i * MEBIBYTE);
      const read: Buffer[] = [];
      const times = await inTurns(
        ROUNDS,
        (i) => millisecondsOf(async () => read.push(await dap.read(DDR2, MEBIBYTE, i * MEBIBYTE))),
        () => millisecondsOf(() => idle.read(DDR2, MEBIBYTE)),
      );
      assert.ok(Buffer.concat(read).equals(Buffer.concat(blocks)), 'the bytes read are not those written');
      return times;
    });
    yield timeFigure(`\`readMemory\` of 1 MiB, HPI${width}`, ours, 'an idle adapter', baseline, 2);
  }
  await idle.close();
};

export const benchWatches: Benchmark = async function* () {
  const { globals, ...settings } = generateProgram(5);
  const ids = Array.from({ length: WATCHES }, (_, i) => (i * 337) % globals.length);
  const expressions = ids.map((id, i) => (i % 5 ? `${globals[id]}.id` : `${globals[id]}.next->id`));
  const trips = await closing(await new Dap().open({ ...settings, start: false }), (dap) =>
    costOf(dap, 'roundTrips', async () => {
      const { results } = await dap.request('hpi/evaluate', { expressions });
      assert.deepEqual(
        results.map(({ number }: { number: number }) => number),
        ids,
      );
    }),
  );
  yield {
    work: `Refreshing ${WATCHES} scattered watches, a fifth through pointers`,
    measured: `${trips} round trips`,
    baseline: '',
    value: trips,
    limit: 2,
    unit: 'round trips',
  };
};
