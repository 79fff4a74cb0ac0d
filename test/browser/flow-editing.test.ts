import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

// A shell would make something else of this name.
const FLOW = "filter/a; $(b) 'c' & 100%.hpi";

describe('editing a flow', () => {
  const launch = {
    type: 'hpi',
    request: 'launch',
    name: 'Lab',
    flow: '${file}',
    program: 'filter/filter.out',
  };
  const editor = useEditor({
    files: {
      [FLOW]: 'include "signal.hpi"\nwrite hpic 0x0201\nload\nprint "sample", sample(8, 64)\n',
      '.vscode/launch.json': JSON.stringify({ configurations: [launch] }),
    },
  });
  const shown = (selector, hasText) => editor.page.locator(selector, { hasText }).first();
  const line = (text) => shown('.view-line', text);
  const problems = () =>
    editor.evaluate((api) =>
      api.languages.getDiagnostics().flatMap(([, all]) => all.map((one) => one.message)),
    );

  before(async () => {
    await editor.open(FLOW, 5);
    await shown('.codelens-decoration', 'as "Lab" in launch.json').waitFor();
  });

  it("completes the program's names, marks a mistake as it is typed, and mends it", async () => {
    const { keyboard } = editor.page;
    await keyboard.type('config.');
    await shown('.suggest-widget .monaco-list-row', 'gain').click();
    await keyboard.type(' = HWOBB ');
    await eventually(async () =>
      assert.deepEqual(await problems(), ['Unknown name "HWOBB". Did you mean "HWOB"?']),
    );
    await editor.command('editor.action.autoFix');
    await line(/config\.gain\s=\sHWOB\b/).waitFor();
    await eventually(async () => assert.deepEqual(await problems(), []));
  });

  it('decodes an HPIC value under the mouse', async () => {
    await line('0x0201').getByText('0x0201').hover();
    await shown('.monaco-hover', 'HPIC 0x0201 = HWOB | DUALHPIA').waitFor();
    await editor.page.mouse.move(0, 0);
  });

  it('renames a procedure in the file that declares it too', async () => {
    await line('print').getByText('sample', { exact: true }).last().click();
    await editor.page.keyboard.press('F2');
    await editor.page.locator('.rename-input').fill('mixed');
    await editor.page.keyboard.press('Enter');
    await line(/"sample",\smixed\(8/).waitFor();
    const included = await editor.evaluate(
      async (api, path) => (await api.workspace.openTextDocument(path)).getText(),
      editor.path('filter/signal.hpi'),
    );
    assert.match(included, /proc mixed\(n, period\)[^]*\(mixed\(n \+ 1, period\)/);
  });

  it('runs it from the code lens, with the configuration that it was checked with', async () => {
    await shown('.codelens-decoration a', 'Run').click();
    // The bare `load` needs that configuration's program. The value is that of signal.hpi's two waves at n = 8.
    await editor.consoleShows(/sample\s-7000/);
  });
});
