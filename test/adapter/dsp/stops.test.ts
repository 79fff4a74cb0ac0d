import assert from 'node:assert/strict';
import { useDap } from '../../support/dap';
import { at, build, Debugging, lineOf, RESULT, TWO_BUILDS } from './debugging';

describe('A stop of the DSP', () => {
  const newDap = useDap();

  it('is an emulation suspend, at which FREE and SOFT decide what the port does', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['shadow']);
    const { dap } = dsp;
    await dsp.stop();
    for (const [free, soft] of [
      [false, false],
      [true, false],
      [true, true],
      [false, true],
    ]) {
      await dap.request('hpi/setEmulation', { free, soft });
      const { suspended, dmaHalted } = await dap.state();
      assert.deepEqual([suspended, dmaHalted], [true, !free && soft]);
      if (!dmaHalted) assert.equal((await dsp.values()).depth, '4');
    }

    // Registers are the probe's, and memory is the port's.
    for (const value of Object.values(await dsp.values())) assert.match(value, /^<.*SOFT.*>$/);
    assert.match((await dsp.values('CPU Registers')).B15, /^0x008/);
    const [top, callers] = await dap.frames();
    assert.equal(top.line, lineOf('shadow'));
    assert.match(callers.name, /^The callers cannot be read.*SOFT/);
    assert.equal((await dsp.go('stepOut')).name, 'main');
    assert.equal((await dap.state()).dmaHalted, true);

    await dap.request('hpi/setEmulation', { free: true, soft: true });
    assert.deepEqual(await dsp.values(), { corner: '{x = -2, y = 7}' });
    assert.equal(await dsp.finish(), RESULT);
  });

  for (const name of TWO_BUILDS) {
    it(`comes at a pause while the core runs flat out (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, ['main']);
      await dsp.stop();
      await dsp.evaluate('spin = 1');
      for (let count = 1; count <= 3; count++) {
        await dsp.dap.request('continue', { threadId: 1 });
        await dsp.evaluateUntil('progress', (value) => value > count * 100_000);
        assert.equal((await dsp.dap.state()).suspended, false);
        await assert.rejects(dsp.dap.request('next', { threadId: 1 }), /Pause it/);
        const stop = await dsp.go('pause');
        assert.deepEqual([stop.reason, stop.line], ['pause', lineOf('main-spin')]);
        assert.equal(await dsp.evaluate('progress'), await dsp.evaluate('progress'));
      }
      await dsp.evaluate('spin = 0');
      assert.equal(await dsp.finish(), RESULT);
    });

    it(`gives a fault's address and line (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, ['main']);
      await dsp.stop();
      await dsp.evaluate('crash = 1');
      const stop = await dsp.go();
      const place = `${stop.instructionPointerReference} (program.c:${lineOf('main-crash')})`;
      assert.deepEqual([stop.reason, stop.description], ['exception', `dsp-fault at ${place}`]);
      assert.deepEqual(await dsp.dap.read(stop.pc, 4), Buffer.alloc(4, 0xff));
      const { exceptionId, description } = await dsp.dap.request('exceptionInfo', { threadId: 1 });
      assert.equal(exceptionId, 'dsp-fault');
      assert.match(description, /0xFFFFFFFF/);
      assert.match(dsp.dap.output, /dsp-fault/);
    });
  }

  it('comes at a pause while a condition keeps failing', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['main']);
    await dsp.stop();
    await dsp.evaluate('spin = 1');
    const { dataId } = await dsp.dap.request('dataBreakpointInfo', { name: 'progress' });
    await dsp.dap.request('setDataBreakpoints', { breakpoints: [{ dataId, condition: 'progress < 0' }] });
    await dsp.dap.request('continue', { threadId: 1 });
    await dsp.evaluateUntil('progress', (value) => value > 50);
    assert.equal((await dsp.go('pause')).reason, 'pause');
  });

  it('shows the caller of a function that is nowhere', async () => {
    const dsp = await Debugging.start(newDap(), 'O2-le', ['square']);
    await dsp.stop();
    await dsp.set('CPU Registers', 'PC', '0x60000000');
    const stop = await dsp.go();
    assert.deepEqual([stop.reason, stop.name], ['exception', '0x60000000']);
    assert.deepEqual((await dsp.stack()).slice(1, 3), [at('sum_squares', 'sum-add'), at('main', 'main-sum')]);
  });

  it('keeps the results on show after an exit, unless stopOnExit is false', async () => {
    const dsp = await Debugging.start(newDap(), 'O2-le');
    assert.equal((await dsp.stop()).description, `Exited with status ${RESULT}`);
    assert.equal(await dsp.evaluate('total'), String(RESULT));
    assert.equal(dsp.dap.output, `The program exited with status ${RESULT}.\n`);
    await dsp.dap.request('continue', { threadId: 1 });
    await dsp.dap.next('terminated', () => true);

    const { dap } = await Debugging.start(newDap(), { program: build('O2-le'), stopOnExit: false });
    await dap.next('terminated', () => true);
    assert.ok(!dap.events.some(({ event }) => event === 'stopped'));
  });
});
