import assert from 'node:assert/strict';
import { bootKernel, hostKernels, KERNELS } from './kernels';
import { ENDIANS } from './machine';

describe('compiled C', () => {
  let expected;
  before(() => (expected = hostKernels(KERNELS.map(() => 1))));

  for (const [index, name] of KERNELS.entries()) {
    it(`gives the host's result in the ${name} kernel, in both byte orders, translated or not`, () => {
      for (const endian of ENDIANS) {
        const [interpreted, translated] = [Infinity, undefined].map((hotAfter) => {
          const machine = bootKernel(index, 1, { endian, hotAfter });
          assert.deepEqual(machine.run(), { reason: 'exit', status: expected[index].result | 0 });
          return machine;
        });
        assert.equal(translated.cycles, interpreted.cycles);
        assert.ok(translated.cpu.core.translatedCycles > translated.cycles / 2);
      }
    });
  }
});
