import assert from 'node:assert/strict';
import { useBoards } from '../support/boards';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

const LOADED = { program: 'filter/filter.out', start: false };

describe('the Port view', () => {
  const editor = useEditor();
  const boards = useBoards();

  async function debug(attributes: object = LOADED) {
    await editor.debug(attributes);
    const port = await editor.view('port');
    const group = (name: string) => port.getByRole('group', { name, exact: true });
    await group('HPIC').waitFor();
    return {
      port,
      shows: (name: string, text: string | RegExp) => group(name).getByText(text).first().waitFor(),
      bit: (name: string, checked?: boolean) => port.getByRole('checkbox', { name, exact: true, checked }),
    };
  }

  const state = () => editor.request('hpi/state');

  it('opens by itself, and leaves the first column and the focus to the source', async () => {
    const { shows } = await debug({ program: 'filter/filter.out' });
    await shows('HINT', 'set');
    await editor.command('hpi.suspend');
    await eventually(async () => {
      const groups = await editor.evaluate((api) =>
        api.window.tabGroups.all.map(({ isActive, activeTab }) => [activeTab?.label, isActive]),
      );
      assert.deepEqual(groups, [
        ['filter.c', true],
        ['HPI Port', false],
      ]);
    });
  });

  it('says what it is for when there is no session', async () => {
    await editor.palette('HPI: Show Port');
    await (await editor.view('port')).getByRole('button', { name: 'Start Debugging' }).waitFor();
  });

  it('explains a bit, and changes it from the side that may (H-55)', async () => {
    const { port, bit, shows } = await debug();
    await bit('HINT').hover();
    await port
      .getByRole('tooltip')
      .getByText(/Interrupt from the DSP to the host[^]*set it as the DSP/)
      .waitFor();

    const before = await state();
    await bit('HINT', false).click();
    await shows('HINT', 'set');
    assert.match((await bit('HINT', true).getAttribute('class'))!, /changed/);
    assert.equal((await state()).cycles, before.cycles, "the DSP's write is no cycle");

    await bit('HINT', true).click();
    await shows('HINT', 'clear');
    assert.ok((await state()).cycles > before.cycles, "the host's write is one");
    assert.equal(await bit('HWOBSTAT').getAttribute('aria-disabled'), 'true');
  });

  it('shows a halted DMA with its cause, and frees it by keyboard (H-59)', async () => {
    const { port, shows } = await debug();
    const read = () => editor.request('readMemory', { memoryReference: '0x00800000', count: 4 });
    await port.getByRole('button', { name: 'FREE 0 · SOFT 1' }).click();
    await shows('DMA', 'halted by the suspend');
    await port.getByText('memory is out of reach until you resume or set FREE').waitFor();
    await assert.rejects(read(), /FREE = 0 and SOFT = 1/);

    await port.getByRole('switch', { name: 'SOFT', checked: true }).press('Shift+Tab');
    await editor.page.keyboard.press('Space');
    await port.getByRole('button', { name: 'FREE 1 · SOFT 1', pressed: true }).waitFor();
    await shows('DMA', 'idle');
    assert.ok((await read()).data);
  });

  it('follows the commands for resume, suspend and both resets (H-67, H-68)', async () => {
    const { port, bit, shows } = await debug({ program: 'filter/filter.out' });
    await editor.palette('HPI: Suspend DSP');
    await shows('CPU', 'suspended');
    await editor.command('hpi.resume');
    await shows('CPU', /running|idle/);

    await port.getByRole('button', { name: 'Suspend DSP' }).click();
    await shows('CPU', 'suspended');
    await bit('DUALHPIA', false).click();
    await bit('FETCH').click();
    await shows('Read FIFO', '8/8');
    await editor.command('hpi.softwareReset');
    await shows('Read FIFO', '0/8');
    await bit('DUALHPIA', true).waitFor();
    await editor.command('hpi.hardwareReset');
    await bit('DUALHPIA', false).waitFor();
  });

  it('asks nothing while hidden, and catches up when it is shown', async () => {
    const { port } = await debug({ program: 'filter/filter.out' });
    await port.evaluate(() =>
      addEventListener('message', ({ data }) => {
        if (data.surroundings?.visible === false) window['answers'] ??= 0;
        if (data.kind === 'answer' && 'answers' in window) window['answers']++;
      }),
    );
    const answers = () => port.evaluate(() => window['answers']);
    await editor.evaluate(
      (api, path) => api.window.showTextDocument(api.Uri.file(path), { viewColumn: 2 }).then(() => {}),
      editor.path('filter/dsp.h'),
    );
    await eventually(async () => assert.notEqual(await answers(), undefined));
    await editor.request('hpi/setEmulation', { free: true, soft: false });
    // In this time a view that is showing asks three times. One request may have been under way.
    await editor.page.waitForTimeout(1600);
    const whileHidden = await answers();
    assert.ok(whileHidden <= 1, `${whileHidden} answers`);

    await editor.command('hpi.showPort');
    await port.getByRole('switch', { name: 'FREE', checked: true }).waitFor();
    assert.ok((await answers()) > whileHidden);
  });

  it('follows a restart, the session that is selected, and the end of that one', async () => {
    const { port } = await debug();
    await port.getByRole('switch', { name: 'FREE' }).click();
    await port.getByRole('switch', { name: 'FREE', checked: true }).waitFor();
    await editor.command('workbench.action.debug.restart');
    await port.getByRole('switch', { name: 'FREE', checked: false }).waitFor();

    await editor.debug({ ...LOADED, name: 'Second', device: 'c6455', width: 16 });
    await editor.command('workbench.view.debug');
    const select = async (name: string) => {
      await editor.page.locator('.debug-call-stack .session', { hasText: name }).locator('.name').click();
      await eventually(async () =>
        assert.equal(await editor.evaluate((api) => api.debug.activeDebugSession?.name), name),
      );
    };
    await select('Test');
    await port.getByText('C6457 · HPI32').waitFor();
    await select('Second');
    await port.getByText('C6455 · HPI16').waitFor();
    await editor.command('workbench.action.debug.stop');
    await port.getByText('C6457 · HPI32').waitFor();
  });

  it('marks what a board does not show, and tells a monitor stop from a suspend (H-64)', async () => {
    const { url, stop } = await boards.serve();
    const { port, shows } = await debug({ program: 'filter/filter.out', target: url });
    await shows('HINT', 'set');
    await shows('Write FIFO', '≈ 0/8');
    await shows('DMA', '(estimated)');
    await port.getByText('FREE and SOFT are unknown').waitFor();

    await port.getByRole('button', { name: 'Pause DSP in the Monitor' }).click();
    await port.getByRole('button', { name: 'FREE 0 · SOFT 1' }).click();
    await port.getByRole('switch', { name: 'SOFT', checked: true }).waitFor();
    await port.getByText('That is not an emulation suspend').waitFor();
    await shows('DMA', 'idle');

    await port.getByRole('button', { name: 'Resume DSP' }).click();
    await port.getByText('They were read at the last pause').waitFor();
    await stop();
    await port.getByText(/is lost.*the last state that was seen/).waitFor();
  });

  it('opens the Memory view where an address register points', async () => {
    const { port } = await debug();
    await editor.request('readMemory', { memoryReference: '0x00810040', count: 4 });
    await port.getByRole('button', { name: 'HPIAR 0x0020401' }).click();
    await (await editor.view('memory')).getByText('00810040').first().waitFor();
  });

  it('fits a narrow side bar', async () => {
    await editor.command('workbench.action.closeAllEditors');
    await editor.setSetting('hpi.port.location', 'sideBar');
    const { port } = await debug();
    await eventually(async () => {
      const { width, overflow } = await port.locator('main').evaluate((main) => ({
        width: main.clientWidth,
        overflow: main.scrollWidth - main.clientWidth,
      }));
      assert.ok(width < 320, `the side bar is ${width} wide`);
      assert.equal(overflow, 0);
    });
  });
});
