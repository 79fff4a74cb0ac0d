import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('an untrusted workspace', () => {
  const editor = useEditor({ untrusted: true, files: { 'wrong.hpi': 'write nowhere 1\n' } });
  const board = createServer();
  let connections = 0;
  let host;
  before(async () => {
    board.on('connection', () => connections++);
    await once(board.listen(0, '127.0.0.1'), 'listening');
    host = await editor.evaluate(() => process.pid);
  });
  after(() => void board.close());

  /** The command lines of the extension host's children that run our code. */
  function ourPrograms() {
    const children = readFileSync(`/proc/${host}/task/${host}/children`, 'utf8').match(/\d+/g) ?? [];
    return children
      .map((child) => readFileSync(`/proc/${child}/cmdline`, 'utf8'))
      .filter((command) => /dist.(cli|language-server)\.js/.test(command));
  }

  it('starts no program and opens no connection until it is trusted', async () => {
    const target = `tcp://127.0.0.1:${board.address().port}`;
    const configurations = [{ type: 'hpi', request: 'attach', name: 'Board', target }];
    mkdirSync(editor.path('.vscode'));
    writeFileSync(editor.path('.vscode/launch.json'), JSON.stringify({ configurations }));
    await editor.open('wrong.hpi');
    await editor.evaluate((api) => api.extensions.getExtension('hpi-debug.hpi-debug')!.activate());
    await editor.page.locator('.statusbar').getByText('Restricted Mode').waitFor();

    const offered = await editor.evaluate(async (api) => {
      const { commands } = api.extensions.getExtension('hpi-debug.hpi-debug')!.packageJSON.contributes;
      const registered = await api.commands.getCommands();
      return commands.filter(({ command }) => registered.includes(command));
    });
    assert.deepEqual(offered, []);

    async function attach(answer: RegExp) {
      void editor.evaluate(
        (api) => void api.debug.startDebugging(api.workspace.workspaceFolders![0], 'Board'),
      );
      await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: answer }).click();
    }
    await attach(/Cancel/);
    await editor.page.locator('.monaco-dialog-box').waitFor({ state: 'detached' });
    assert.deepEqual([ourPrograms(), connections], [[], 0]);

    // With trust the same steps do both, so the check above can fail.
    await attach(/Trust/);
    await eventually(() => assert.notDeepEqual(ourPrograms(), []));
    await eventually(() => assert.ok(connections > 0));
  });
});
