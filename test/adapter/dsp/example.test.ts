import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { useDap } from '../../support/dap';
import { Debugging } from './debugging';

const SOURCE = resolve('examples/filter/filter.c');
const flow = 'examples/filter/filter.hpi';

describe("Debugging the example's interrupt handler", () => {
  const newDap = useDap();
  const outputOf = async ({ dap }) => {
    await dap.next('output', ({ output }) => output.startsWith('host:'));
    return dap.output.match(/^(filter|host): .*/gm).join('\n');
  };

  it('shows the interrupted code under it, and changes no result', async () => {
    const plain = await Debugging.start(newDap(), { flow });
    const expected = await outputOf(plain);
    assert.match(expected, /^filter: ready, 15 taps\nfilter: block 1 done, peak [1-9]\d*\nhost:/);
    const printed = plain.dap.events.find(({ event }) => event === 'output');
    assert.equal(printed.body.category, 'stdout');

    const line =
      readFileSync(SOURCE, 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('output[n] = ')) + 1;
    const dsp = await Debugging.start(newDap(), { flow }, (it) =>
      it.breakAt([{ line, condition: 'n == 100' }], SOURCE),
    );
    const { threadId, source } = await dsp.stop();
    assert.deepEqual([threadId, source.path], [1, SOURCE]);
    assert.equal((await dsp.values()).n, '100');
    const names = (await dsp.dap.frames()).map(({ name }) => name).join(' < ');
    assert.match(names, /^filter_block < on_dspint < dspint_entry < .*\(interrupted\)/);
    assert.match(names, /main\b/);
    assert.equal((await dsp.go('stepIn')).name, 'clip');
    await dsp.steps('stepOut', 2);
    await dsp.dap.request('continue', { threadId: 1 });
    assert.equal(await outputOf(dsp), expected);
  });
});
