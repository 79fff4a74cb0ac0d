import assert from 'node:assert/strict';
import { Fuzzer } from './fuzzer';
import { TARGET_NAMES } from './targets';

const SEED = 1;
const INPUTS = 200;

describe('mutated inputs get a result or a message', function () {
  this.timeout(300_000);
  const fuzzer = new Fuzzer();
  after(() => fuzzer.close());

  for (const name of TARGET_NAMES) {
    it(name, async () => {
      const { accepted, faults } = await fuzzer.run(name, SEED, INPUTS);
      assert.deepEqual(
        faults,
        [],
        `Repeat it with: npm run fuzz -- ${name} --seed ${SEED} --inputs ${INPUTS}`,
      );
      assert.ok(accepted > 0, 'every input was refused, so little of the parser ran');
    });
  }
});
