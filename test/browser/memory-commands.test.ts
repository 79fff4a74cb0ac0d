import assert from 'node:assert/strict';
import fs from 'node:fs';
import { bytesOf } from '../image/helpers';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('memory commands in the editor', () => {
  const editor = useEditor({ files: { 'app.out': bytesOf('program-le.out') } });
  const notification = (text) => editor.page.locator('.notification-list-item', { hasText: text });

  /** Starts a command that will ask questions, and so does not wait for its end. */
  const begin = (id) => editor.evaluate((api, id) => void api.commands.executeCommand(id), id);

  async function words() {
    const { data } = await editor.request('readMemory', { memoryReference: 'words', count: 16 });
    return Buffer.from(data, 'base64').toString('hex');
  }

  async function fill(start, size, unit, value) {
    await begin('hpi.fillMemory');
    await editor.answer('The start', start);
    await editor.answer('The size', size);
    await editor.pick(unit);
    await editor.answer('The value', value);
  }

  /** The file dialog fills its box in a moment after it opens. */
  async function chooseFile(title, name) {
    const box = editor.page.locator('.quick-input-widget', { hasText: title }).locator('input[type=text]');
    await eventually(async () => assert.ok((await box.inputValue()).startsWith(editor.workspace)));
    await box.fill(editor.path(name));
    // It also ignores a click while it is still looking at the new path.
    const ok = editor.page.getByRole('button', { name: 'OK', exact: true });
    await eventually(async () => {
      if (await ok.isVisible()) await ok.click({ timeout: 5000 });
      assert.ok(!(await ok.isVisible()), 'the dialog is still open');
    });
  }

  beforeEach(async () => {
    await editor.debug({ program: 'app.out', start: false });
    await editor.view('port');
  });

  it('saves a variable, fills it, lists what differs, and loads it back', async () => {
    const original = await words();
    await begin('hpi.saveMemory');
    await editor.answer('The start', 'wrods');
    await editor.answer('Unknown name "wrods"', 'words');
    const size = editor.page
      .locator('.quick-input-widget', { hasText: 'The size' })
      .locator('input[type=text]');
    assert.equal(await size.inputValue(), 'sizeof(words)');
    await size.press('Enter');
    await editor.pick('Intel hex');
    await chooseFile('Save Memory', 'saved.hex');
    await notification('Saved 16 bytes from 0x00800150 to saved.hex.').waitFor();
    assert.match(fs.readFileSync(editor.path('saved.hex'), 'utf8'), /^:1001500044332211/m);

    await fill('&words[1]', '8', '32 bits', '0xDEADBEEF');
    await notification('Filled 8 bytes').waitFor();
    assert.equal(await words(), '44332211efbeaddeefbeadde00ffeedd');

    await editor.command('hpi.compareWithProgram');
    await eventually(async () => {
      const report = await editor.evaluate((api) => api.window.activeTextEditor?.document.getText());
      assert.match(
        report ?? '',
        /^0x00800154 +8 +words\+0x4 in \.fardata +88 77 66 55 CC BB AA 99 +EF BE AD DE EF BE AD DE$/m,
      );
    });

    await begin('hpi.loadMemory');
    await chooseFile('Load File', 'saved.hex');
    await editor.pick("At the file's own addresses");
    await notification('Loaded 16 bytes').waitFor();
    assert.equal(await words(), original);
  });

  it('asks before a file overruns a variable', async () => {
    fs.writeFileSync(editor.path('long.bin'), Buffer.alloc(20, 7));
    await begin('hpi.loadMemory');
    await chooseFile('Load File', 'long.bin');
    await editor.answer('The start', 'words');
    const question = editor.page.getByRole('dialog').filter({ hasText: '20 bytes, and words holds 16' });
    await question.waitFor();
    assert.match(await words(), /^44332211/);
    await question.getByRole('button', { name: 'Load All' }).click();
    await notification('Loaded 20 bytes').waitFor();
    assert.equal(await words(), '07'.repeat(16));
  });

  it('shows progress, and cancels', async () => {
    await fill('0xE0000000', '512 << 20', '8 bits', '1');
    const progress = notification('Filling memory');
    await progress.waitFor();
    await progress.getByRole('button', { name: 'Cancel' }).click();
    await notification(/Cancelled\. The first \d+ bytes were written/).waitFor();
  });
});
