import assert from 'node:assert/strict';
import { fixture } from '../support/dap';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';
import { acceptSave, chooseInMenu, hasText, LAPTOP, SHAPES_FILES, type, WITHOUT_PORT } from './views';

const DDR2 = '0xE0000000';

describe('the Plots view', () => {
  const editor = useEditor({ ...LAPTOP, files: SHAPES_FILES, settings: WITHOUT_PORT });

  async function open() {
    const plots = await editor.view('plots');
    return { plots, chart: (name: string) => plots.getByRole('figure', { name }) };
  }

  afterEach(async () => {
    const remove = (await editor.view('plots')).getByRole('button', { name: /^Remove/ });
    while (await remove.count()) await remove.first().click();
  });

  async function exported(chart, file: string) {
    await chart.getByRole('button', { name: 'Export' }).click();
    const lines = await acceptSave(editor, file);
    return lines.map((line) => line.split(','));
  }

  it("shows the example's input and its filtered output", async () => {
    await editor.debug({
      flow: 'filter/filter.hpi',
      program: 'filter/filter.out',
      plot: ['input', 'output'],
    });
    const { chart } = await open();
    await eventually(async () =>
      assert.equal((await editor.request('evaluate', { expression: 'result.blocks' })).result, '1'),
    );
    // The first sample is the foot of both of signal.hpi's triangles, and the first tap is 156 / 32768, at a gain of 2.
    await eventually(async () => {
      await chart('Samples').getByRole('img').press('ArrowLeft');
      await hasText(chart('Samples').getByRole('status'), /Sample 0\s*input -11000\s*output -106$/);
    });
    const colours = await chart('Samples')
      .locator('canvas')
      .evaluate((canvas: HTMLCanvasElement) => {
        const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
        const count = (test) => data.filter((red, i) => i % 4 === 0 && test(red, data[i + 2])).length;
        return [count((red, blue) => blue > red + 100), count((red, blue) => red > blue + 100)];
      });
    assert.ok(Math.min(...colours) > 500, `blue and orange pixels: ${colours}`);
  });

  it('finds a known tone in the spectrum of an address and a type, and exports it', async () => {
    await editor.debug({ program: 'shapes-le.out', start: false });
    // Half of full scale is -6.02 dB. Bin 32 of 256 at 48 kHz is 6 kHz.
    const tone = Int16Array.from({ length: 256 }, (_, n) =>
      Math.round(16384 * Math.sin((2 * Math.PI * 32 * n) / 256)),
    );
    await editor.request('writeMemory', {
      memoryReference: DDR2,
      data: Buffer.from(tone.buffer).toString('base64'),
    });
    const { plots, chart } = await open();
    await type(plots.getByLabel('Add a signal'), DDR2);
    await plots.getByLabel('Type').selectOption('Q15');
    await plots.getByRole('button', { name: 'Spectrum', exact: true }).click();
    await type(plots.getByLabel('Sample rate'), '48k');
    await hasText(chart('Spectrum').locator('.legend'), /-6\.02 dB at 6 kHz/);

    const rows = await exported(chart('Spectrum'), 'spectrum.csv');
    assert.deepEqual(rows[0], ['frequency (Hz)', `${DDR2} (dB)`]);
    assert.deepEqual([rows.length, rows[33][0], Number(rows[33][1]).toFixed(2)], [130, '6000', '-6.02']);

    await plots.getByLabel('Channels').selectOption('I/Q pairs');
    await chart('I/Q').waitFor();
    await plots.getByRole('button', { name: 'Spectrum', exact: true }).click();
  });

  it('plots where a local pointer leads from its context menu, and keeps it after the stop', async () => {
    await editor.evaluate(({ debug, FunctionBreakpoint }) =>
      debug.addBreakpoints([new FunctionBreakpoint('sum_squares')]),
    );
    await editor.debug({ program: fixture('debugging/program-O0-be.out') });
    await editor.command('workbench.view.debug');
    await chooseInMenu(
      editor,
      editor.page.locator('.debug-variables .monaco-list-row', { hasText: /^data/ }),
      'Plot',
    );
    const { chart } = await open();
    await chart('Samples').waitFor();
    await editor.command('workbench.action.debug.continue');
    await editor.command('hpi.plot', 'samples');
    await hasText(chart('Samples').locator('.legend'), /data at 0x\w+\s+samples/);
    const rows = await exported(chart('Samples'), 'samples.csv');
    assert.deepEqual(
      rows.slice(1, 9),
      ['3', '1', '4', '1', '5', '9', '2', '6'].map((value, n) => [String(n), value, value]),
    );
  });

  it('follows a value over time, and exports its name as no formula', async () => {
    await editor.debug({ program: 'shapes-le.out', plot: ['+ticks', 'nobody'] });
    const { plots, chart } = await open();
    await hasText(plots.getByRole('alert'), /^nobody: /);
    const seen = new Set();
    await eventually(async () =>
      assert.ok(seen.add(await chart('Over time').locator('.value').innerText()).size > 2),
    );
    const [headings, ...rows] = await exported(chart('Over time'), 'history.csv');
    assert.deepEqual(headings, ['time (s)', "'+ticks"]);
    assert.ok(Number(rows.at(-1)![1]) > Number(rows[0][1]));
  });
});
