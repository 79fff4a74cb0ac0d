import assert from 'node:assert/strict';
import { HostDriver } from '../../src/host/host-driver';
import { readImage } from '../../src/image/read';
import { newEngine, useBoards } from '../support/boards';
import { EXAMPLE } from '../support/filter-example';
import { useEditor } from '../support/use-editor';

describe('a board in the editor', () => {
  const editor = useEditor();
  const boards = useBoards();
  const notification = (text) => editor.page.locator('.notification-toast', { hasText: text }).waitFor();

  it('is attached to, paused through the monitor, and reconnected', async () => {
    const engine = newEngine();
    const { booter } = new HostDriver({
      bus: engine.bus,
      map: engine.memory.map,
      endian: 'little',
      by: 'flow',
    });
    await booter.load(readImage(EXAMPLE, {}));
    await booter.start();
    const { url, stop } = await boards.served(engine);

    await editor.open('filter/filter.c');
    await editor.debug({ request: 'attach', target: url, program: 'filter/filter.out' });
    const port = await editor.view('port');
    await port.getByText('≈ 0/8').first().waitFor();
    await port.getByText('FREE and SOFT are unknown').waitFor();
    await editor.command('hpi.suspend');
    await port
      .getByText(/not an emulation suspend/i)
      .first()
      .waitFor();
    await editor.page.locator('.debug-call-stack .monaco-list-row', { hasText: /main.*filter\.c/ }).waitFor();
    await editor.command('workbench.view.debug');

    await stop();
    await editor.consoleShows(/is lost/);
    await editor.command('hpi.reconnect');
    await notification('could not be opened again');
    await boards.served(engine, { url });
    await editor.palette('HPI: Reconnect');
    await editor.consoleShows('The link is back');
    await editor.stopDebugging();
  });

  it('is checked by doctor, at an address that the user types', async () => {
    const { url } = await boards.served(newEngine({ faults: { stuckLow: 1 << 5 } }));
    await editor.palette('HPI: Check a Board (Doctor)');
    await editor.answer("The bridge's address", url);
    await editor.pick('c6457');
    await editor.answer('The scratch range', '');
    await editor.page.locator('.panel .view-line', { hasText: /HD5\sis\sstuck\slow/ }).waitFor();
  });

  it('is checked by doctor with the settings and the token of a launch configuration', async () => {
    const { url } = await boards.served(newEngine({ model: { hpiaUnit: 'byte' }, width: 16 }), {
      token: 's3cret',
    });
    const configuration = {
      type: 'hpi',
      request: 'attach',
      name: 'Bench',
      target: `${url}?token=s3cret`,
      model: { hpiaUnit: 'byte' },
    };
    await editor.evaluate(
      (api, one) => api.workspace.getConfiguration('launch').update('configurations', [one], false),
      configuration,
    );
    await editor.palette('HPI: Check a Board (Doctor)');
    await editor.page.locator('.quick-input-list', { hasText: url }).waitFor();
    assert.doesNotMatch(await editor.page.locator('body').innerText(), /s3cret/);
    await editor.pick('Bench');
    await editor.answer('The scratch range', '0x00880000:256');
    await editor.page.locator('.panel .view-line', { hasText: /No\sproblem\sfound/ }).waitFor();
    await editor.page.locator('.panel .view-line', { hasText: /0x00880000\sto\s0x008800FF\sheld/ }).waitFor();
  });
});
