import assert from 'node:assert/strict';
import { fixture } from '../../support/dap';
import { EXAMPLE } from '../../support/filter-example';
import { compareStacks } from './shadow-stack';

describe('The unwinder finds the calls that were made, and the registers that they keep, at every packet', () => {
  const OF_GCC = ['main', 'sum_squares', 'square', 'factorial', 'widen', 'shadow', 'amplify', 'choose'];
  const OF_TI = ['main', 'sum', 'scale', 'tick', 'pick', 'double', '__c6xabi_push_rts', '__c6xabi_pop_rts'];
  const programs = {
    'debugging/program-O0-be.out': OF_GCC,
    'debugging/program-O2-le.out': OF_GCC,
    'ti/ti-le.out': OF_TI,
    'ti/ti-be.out': OF_TI,
  };
  for (const [name, expected] of Object.entries(programs)) {
    it(name, async () => {
      const { differences, functions } = await compareStacks({ program: fixture(name) }, 10_000);
      assert.deepEqual(differences, []);
      assert.deepEqual(
        expected.filter((it) => !functions.has(it)),
        [],
      );
    });
  }

  it("the example's way from its vector through the monitor to its handler", async () => {
    const { differences, functions } = await compareStacks({ program: EXAMPLE }, 10_000, 1);
    assert.deepEqual(differences, []);
    assert.ok(functions.has('hpi_monitor_entry') && functions.has('on_dspint'));
  });
});
