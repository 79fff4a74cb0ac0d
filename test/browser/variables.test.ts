import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture } from '../support/dap';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('C variables in the editor', () => {
  const source = readFileSync(fixture('shapes/shapes.c'), 'utf8');
  const editor = useEditor({
    files: { 'shapes.c': source, 'shapes.out': readFileSync(fixture('shapes/shapes-le.out')) },
    height: 1000,
    // Whatever opens with a session would take the keyboard from a test.
    settings: {
      'hpi.port.openWithSession': false,
      'debug.focusEditorOnBreak': false,
      'debug.internalConsoleOptions': 'neverOpen',
      'debug.openDebug': 'neverOpen',
    },
  });
  const lineOf = (text) => source.split('\n').findIndex((line) => line.includes(text)) + 1;
  const row = (view, hasText) => editor.page.locator(`${view} .monaco-list-row`, { hasText }).first();
  const variable = (text) => row('.debug-variables', text);
  const enter = async (text) => {
    await editor.page.locator('.debug-pane .monaco-inputbox input:focus').fill(text);
    await editor.page.keyboard.press('Enter');
  };

  before(() => editor.command('workbench.view.debug'));
  beforeEach(async () => {
    await editor.setBreakpoint('shapes.c', lineOf('ticks++'));
    await editor.debug({ program: 'shapes.out' });
    await editor.page.locator('.debug-top-stack-frame-line').waitFor();
    await variable('shapes.c').waitFor();
  });

  it('shows globals by file, sets one, and offers its bytes', async () => {
    await variable('shapes.c').click();
    await variable(/half =\s*-2/).waitFor();
    await editor.command('workbench.debug.viewlet.action.addWatchExpression');
    await enter('half,x');
    await row('.debug-watch', /half,x =\s*0xFFFE/).waitFor();

    await variable(/half =\s*-2/).dblclick();
    await enter('0x1234');
    await row('.debug-watch', /half,x =\s*0x1234/).waitFor();
    await variable(/half =\s*4660/).hover();
    await variable(/half =\s*4660/)
      .getByLabel('View Binary Data')
      .waitFor();

    // The hex editor reads through this file system.
    const { memoryReference } = await editor.request('evaluate', { expression: 'half', context: 'watch' });
    const bytes = await editor.evaluate(async (api, reference) => {
      const authority = api.debug.activeDebugSession!.id;
      const path = `/${reference}/memory.bin`;
      const uri = api.Uri.from({ scheme: 'vscode-debug-memory', authority, path, query: '?range=0:2' });
      return [...(await api.workspace.fs.readFile(uri))];
    }, memoryReference);
    assert.deepEqual(bytes, [0x34, 0x12]);

    await variable(/half =\s*4660/).dblclick();
    await enter('40000');
    await editor.page.locator('.monaco-inputbox-message', { hasText: '40000 does not fit' }).waitFor();
    await editor.page.keyboard.press('Escape');
  });

  it('completes and assigns in the Debug Console, and shows the value on hover', async () => {
    const { page } = editor;
    await editor.command('workbench.panel.repl.view.focus');
    await page.locator('.repl-input-wrapper .monaco-editor').click();
    await page.keyboard.type('config.');
    await row('.suggest-widget', 'gain').click();
    await page.keyboard.type(' += 4 ');
    await page.keyboard.press('Enter');
    await row('.repl', /^\s*7\s*$/).waitFor();

    await editor.open('shapes.c', lineOf('Config config'));
    await editor.command('cursorMove', { to: 'right', value: 'Config co'.length });
    await editor.command('editor.debug.action.showDebugHover');
    const hover = page.locator('.debug-hover-widget:visible');
    await eventually(async () => assert.match(await hover.innerText(), /gain =\s*7[^]*RUN \(2\)/));
  });
});
