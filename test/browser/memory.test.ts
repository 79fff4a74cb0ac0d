import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';
import { chooseInMenu, hasCopied, hasText, LAPTOP, SHAPES_FILES, type, valueOf } from './views';

describe('the Memory view', () => {
  const editor = useEditor({
    ...LAPTOP,
    files: SHAPES_FILES,
    settings: { 'debug.internalConsoleOptions': 'neverOpen' },
  });

  async function debug(expression: string, format: string, attributes = {}) {
    await editor.debug({ program: 'shapes-le.out', start: false, ...attributes });
    await editor.view('port');
    await editor.command('hpi.viewMemory', expression);
    const memory = await editor.view('memory');
    await memory.getByLabel('Format').selectOption({ label: format });
    return {
      memory,
      grid: memory.getByRole('grid'),
      cursor: memory.locator('.cursor'),
      selected: memory.locator('.values .selected'),
      status: memory.locator('.status'),
      goTo: (text: string) => type(memory.getByLabel('Go to', { exact: true }), text),
    };
  }

  it('fits a laptop screen together with the source and the Port', async () => {
    await editor.open('shapes.c');
    const { memory, selected, status } = await debug('taps', 'Q15');
    await hasText(selected, /^ 0.50000\n-1.00000\n 0.99997\n 0.00003$/);
    await hasText(status, /taps\s+\.\w+ in L2\s+8 bytes selected/);
    assert.ok((await memory.getByRole('row').count()) >= 8);
    assert.ok((await editor.page.locator('.editor-instance .view-line').count()) >= 20);
    const port = await editor.view('port');
    assert.equal(await port.locator('main').evaluate((main) => main.scrollHeight - main.clientHeight), 0);
  });

  it('edits in place, refuses what does not fit, and copies, big-endian too', async () => {
    const { memory, grid, cursor, selected, goTo } = await debug('taps[1]', 'Signed 16', {
      program: 'shapes-be.out',
      width: 16,
    });
    await hasText(cursor, /^-32768$/);
    await grid.press('Enter');
    await type(memory.getByLabel('New value at'), '40000');
    await memory.getByText('40000 does not fit in Signed 16').waitFor();
    await type(memory.getByLabel('New value at'), '-7');
    await hasText(memory.locator('.values .changed'), /^ *-7$/);
    assert.equal(await valueOf(editor, 'taps'), '{16384, -7, 32767, 1}');

    await goTo('grid[0]');
    await memory.getByLabel('Format').selectOption('Hex 32');
    await hasText(selected, /^00000001\n00000002\n00000003$/);
    await chooseInMenu(editor, cursor, 'Copy');
    await hasCopied(editor, '00000001 00000002 00000003');
  });

  it('finds numbers and text', async () => {
    const { memory, grid, status } = await debug('0080 0000h', 'Float 32');
    await grid.press('Control+f');
    const find = memory.getByRole('textbox', { name: 'Find' });
    await type(find, '0.1');
    await hasText(status, /\sratio\s/);
    await type(find, '"here"');
    await hasText(status, /\sname\+0x4\s/);
    await type(find, '"nowhere at all"');
    await memory.getByText('Not found in L2').waitFor();
  });

  it('follows a running program, and marks stale values while the DMA is halted (H-59)', async () => {
    const { memory, cursor } = await debug('ticks', 'Unsigned 32', { start: true });
    await memory.locator('.cursor.changed').waitFor();
    await editor.request('hpi/setEmulation', { free: false, soft: true });
    await editor.command('hpi.suspend');
    await hasText(memory.getByRole('alert'), /FREE = 0 and SOFT = 1.*stale/);
    await memory.locator('.cursor.stale').waitFor();
    await editor.request('hpi/setEmulation', { free: true });
    await hasText(cursor, new RegExp(`^ *${await valueOf(editor, 'ticks')}$`));
    assert.equal(await memory.locator('.stale').count(), 0);
  });

  it('reaches the whole address space, reads only what shows, and says why it cannot', async () => {
    const { memory, grid, status, goTo } = await debug('0x02940010', 'Hex 32');
    await hasText(status, /CNTLO of Timer 0. Reading it changes its state/);
    await grid.press('Control+End');
    await hasText(status, /0xFFFFFFFC/);
    await goTo('0x50000000');
    await hasText(status, /Nothing is mapped at 0x50000000/);
    await goTo('nobody');
    await hasText(memory.getByRole('alert'), /nobody/);

    await editor.request('hpi/clearBus');
    await goTo('0xE0001000');
    await hasText(memory.locator('.cursor'), /^00000000$/);
    await eventually(async () => {
      const { rows } = await editor.request('hpi/busRows', { filter: { text: 'hpid' } });
      assert.equal(rows.at(-1).count, await memory.locator('.values .cell').count());
    });
  });
});
