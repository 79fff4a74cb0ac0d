import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';
import { acceptSave, chooseInMenu, hasText, LAPTOP, WITHOUT_PORT } from './views';

const FLOW = '=1+1 <b>host.hpi';
const FILES = {
  [FLOW]: [
    'write hpic HWOB',
    'write hpia (unsigned)input >> 2',
    'write hpid++ 0x11112222, 2, 3',
    'write hpia (unsigned)input',
    'read hpid',
  ].join('\n'),
};

describe('the Bus view', () => {
  const editor = useEditor({ ...LAPTOP, files: FILES, settings: WITHOUT_PORT });

  async function debug(attributes: object = { flow: FLOW, program: 'filter/filter.out', width: 16 }) {
    await editor.debug(attributes);
    await editor.command('hpi.showBus');
    const bus = await editor.view('bus');
    await bus.getByLabel('Filter').fill('');
    return { bus, rows: bus.locator('.scrolled').getByRole('row') };
  }

  it('lists cycles, folds a burst, marks a finding, and goes to the line', async () => {
    const { bus, rows } = await debug();
    await bus.getByLabel('Filter').fill('flow');
    await hasText(rows.nth(0), /flow\s+write HPIC\s+0x0001 HWOB/);
    await hasText(
      rows.nth(2),
      /write HPID\+\+\s*×3\s+0x11112222 0x00000002 0x00000003\s+0x0081\w{4} input\s/,
    );
    await hasText(rows.nth(4), /read HPID\s+address-unit/);
    await hasText(rows.nth(4), /=1\+1 <b>host\.hpi:5/);
    await hasText(bus.locator('.totals'), /7 cycles\s+estimated: \d+ waits? .* MB\/s/);

    await rows.nth(2).click();
    await eventually(async () => {
      const place = await editor.evaluate(({ window }) =>
        window.visibleTextEditors.map(({ document, selection }) => document.getText(selection)),
      );
      assert.deepEqual(place, ['write hpid++ 0x11112222, 2, 3']);
    });
    await editor.page.keyboard.press('ArrowRight');
    await hasText(rows.nth(4), /0x00000003\s+input\+0x8/);
    await editor.page.keyboard.press('ArrowLeft');
    await eventually(async () => assert.equal(await rows.count(), 5));

    await chooseInMenu(editor, rows.nth(2), 'View Memory');
    await hasText((await editor.view('memory')).locator('.cursor'), /^11112222$/);
  });

  it('draws the selection, low halfword first, and zooms (H-10)', async () => {
    const { bus, rows } = await debug();
    await rows.filter({ hasText: '×3' }).click();
    const waves = bus.getByRole('img', { name: /Timing diagram. 3 cycles from 2/ });
    const data = () => waves.locator('[data-pin=HD] text').allTextContents();
    await eventually(async () => assert.deepEqual((await data()).slice(0, 3), ['2222', '1111', '0002']));
    for (let i = 0; i < 6; i++) await waves.press('+');
    await eventually(async () => assert.ok((await data()).length <= 2));
    await waves.press('0');
    await bus.getByRole('button', { name: 'Fit (0)', disabled: true }).waitFor();
  });

  it('filters, says what is wrong with a filter, and exports text as text', async () => {
    const { bus, rows } = await debug();
    await bus.getByLabel('Filter').fill('nonsense');
    await bus.getByText('"nonsense" is no symbol of the program').waitFor();
    await bus.getByLabel('Filter').fill('write hpid');
    await hasText(bus.locator('.totals'), /^3 of /);
    assert.equal(await rows.count(), 1);

    await bus.getByRole('button', { name: 'Export' }).click();
    const lines = await acceptSave(editor, 'cycles.csv');
    assert.deepEqual(
      lines.map((line) => line.split(',')[5]),
      ['data', '0x11112222', '0x00000002', '0x00000003'],
    );
  });

  it('keeps few rows on the page after a million cycles, and says what it dropped', async () => {
    const { bus, rows } = await debug({ program: 'filter/filter.out', start: false });
    await bus.getByRole('button', { name: 'Fold Bursts' }).click();
    await editor.evaluate(async ({ debug }) => {
      await debug.activeDebugSession!.customRequest('readMemory', {
        memoryReference: '0xE0000000',
        count: 5 << 20,
      });
    });
    await bus.getByText(/^ ?26\d,\d{3} older cycles dropped/).waitFor();
    await hasText(rows.last(), /0xE04FFFFC/);
    await bus.getByRole('treegrid').press('Home');
    await hasText(rows.first(), /0xE01000\w\w/);
    assert.ok((await rows.count()) < 20);
  });
});
