import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { coffFromElf } from '../../image/coff-writer';
import { scratchFolder } from '../../image/helpers';
import { fixture, useDap } from '../../support/dap';
import { at, Debugging, lineOf } from './debugging';

const TI = fixture('ti/ti.c');
const RESULT = 136 + 7 * 3 + 60;

describe("A program in the manner of TI's compiler", () => {
  const newDap = useDap();
  const scratch = scratchFolder();
  const settings = {
    ELF: () => ({ program: fixture('ti/ti-le.out') }),
    COFF: () => {
      writeFileSync(scratch('ti.out'), coffFromElf(fixture('ti/ti-be.out')));
      return { program: scratch('ti.out'), sourceFileMap: { 'c:/work/dsp': fixture('ti') } };
    },
  };

  for (const [format, settingsOf] of Object.entries(settings)) {
    it(`has its stack and locals, through an interrupt too (${format})`, async () => {
      const dsp = await Debugging.start(newDap(), settingsOf(), async (it) => {
        await it.breakAt(['sum-return', 'tick'], TI);
        await it.breakIn('scale', 'twice');
      });
      assert.equal((await dsp.stop()).source.path, TI);
      assert.deepEqual(await dsp.values(), {
        data: '<optimised out>',
        count: '<optimised out>',
        total: '136 (optimised: may be wrong here)',
      });

      await dsp.go();
      assert.deepEqual((await dsp.stack()).slice(0, 2), [
        at('scale', 'scale-return', TI),
        at('main', 'main-scale', TI),
      ]);
      assert.deepEqual(await dsp.values(), { level: '7', wide: String(0x300000002) });
      assert.deepEqual(await dsp.values('Locals', 1), { base: '7', total: '136' });

      await dsp.go();
      assert.deepEqual((await dsp.stack()).slice(0, 2), [
        at('tick', 'tick', TI),
        at('main (interrupted)', 'main-interrupt', TI),
      ]);
      assert.deepEqual(await dsp.values('Locals', 1), { base: '7', total: '157' });
      assert.deepEqual(await dsp.steps('stepOut', 1), [at('main', 'main-interrupt', TI)]);
      assert.equal(await dsp.evaluate('status'), '{ready = 0, level = -3}');

      await dsp.go();
      assert.match(
        (await dsp.dap.frames()).map(({ name }) => name).join(),
        /^twice,0x[\dA-F]{8},pick,main,_?c_int00$/,
      );
      assert.equal(await dsp.finish(), RESULT);
    });
  }

  it('serves an interrupt during a step, without stopping in it', async () => {
    const dsp = await Debugging.start(newDap(), settings.ELF(), (it) => it.breakAt(['main-interrupt'], TI));
    await dsp.stop();
    assert.deepEqual(await dsp.steps('stepIn', 1), [at('main', 'main-pick', TI)]);
    assert.equal(await dsp.evaluate('status.ready'), '0');
  });

  it('gives the same result after stops and steps in the loop buffer', async () => {
    const dsp = await Debugging.start(newDap(), settings.ELF(), (it) => it.breakAt(['sum-loop'], TI));
    const { instructionPointerReference: instructionReference } = await dsp.stop();
    await dsp.dap.request('setInstructionBreakpoints', {
      breakpoints: [{ instructionReference, offset: 4, hitCondition: '% 2' }],
    });
    for (const loads of [2, 4]) {
      const stop = await dsp.go();
      assert.equal(stop.line, lineOf('sum-loop', TI));
      assert.equal(await dsp.evaluate('(short *)$A4 - block'), String(loads - 1));
    }
    await dsp.dap.request('setInstructionBreakpoints', { breakpoints: [] });
    const { dataId } = await dsp.dap.request('dataBreakpointInfo', { name: 'block[8]' });
    await dsp.dap.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'read' }] });
    assert.equal((await dsp.go()).reason, 'data breakpoint');
    while ((await dsp.go('stepIn', 'instruction')).name === 'sum');
    assert.equal(await dsp.finish(), RESULT);
  });
});
