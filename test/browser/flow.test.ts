import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture } from '../support/dap';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('a flow in the editor', () => {
  const editor = useEditor({
    files: { 'held.hpi': readFileSync(fixture('field-cases/read-during-soft-stop.hpi')) },
  });

  const exception = () => editor.page.locator('.exception-widget');
  const findings = () =>
    editor.evaluate((api) =>
      api.languages
        .getDiagnostics()
        .flatMap(([, list]) => list.filter(({ source }) => source === 'HPI run'))
        .map(({ code, range }) => `${range.start.line + 1} ${code.value ?? code}`)
        .sort(),
    );

  /** The editor moves the cursor to a stop once it is ready for the next step. */
  const stoppedAt = (line) =>
    eventually(async () => {
      assert.equal(
        await editor.evaluate((api) => api.window.activeTextEditor.selection.active.line + 1),
        line,
      );
      await editor.page.locator('.debug-toolbar .action-item:not(.disabled) .codicon-pulse').waitFor();
    });

  it('is stepped from a breakpoint while the write FIFO fills, and its finding is in Problems', async () => {
    const { page } = editor;
    await editor.setBreakpoint('flows/broken-boot.hpi', 5);
    await editor.open('flows/broken-boot.hpi');
    await page.keyboard.press('F5');
    const fifo = (await editor.view('port')).getByRole('group', { name: 'Write FIFO' });
    await stoppedAt(5);
    await fifo.getByText('0/8').waitFor();
    for (const [posted, key] of [
      [1, 'F10'],
      [2, 'F10'],
      [3, 'Alt+F11'],
    ]) {
      await page.keyboard.press(key);
      await stoppedAt(5 + posted);
      await fifo.getByText(`${posted}/8`).waitFor();
    }
    await fifo.getByText('00800128').waitFor();

    await page.keyboard.press('F5');
    await exception().getByText('HINT was not asserted').waitFor();
    await editor.command('workbench.actions.view.problems');
    const row = page.locator('.markers-panel .monaco-list-row', {
      hasText: '3 words still in the write FIFO',
    });
    await row.getByText('dspint-overtakes-writes').click();
    await page.locator('.tab', { hasText: 'findings.md' }).waitFor();
  });

  it('keeps findings after the session, until their line is edited or the flow is run again', async () => {
    await editor.command('workbench.action.closeAllEditors');
    await editor.open('flows/broken-boot.hpi');
    await editor.command('hpi.runFile');
    await eventually(async () => assert.ok(!(await editor.isDebugging())));
    await eventually(async () =>
      assert.deepEqual(await findings(), ['12 dspint-overtakes-writes', '14 wait-timeout']),
    );

    const insert = (row, column, text) =>
      editor.evaluate(
        (api, row, column, text) =>
          api.window.activeTextEditor.edit((edit) => edit.insert(new api.Position(row, column), text)),
        row,
        column,
        text,
      );
    await insert(11, 0, 'write hpia 0x00800018 >> 2\nread hpid\n');
    assert.deepEqual(await findings(), ['14 dspint-overtakes-writes', '16 wait-timeout']);
    await insert(15, 17, '2');
    assert.deepEqual(await findings(), ['14 dspint-overtakes-writes']);

    await editor.command('workbench.action.files.save');
    await editor.command('hpi.debugFile');
    await eventually(async () => assert.equal((await editor.request('threads')).threads.length, 1));
    assert.deepEqual(await findings(), []);
  });

  it('stops on a cycle that HRDY holds, and completes it when FREE is set in the Port view', async () => {
    await editor.open('held.hpi');
    await editor.palette('HPI: Show Port');
    await editor.debug({ flow: 'held.hpi' });
    await exception().getByText('FREE = 0 and SOFT = 1').waitFor();
    const port = await editor.view('port');
    await port.getByRole('switch', { name: 'FREE' }).click();
    await editor.page.locator('.debug-call-stack').getByText('The held cycle has completed').waitFor();
    await exception().waitFor({ state: 'detached' });
  });
});
