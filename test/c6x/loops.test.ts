import assert from 'node:assert/strict';
import { ENDIANS } from '../engine/cpu/machine';
import { cyclesTo, LOOPS, outputOf, startLoop, sumOfSquares } from './loop-cases';

const COUNTS = {
  increment: [0, 1, 2, 6, 7, 40],
  squares: [2, 3, 4, 40],
  until_zero: [0],
  rows: [7, 8, 16],
  spaced_rows: [7, 16],
};
const SPLX = 1 << 14;

describe('the loop buffer', () => {
  for (const [routine, expected] of Object.entries(LOOPS)) {
    it(`runs ${routine}, in both byte orders, interpreted and translated`, () => {
      for (const count of COUNTS[routine]) {
        for (const options of ENDIANS.flatMap((endian) =>
          [1, Infinity].map((hotAfter) => ({ endian, hotAfter })),
        )) {
          const machine = startLoop(routine, count, options).runToSleep();
          assert.deepEqual(outputOf(machine), expected(count), `${count} with ${JSON.stringify(options)}`);
          assert.equal(machine.register('TSR') & SPLX, 0);
        }
      }
    });

    it(`drains ${routine} for an interrupt at any cycle, and fills again`, () => {
      let drained = 0;
      for (let cycle = cyclesTo(startLoop(routine, 16), 'done'); cycle >= 0; cycle--) {
        const machine = startLoop(routine, 16, { hotAfter: cycle % 2 ? 1 : Infinity });
        machine.setRegisters({ CSR: 1, IER: 0x12 });
        machine.run(cycle);
        machine.setRegisters({ IFR: 0x10 });
        machine.runToSleep();
        assert.deepEqual(
          [machine.register('B31'), outputOf(machine)],
          [1, expected(16)],
          `at cycle ${cycle}`,
        );
        if (machine.register('ITSR') & SPLX) drained++;
      }
      assert.ok(drained > 0);
    });
  }

  it('starts an iteration in every interval', () => {
    // Five cycles up to SPLOOP, a cycle for each iteration, and six more for the last one to end.
    assert.equal(cyclesTo(startLoop('increment', 40), 'increment_end'), 5 + 40 + 6);
  });

  it("overlaps the epilog with the code that follows, from SPKERNEL's stage and cycle", () => {
    assert.equal(startLoop('squares', 9).runToSleep().register('B8'), sumOfSquares(7));
  });

  it('ends SPLOOPW three cycles after the first in which its condition fails', () => {
    for (const B0 of [0, 1, 100]) {
      const machine = startLoop('late_end', 0);
      machine.setRegisters({ B0 });
      assert.equal(machine.runToSleep().register('A7'), B0 + 4);
    }
  });

  it('is emptied by a branch', () => {
    assert.equal(startLoop('cut_short', 100).runToSleep().register('A7'), 4);
  });

  it('faults where SPKERNEL never comes', () => {
    assert.match(
      startLoop('no_kernel', 1).run().message,
      /^The SPLOOP at 0x0080\w+ has no SPKERNEL within 48 cycles/,
    );
  });
});
