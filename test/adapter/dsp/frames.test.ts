import assert from 'node:assert/strict';
import { useDap } from '../../support/dap';
import { at, BUILDS, Debugging, lineOf, RESULT, TWO_BUILDS } from './debugging';

const UNCERTAIN = '(optimised: may be wrong here)';

describe("The DSP's frames", () => {
  const newDap = useDap();

  for (const name of BUILDS) {
    it(`have their own arguments and locals (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, [{ at: 'factorial', hitCondition: '4' }]);
      await dsp.stop();
      const calls = Array(3).fill(at('factorial', 'factorial-call'));
      assert.deepEqual((await dsp.stack()).slice(0, -1), [
        at('factorial', 'factorial'),
        ...calls,
        at('main', 'main-factorial'),
      ]);
      for (const depth of [0, 1, 2, 3]) {
        assert.equal((await dsp.values('Locals', depth)).n, String(depth + 1));
        assert.equal(await dsp.evaluate('n * 10 + total', depth), String(183 + 10 * depth));
      }
      assert.match((await dsp.values('Locals', 4)).corner, /^\{x = -2, y = 7\}/);
      await assert.rejects(dsp.evaluate('corner'), /corner/);

      await dsp.breakIn('widen');
      await dsp.go();
      assert.deepEqual(await dsp.values(), {
        wide: String(0x123456789),
        ratio: '0.5',
        corner: '{x = -2, y = 7}',
        calls: '40',
      });
    });
  }

  for (const name of TWO_BUILDS) {
    it(`take a new value for a caller's argument (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, [{ at: 'factorial', hitCondition: '4' }]);
      await dsp.stop();
      // At -O2 this n is in a register that the next frame has saved on the stack.
      await dsp.set('Locals', 'n', '30', 2);
      assert.equal((await dsp.values('Locals', 2)).n, '30');
      await dsp.breakAt([]);
      await dsp.breakIn('widen');
      await dsp.go();
      assert.equal(await dsp.evaluate('total'), String(173 + 4 * 30 * 2));
    });
  }

  it('show the innermost of two locals with one name, and an array of variable length', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-be', ['shadow']);
    await dsp.stop();
    assert.equal((await dsp.values()).depth, '4');
    assert.equal(await dsp.evaluate('sizeof scratch'), '5');
    assert.match(await dsp.evaluate('scratch[0]'), /^2\b/);
  });

  it('mark what is optimised out, doubtful or not set yet', async () => {
    const dsp = await Debugging.start(newDap(), 'O2-le', ['square', 'square-store']);
    await dsp.stop();
    assert.match((await dsp.values()).result, /\(may not be set yet\)$/);
    await dsp.go();
    assert.deepEqual(await dsp.values(), { value: '<optimised out>', result: `9 ${UNCERTAIN}` });
    await assert.rejects(dsp.set('Locals', 'value', '1'), /optimised out/);
  });

  it('show every register at the top, and only the kept ones in a caller', async () => {
    const dsp = await Debugging.start(newDap(), 'O2-le', ['square']);
    const { pc } = await dsp.stop();
    const [top, caller] = [await dsp.values('CPU Registers'), await dsp.values('CPU Registers', 1)];
    assert.deepEqual([Number(top.PC), Number(top.A4)], [pc, 3]);
    for (const name of ['A31', 'B31', 'CSR', 'IER', 'ILC', 'TSCL']) assert.match(top[name], /^0x[\dA-F]{8}/);
    assert.deepEqual([caller.PC, caller.B15], [top.B3, top.B15]);
    assert.equal((await dsp.values('CPU Registers', 2)).A0, '<not saved>');
    assert.equal(await dsp.evaluate('$sp == B15 && $A4 == value'), '1');
    await assert.rejects(dsp.set('CPU Registers', 'TSCL', '0'), /only the CPU changes it/);

    assert.equal((await dsp.set('CPU Registers', 'A4', '0x10')).value, '0x00000010');
    await dsp.dap.next('invalidated', ({ areas }) => areas.includes('stacks'));
    await dsp.breakAt([]);
    await dsp.go('stepOut');
    assert.equal(await dsp.evaluate('progress'), '256');
  });

  it('follow a new PC', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['main-crash']);
    await dsp.stop();
    const [target] = await dsp.breakAt(['main-return']);
    await dsp.evaluate('crash = 1');
    await dsp.set('CPU Registers', 'PC', target.instructionReference);
    assert.equal((await dsp.dap.frames())[0].line, lineOf('main-return'));
    assert.equal((await dsp.go()).reason, 'exit');
    assert.equal((await dsp.dap.next('exited')).exitCode, RESULT);
  });

  it('come in pages, and do not outlive their stop', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['factorial-base']);
    await dsp.stop();
    const { stackFrames, totalFrames } = await dsp.dap.request('stackTrace', {
      threadId: 1,
      startFrame: 3,
      levels: 2,
    });
    assert.deepEqual([stackFrames.map(({ name }) => name), totalFrames], [['factorial', 'main'], 6]);
    const variablesReference = await dsp.scope('Locals');
    await dsp.go('stepOut');
    await assert.rejects(dsp.dap.request('variables', { variablesReference }), /earlier stop/);
  });
});
