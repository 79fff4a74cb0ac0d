import assert from 'node:assert/strict';
import { fixture, useDap } from '../../support/dap';
import { at, build, BUILDS, Debugging, HEADER, lineOf, RESULT, TWO_BUILDS } from './debugging';

describe("The DSP's breakpoints", () => {
  const newDap = useDap();

  for (const name of BUILDS) {
    it(`stop at a line, a function, an inlined copy and an instruction (${name})`, async () => {
      let line, named, inlined;
      const dsp = await Debugging.start(newDap(), name, async (it) => {
        [line] = await it.breakAt(['factorial-after']);
        [named] = await it.breakIn('widen');
        [inlined] = await it.breakAt(['scale-call'], HEADER);
      });
      assert.deepEqual([line.verified, line.line], [true, lineOf('factorial-after')]);
      for (const n of ['2', '3', '4']) {
        const stop = await (n === '2' ? dsp.stop() : dsp.go());
        assert.deepEqual(
          [stop.reason, stop.hitBreakpointIds, stop.line],
          ['breakpoint', [line.id], line.line],
        );
        assert.equal((await dsp.values()).n, n);
      }
      await dsp.breakAt([]);
      let stop = await dsp.go();
      assert.deepEqual(
        [stop.reason, stop.hitBreakpointIds, stop.name],
        ['function breakpoint', [named.id], 'widen'],
      );
      stop = await dsp.go();
      assert.deepEqual(stop.hitBreakpointIds, [inlined.id]);
      assert.deepEqual((await dsp.stack()).slice(0, 2), [
        at('scale (inlined)', 'scale-call', HEADER),
        at('amplify', 'amplify-call'),
      ]);

      await dsp.breakAt([], HEADER);
      const breakpoints = [{ instructionReference: 'choose' }];
      const [instruction] = (await dsp.dap.request('setInstructionBreakpoints', { breakpoints })).breakpoints;
      stop = await dsp.go();
      assert.deepEqual([stop.reason, stop.hitBreakpointIds], ['instruction breakpoint', [instruction.id]]);
      assert.equal(stop.pc, parseInt(await dsp.evaluate('(unsigned)choose')));
      await dsp.dap.request('setInstructionBreakpoints', { breakpoints: [] });
      assert.equal(await dsp.finish(), RESULT);
    });
  }

  for (const name of TWO_BUILDS) {
    it(`test conditions, count hits and log (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, [
        { at: 'square', condition: 'value == 9 && samples[5] == value' },
        { at: 'factorial', hitCondition: '3' },
        { at: 'amplify', logMessage: 'in {input,x} of {{{total}}}, {nothing}' },
      ]);
      assert.equal((await dsp.stop()).name, 'square');
      assert.equal((await dsp.values()).value, '9');
      assert.equal((await dsp.go()).name, 'factorial');
      assert.equal((await dsp.values()).n, '2');
      assert.equal((await dsp.go()).reason, 'exit');
      const total = 173 + 24 + 1 + 7;
      assert.match(dsp.dap.output, new RegExp(`^in 0x0*A of \\{${total}\\}, <.*nothing.*>\\nin 0x0*1 of`));
      assert.equal((await dsp.dap.next('exited')).exitCode, RESULT);
    });

    it(`stop after a write to a global, and a read (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, ['main']);
      await dsp.stop();
      const watch = async (expression, accessType, rest = {}) => {
        const { dataId } = await dsp.dap.request('dataBreakpointInfo', { name: expression });
        await dsp.dap.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType, ...rest }] });
        return dsp.go();
      };
      let stop = await watch('progress', 'write');
      assert.deepEqual([stop.reason, stop.description], ['data breakpoint', 'progress was written']);
      assert.equal(await dsp.evaluate('progress'), '9');
      stop = await watch('samples[4]', 'read');
      assert.equal(stop.description, 'samples+0x10 was read');
      assert.equal(await dsp.evaluate('progress'), '1');
      await watch('progress', 'write', { condition: 'progress > 100' });
      assert.equal(await dsp.evaluate('progress'), '900');
      await dsp.dap.request('setDataBreakpoints', { breakpoints: [] });
      assert.equal(await dsp.finish(), RESULT);
    });
  }

  it('watch a local only for as long as its call lasts', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', ['sum-load']);
    await dsp.stop();
    await dsp.breakAt([]);
    const variablesReference = await dsp.scope('Locals');
    const { dataId } = await dsp.dap.request('dataBreakpointInfo', { variablesReference, name: 'sum' });
    await dsp.dap.request('setDataBreakpoints', { breakpoints: [{ dataId }] });
    const sums = [];
    while ((await dsp.go()).reason !== 'exit') sums.push(Number(await dsp.evaluate('sum')));
    assert.deepEqual(sums, [9, 10, 26, 27, 52, 133, 137, 173]);
    assert.ok(dsp.dap.events.some(({ body }) => body?.description === 'sum was written'));
  });

  it('keep a hit count when another breakpoint of the file changes', async () => {
    const everyThird = { at: 'square', hitCondition: '% 3' };
    const dsp = await Debugging.start(newDap(), 'O0-le', [everyThird, { at: 'sum-add', hitCondition: '2' }]);
    assert.equal((await dsp.stop()).name, 'sum_squares');
    await dsp.breakAt([everyThird]);
    const values = [];
    for (let count = 0; count < 2; count++) values.push((await dsp.go(), await dsp.values()).value);
    assert.deepEqual(values, ['4', '9']);
  });

  it('move to the next line with code, and say why one cannot be set', async () => {
    const dsp = await Debugging.start(newDap(), { program: build('O0-le'), start: false });
    const [moved, ...refused] = await dsp.breakAt([
      { line: lineOf('main-widen') - 1 },
      { line: 9999 },
      { at: 'main', hitCondition: 'often' },
      { at: 'main', logMessage: 'sum {sum' },
    ]);
    assert.equal(moved.line, lineOf('main-widen'));
    const breakpoints = ['0x00800001', '0x60000000'].map((instructionReference) => ({
      instructionReference,
    }));
    refused.push(
      ...(await dsp.breakAt([{ line: 3 }], fixture('dwarf/types.c'))),
      ...(await dsp.breakIn('samples')),
      ...(await dsp.dap.request('setInstructionBreakpoints', { breakpoints })).breakpoints,
    );
    const reasons = [
      /no code at line 9999/,
      /not a hit count/,
      /\{ with no \}/,
      /no line information for types\.c/,
      /no function named samples/,
      /odd address/,
      /Nothing is mapped/,
    ];
    assert.equal(refused.length, reasons.length);
    refused.forEach(({ verified, message }, index) => {
      assert.equal(verified, false);
      assert.match(message, reasons[index]);
    });
  });

  it('stop and say why when a condition cannot be tested, or would change the program', async () => {
    const dsp = await Debugging.start(newDap(), 'O0-le', [
      { at: 'main-sum', condition: 'missing > 1' },
      { at: 'main-factorial', condition: 'total = 1' },
    ]);
    assert.equal((await dsp.stop()).line, lineOf('main-sum'));
    assert.match(dsp.dap.output, /The condition "missing > 1" could not be tested/);
    assert.equal((await dsp.go()).line, lineOf('main-factorial'));
    assert.equal(await dsp.finish(), RESULT);
  });

  it('take effect while the program runs, and again after a restart', async () => {
    const dsp = await Debugging.start(newDap(), 'O2-le', ['main']);
    await dsp.stop();
    await dsp.evaluate('spin = 1');
    await dsp.dap.request('continue', { threadId: 1 });
    await dsp.evaluateUntil('progress', (value) => value > 100_000);
    const { dataId } = await dsp.dap.request('dataBreakpointInfo', { name: 'progress' });
    await dsp.dap.request('setDataBreakpoints', { breakpoints: [{ dataId }] });
    assert.equal((await dsp.stop()).line, lineOf('main-spin'));
    await dsp.dap.request('setDataBreakpoints', { breakpoints: [] });
    await dsp.dap.request('restart', {});
    assert.equal((await dsp.stop()).line, lineOf('main'));
  });
});
