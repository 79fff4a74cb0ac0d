import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('F5 with no launch.json', () => {
  const editor = useEditor({
    files: {
      'Debug/固件 v2': readFileSync('examples/filter/filter.out'),
      'notes.out': 'This has the name of a program, and is none.\n',
      '${env:HOME}.hpi': 'reset\n',
      'host.out': readFileSync(process.execPath).subarray(0, 4096),
    },
  });

  const configuration = () =>
    eventually(() => editor.evaluate((api) => api.debug.activeDebugSession!.configuration));

  it('offers the programs by their content, and boots the one that is picked', async () => {
    await editor.open('filter/filter.c');
    await editor.page.keyboard.press('F5');
    const offered = editor.page.locator('.quick-input-list .label-name');
    await offered.getByText('filter.out').waitFor();
    const programs = (await offered.allInnerTexts()).filter((name) => !name.endsWith('.hpi'));
    assert.deepEqual(programs.slice(0, 2), ['固件 v2', 'filter.out']);
    assert.ok(!programs.includes('notes.out') && !programs.includes('host.out'));

    await editor.pick('固件 v2');
    assert.equal((await configuration()).program, editor.path('Debug/固件 v2'));
    await editor.view('port');
    const { data } = await editor.request('readMemory', { memoryReference: 'config', count: 4 });
    assert.equal(Buffer.from(data, 'base64').readInt32LE(), 1, 'config.gain, as filter.c initialises it');
  });

  it('runs the flow that is open', async () => {
    await editor.open('filter/filter.hpi');
    await editor.page.keyboard.press('F5');
    assert.equal((await configuration()).flow, editor.path('filter/filter.hpi'));
  });

  it('refuses a file whose name the editor would expand', async () => {
    await editor.command('hpi.runFile', pathToFileURL(editor.path('${env:HOME}.hpi')).href);
    await editor.page.locator('.notification-list-item', { hasText: '${env:HOME}.hpi' }).waitFor();
    assert.ok(!(await editor.isDebugging()));
  });

  it('says why a file cannot be loaded', async () => {
    const started = editor.command('hpi.debugFile', pathToFileURL(editor.path('host.out')).href);
    await editor.page.locator('.monaco-dialog-box', { hasText: /host\.out.*C6000/ }).waitFor();
    await editor.page.keyboard.press('Escape');
    await started;
  });
});
