import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { scratchFolder } from '../../image/helpers';
import { fixture, useDap } from '../../support/dap';
import { build, Debugging, lineOf, RESULT } from './debugging';

const TI = fixture('ti/ti.c');

describe("The sources of the DSP's program", () => {
  const newDap = useDap();
  const scratch = scratchFolder();
  const copy = (file: string, name: string) => {
    mkdirSync(dirname(scratch(name)), { recursive: true });
    copyFileSync(file, scratch(name));
    return scratch(name);
  };
  const pageOf = async ({ dap }, { source, line }) => {
    const lines = (
      await dap.request('source', { source, sourceReference: source.sourceReference })
    ).content.split('\n');
    return { text: lines.join('\n'), current: lines[line - 1] };
  };

  // The program was built from C:\Work\DSP\TI.c.
  for (const from of ['C:\\Work\\DSP', 'c:/work/dsp/']) {
    it(`are found by a sourceFileMap from ${from}`, async () => {
      const path = copy(TI, '源 code/ti.c');
      const sourceFileMap = { 'C:\\Work': scratch('other'), [from]: dirname(path) };
      const settings = { program: copy(fixture('ti/ti-le.out'), 'bin/ti.out'), sourceFileMap };
      const dsp = await Debugging.start(newDap(), settings, (it) => it.breakAt(['main-sum'], path));
      const { source, line } = await dsp.stop();
      assert.deepEqual(
        [source.path, source.sourceReference, line],
        [path, undefined, lineOf('main-sum', TI)],
      );
    });
  }

  it("are found beside Code Composer's Debug folder with no setting", async () => {
    const path = copy(TI, 'ti.c');
    const program = copy(fixture('ti/ti-le.out'), 'Debug/ti.out');
    const dsp = await Debugging.start(newDap(), { program }, (it) => it.breakIn('main'));
    assert.equal((await dsp.stop()).source.path, path);
  });

  it('have a page in their place when they are missing, so that the editor still shows variables', async () => {
    const program = copy(fixture('ti/ti-le.out'), 'a/bin/ti.out');
    const dsp = await Debugging.start(newDap(), { program }, (it) => it.breakIn('main'));
    await dsp.stop();
    const stop = await dsp.go('next');
    assert.deepEqual([stop.source.path, stop.line], ['C:\\Work\\DSP\\TI.c', lineOf('main-sum', TI)]);
    const { text, current } = await pageOf(dsp, stop);
    assert.match(text, /TI\.c was not found[^]*"sourceFileMap"/);
    assert.match(current, new RegExp(`^${stop.instructionPointerReference} .*MVK`));
    assert.equal((await dsp.values()).base, '7');

    const [{ verified, message }] = await dsp.breakAt(['main-pick'], copy(TI, 'elsewhere/ti.c'));
    assert.equal(verified, false);
    assert.ok(message.includes(JSON.stringify({ 'C:\\Work\\DSP': scratch('elsewhere') })), message);
  });

  it('are not needed for function breakpoints, stacks and steps', async () => {
    // Renaming the debug sections leaves a program as it is without -g.
    const bytes = readFileSync(build('O2-le'), 'latin1').replaceAll('.debug_', '.other_');
    writeFileSync(scratch('plain.out'), bytes, 'latin1');
    const dsp = await Debugging.start(newDap(), { program: scratch('plain.out') }, (it) =>
      it.breakIn('square'),
    );
    const stop = await dsp.stop();
    const frames = await dsp.dap.frames();
    assert.deepEqual(
      frames.map(({ name }) => name),
      ['square', 'sum_squares', 'main', '_c_int00'],
    );
    for (const frame of frames) {
      const { text, current } = await pageOf(dsp, frame);
      assert.match(text, /no line information/);
      assert.equal(frame.source.presentationHint, undefined, 'the editor would fold it away');
      assert.ok(current.startsWith(frame.instructionPointerReference), current);
    }
    assert.equal(await dsp.evaluate('A4 + *(int *)&samples'), '6');
    await dsp.breakIn();
    const next = await dsp.go('next');
    assert.ok(next.name === 'square' && next.pc > stop.pc);
    assert.equal((await dsp.go('stepOut')).name, 'sum_squares');
    assert.equal(await dsp.finish(), RESULT);
  });

  it('have a page before the CPU has started', async () => {
    const dsp = await Debugging.start(newDap(), { program: build('O0-le'), start: false });
    assert.match((await pageOf(dsp, await dsp.stop())).text, /waits for the host/);
  });

  it('refuse a sourceFileMap that is not a map', async () => {
    const opening = newDap().open({ program: build('O0-le'), sourceFileMap: ['C:\\build'] });
    await assert.rejects(opening, /"sourceFileMap" must look like/);
  });
});
