import fc from 'fast-check';
import assert from 'node:assert/strict';
import { DEFAULT_DEVICE } from '../../src/hpi/devices';
import { CycleLog, MOST_CYCLES, MOST_ENTRIES } from '../../src/session/bus-log/cycle-log';
import { Listing } from '../../src/session/bus-log/listing';
import { Program } from '../../src/session/program';

const { names } = new Program(undefined, () => {});

function record(more) {
  return {
    by: 'flow',
    access: 'hpid++',
    write: true,
    lowHalfFirst: false,
    time: 0,
    period: 27,
    wait: 0,
    ...more,
  };
}

const rowsOf = (log, shape = {}, around?, margin = 1000) =>
  new Listing(log, names, shape).window(around, margin);

/** Records that mostly go on from each other, and the same cycles as a plain list. */
const histories = fc
  .array(
    fc.record({
      access: fc.constantFrom('hpid++', 'hpid++', 'hpid', 'hpic'),
      write: fc.boolean(),
      by: fc.constantFrom('flow', 'flow', 'debugger'),
      wait: fc.constantFrom(0, 0, 40),
      idle: fc.constantFrom(0, 0, 100),
      words: fc.array(fc.nat(3), { minLength: 1, maxLength: 5 }),
    }),
    { maxLength: 30 },
  )
  .map((steps) => {
    const [log, plain] = [new CycleLog(DEFAULT_DEVICE), []];
    let [time, next] = [0, 0x800000];
    for (const { idle, words, ...step } of steps) {
      const [period, isData] = [27 + step.wait, step.access !== 'hpic'];
      time += idle;
      log.add(
        record({ ...step, time, period, address: isData ? next : undefined, data: Uint32Array.from(words) }),
      );
      for (const word of words) {
        plain.push({ ...step, cycle: plain.length, time, address: isData ? next : undefined, data: [word] });
        time += period;
        if (step.access === 'hpid++') next += 4;
      }
    }
    return { log, plain };
  });

const essentials = ({ access, write, by, wait, cycle, time, address, data }) => ({
  access,
  write,
  by,
  wait,
  cycle,
  time,
  address,
  data,
});

describe('the log of cycles', () => {
  it('lists what a plain list would, through any filter and in any window', () => {
    const filters = fc.constantFrom(
      ['', () => true],
      ['write flow', ({ write, by }) => write && by === 'flow'],
      ['hpic hpid++ !wait', ({ access, wait }) => access !== 'hpid' && wait === 0],
      ['=1 =2', ({ data }) => data[0] === 1 || data[0] === 2],
      ['0x800012..0x800020', ({ address }) => address >= 0x800010 && address <= 0x800020],
    );
    const agrees = fc.property(histories, filters, fc.nat(40), ({ log, plain }, [text, passes], row) => {
      const expected = plain.filter(passes);
      const { rows, firstRow, rowCount } = rowsOf(log, { filter: { text }, fold: false }, { row }, 6);
      assert.equal(rowCount, expected.length);
      assert.deepEqual(rows.map(essentials), expected.slice(firstRow, row + 6).map(essentials));

      const folded = rowsOf(log, { filter: { text } }).rows;
      const sum = (list, key) => list.reduce((total, one) => total + one[key], 0);
      assert.deepEqual([sum(folded, 'count'), sum(folded, 'wait')], [expected.length, sum(expected, 'wait')]);
    });
    fc.assert(agrees, { seed: 5, numRuns: 150 });
  });

  it('keeps the latest words of bursts that wrap its ring, or exceed it', () => {
    const log = new CycleLog(DEFAULT_DEVICE);
    for (const count of [1000, MOST_CYCLES - 500, 2 * MOST_CYCLES + 7, 1, 300]) {
      const { end } = log;
      log.add(
        record({ data: new Uint32Array(count).map((_, i) => end + i), address: 4 * end, time: 27 * end }),
      );
      const oldest = Math.max(log.end - MOST_CYCLES, 0);
      const { rows, dropped } = rowsOf(log);
      assert.deepEqual(
        [dropped, rows.length, rows[0].data[0], rows[0].address],
        [oldest, 1, oldest, 4 * oldest],
      );
      assert.equal(rowsOf(log, { fold: false }).rows.at(-1).data[0], log.end - 1);
    }
  });

  it('drops the oldest of too many separate cycles, and counts from the last clear', () => {
    const log = new CycleLog(DEFAULT_DEVICE);
    for (let i = 0; i < MOST_ENTRIES + 10; i++) log.add(record({ access: 'hpia', data: Uint32Array.of(i) }));
    const { rows, rowCount, dropped } = rowsOf(log, {}, { row: 0 });
    assert.deepEqual([dropped, rowCount, rows[0].data], [10, MOST_ENTRIES, [10]]);
    log.clear();
    log.add(record({ access: 'hpic', data: Uint32Array.of(2) }));
    const after = rowsOf(log);
    assert.deepEqual(
      [after.dropped, after.recorded, after.rows.map(({ decoded }) => decoded)],
      [0, 1, ['DSPINT']],
    );
  });
});
