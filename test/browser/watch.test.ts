import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';
import { chooseInMenu, hasText, LAPTOP, SHAPES_FILES, type, valueOf, WITHOUT_PORT } from './views';

describe('the Live Watch view', () => {
  const editor = useEditor({ ...LAPTOP, files: SHAPES_FILES, settings: WITHOUT_PORT });
  afterEach(() => editor.command('hpi.liveWatch.removeAll'));

  async function debug(liveWatch: string[], attributes = {}) {
    await editor.debug({ program: 'shapes-le.out', liveWatch, ...attributes });
    const watch = await editor.view('watch');
    const rows = watch.getByRole('treeitem');
    const row = (name: string) => rows.filter({ has: watch.getByText(`${name} =`, { exact: true }) });
    return { watch, rows, row };
  }

  it('refreshes while the DSP runs, at the chosen rate', async () => {
    const { watch, row } = await debug(['ticks', 'weight,q15', 'nobody']);
    await hasText(row('weight,q15'), /-0.5$/);
    await hasText(row('nobody'), /=\s+.*nobody/);
    await row('ticks').locator('.changed').waitFor();
    await watch.getByLabel('Refresh rate').selectOption('On stop');
    await watch.locator('.tree.stale').waitFor();
    await editor.command('hpi.suspend');
    await hasText(row('ticks'), new RegExp(`\\s${await valueOf(editor, 'ticks')}$`));
    assert.equal(await watch.locator('.stale').count(), 0);
    await watch.getByLabel('Refresh rate').selectOption('5 Hz');
  });

  it('unfolds, sets a value, edits and removes, all by keyboard', async () => {
    const { watch, rows, row } = await debug(['config']);
    const { keyboard } = editor.page;
    await row('config').waitFor();
    await watch.getByRole('tree').press('ArrowRight');
    await hasText(row('gain'), /3$/);
    await keyboard.press('ArrowDown');
    await keyboard.press('Enter');
    await type(watch.getByLabel('New value of config.gain'), '1 << 40');
    await watch.getByRole('alert').waitFor();
    await type(watch.getByLabel('New value of config.gain'), '6 * 7');
    await hasText(row('gain'), /42$/);
    assert.equal(await valueOf(editor, 'config.gain'), '42');

    await keyboard.press('ArrowLeft');
    await keyboard.press('F2');
    await type(watch.getByLabel('Expression', { exact: true }), 'half');
    await hasText(rows, /^half =\s+-2$/);
    await keyboard.press('Delete');
    await watch.getByText('read while the DSP runs').waitFor();
  });

  it('takes a name from the source, keeps text as text, and has a menu', async () => {
    const { watch, rows, row } = await debug(['<img src=x>']);
    await editor.open('shapes.c');
    await editor.evaluate(({ window, Selection }) => {
      const [source] = window.visibleTextEditors;
      const at = source.document.positionAt(source.document.getText().indexOf('answer = 42') + 2);
      source.selection = new Selection(at, at);
      source.revealRange(source.selection);
    });
    await chooseInMenu(
      editor,
      editor.page.locator('.view-line span span', { hasText: 'answer' }).first(),
      'Add to Live Watch',
    );
    await hasText(row('answer'), /42$/);
    assert.equal(await watch.locator('img').count(), 0);
    await chooseInMenu(editor, row('<img src=x>'), 'Remove Expression');
    await eventually(async () => assert.equal(await rows.count(), 1));
  });

  it('refreshes 50 scattered watches in one round trip', async () => {
    const expressions = Array.from({ length: 50 }, (_, i) => `samples[${100 * i}]`);
    const { watch, row } = await debug(expressions, { start: false });
    await hasText(row('samples[4900]'), /0$/);
    const trips = async () => (await editor.request('hpi/state')).roundTrips;
    // The editor's own views read too, for a moment after the stop.
    await eventually(async () => {
      const before = await trips();
      await watch.getByRole('button', { name: 'Refresh' }).click();
      await eventually(async () => assert.ok((await trips()) > before));
      assert.equal(await trips(), before + 1);
    });
  });
});
