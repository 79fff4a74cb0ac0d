import assert from 'node:assert/strict';
import { useDap } from '../../support/dap';
import { at, build, BUILDS, Debugging, HEADER, lineOf, RESULT, TWO_BUILDS } from './debugging';

describe('Stepping the DSP', () => {
  const newDap = useDap();

  for (const name of BUILDS) {
    it(`goes over, into and out of calls (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, ['main-sum']);
      await dsp.stop();
      assert.deepEqual(await dsp.steps('stepIn', 1), [at('sum_squares', 'sum-start')]);
      assert.deepEqual(await dsp.steps('next', 3), [
        `sum_squares:${lineOf('sum-start') + 1}`,
        at('sum_squares', 'sum-load'),
        at('sum_squares', 'sum-add'),
      ]);
      assert.deepEqual(await dsp.steps('stepIn', 1), [at('square', 'square')]);
      assert.deepEqual(await dsp.steps('stepOut', 2), [at('sum_squares', 'sum-add'), at('main', 'main-sum')]);
      assert.deepEqual(await dsp.steps('next', 2), [at('main', 'main-factorial'), at('main', 'main-widen')]);
      assert.equal(await dsp.finish(), RESULT);
    });
  }

  for (const name of TWO_BUILDS) {
    it(`stays in its own call of a recursive function (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, [{ at: 'factorial-call', hitCondition: '2' }]);
      await dsp.stop();
      assert.deepEqual(await dsp.steps('next', 1), [at('factorial', 'factorial-after')]);
      assert.equal((await dsp.values()).n, '3');
      await dsp.go('stepOut');
      assert.equal((await dsp.values()).n, '4');
    });

    it(`goes by instruction, over a call or into it (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, ['sum-add']);
      const first = await dsp.stop();
      await dsp.breakAt([]);
      let stop;
      do {
        stop = await dsp.go('next', 'instruction');
        assert.equal(stop.name, 'sum_squares');
      } while (stop.pc !== first.pc);
      assert.equal(await dsp.evaluate('progress'), '9');
      do stop = await dsp.go('stepIn', 'instruction');
      while (stop.name === 'sum_squares');
      assert.equal(stop.pc, parseInt(await dsp.evaluate('(unsigned)square')));
      assert.equal((await dsp.go('stepOut', 'instruction')).name, 'sum_squares');
      assert.equal(await dsp.finish(), RESULT);
    });
  }

  it('treats an inlined call as a call', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['amplify']);
    await dsp.stop();
    assert.deepEqual(await dsp.steps('stepIn', 1), [at('scale (inlined)', 'scale', HEADER)]);
    assert.deepEqual(await dsp.steps('stepOut', 1), [at('amplify', 'amplify-call')]);
    await dsp.go();
    assert.deepEqual(await dsp.steps('next', 2), [
      at('amplify', 'amplify-call'),
      at('amplify', 'amplify-after'),
    ]);
  });

  it('ends at a breakpoint inside a call that it steps over', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['main-sum', 'square']);
    await dsp.stop();
    const stop = await dsp.go('next');
    assert.deepEqual([stop.reason, stop.name], ['breakpoint', 'square']);
    assert.equal(await dsp.finish(), RESULT);
  });

  it('passes over library code that has no lines', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', (it) => it.breakIn('widen'));
    await dsp.stop();
    const lines = [1, 2, 3].map((after) => `widen:${lineOf('widen') + after}`);
    assert.deepEqual(await dsp.steps('stepIn', 4), [...lines, at('main', 'main-widen')]);
  });

  it('boots a program that waits, and stops at its entry', async () => {
    const dsp = await Debugging.start(newDap(), { program: build('O0-le'), start: false });
    await dsp.stop();
    const stop = await dsp.go('stepIn');
    assert.deepEqual([stop.name, stop.pc], ['_c_int00', 0x800000]);
  });

  for (const [name, granularity] of [
    ['O2-le', 'instruction'],
    ['O2-be', 'statement'],
  ]) {
    it(`leaves the result unchanged, by ${granularity} from entry to exit`, async () => {
      const { dap } = await Debugging.start(newDap(), { program: build(name), stopOnEntry: true });
      let steps = 0;
      for (; (await dap.next('stopped')).reason !== 'exit'; steps++)
        await dap.request('stepIn', { threadId: 1, granularity });
      assert.ok(steps > 100);
      assert.equal((await dap.next('exited')).exitCode, RESULT);
      await assert.rejects(dap.request('next', { threadId: 1 }), /The program has ended/);
    });
  }
});
