// npm run screenshots -- [NAME...]: takes the pictures in media/screenshots, from the example in the real editor.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withEditor, type Editor } from '../test/support/editor';
import { main, root } from './lib/project.mjs';

const WINDOW = {
  example: 'filter',
  name: 'filter',
  width: 1366,
  height: 768,
  settings: {
    'debug.toolBarLocation': 'commandCenter',
    'breadcrumbs.enabled': false,
    'editor.fontSize': 13,
    'editor.stickyScroll.enabled': false,
  },
};

async function start(editor: Editor, name: string) {
  await editor.evaluate(
    (api, name) => api.debug.startDebugging(api.workspace.workspaceFolders![0], name),
    name,
  );
}

function lineOf(editor: Editor, file: string, text: string): number {
  const lines = readFileSync(editor.path(file), 'utf8').split('\n');
  return lines.findIndex((line) => line.includes(text)) + 1;
}

/** Runs filter.hpi until it has sent this many words of samples. */
async function sendWords(editor: Editor, count: number) {
  const line = lineOf(editor, 'filter.hpi', 'write hpid++');
  await editor.open('filter.hpi', line);
  await editor.setBreakpoint('filter.hpi', line);
  await start(editor, 'Filter a block');
  await editor.view('port');
  for (let sent = 0; ; sent++) {
    await editor.page
      .locator('.debug-variables')
      .getByText(new RegExp(`^n =\\s*${2 * sent}\\b`))
      .waitFor();
    if (sent === count) return;
    await editor.command('workbench.action.debug.continue');
  }
}

async function growPanel(editor: Editor, pixels: number) {
  const { x, y, width } = (await editor.page.locator('.part.panel').boundingBox())!;
  await editor.page.mouse.move(x + width / 4, y);
  await editor.page.mouse.down();
  await editor.page.mouse.move(x + width / 4, y - pixels);
  await editor.page.mouse.up();
}

const SCENES: Record<string, (editor: Editor) => Promise<void>> = {
  async overview(editor) {
    await sendWords(editor, 19);
    await editor.command('hpi.viewMemory', '&input[0]');
    await (await editor.view('memory')).getByText('input').first().waitFor();
  },
  async plot(editor) {
    await editor.open('filter.c', lineOf(editor, 'filter.c', 'filter_block();'));
    await start(editor, 'Filter a block');
    await editor.command('hpi.showPlots');
    await (await editor.view('plots')).getByRole('button', { name: 'Spectrum', exact: true }).click();
    await (await editor.view('watch')).getByRole('treeitem', { name: /result.blocks\D+1/ }).waitFor();
  },
  async finding(editor) {
    await editor.open('mistake.hpi');
    await editor.command('workbench.view.debug');
    await editor.page
      .locator('.debug-breakpoints .monaco-list-row', { hasText: 'Findings' })
      .locator('input')
      .check();
    await start(editor, 'Make a mistake');
    await editor.page.locator('.exception-widget').waitFor();
    await editor.command('workbench.actions.view.problems');
    await editor.view('port');
  },
  async bus(editor) {
    await sendWords(editor, 4);
    await editor.command('hpi.showBus');
    await growPanel(editor, 220);
    const bus = await editor.view('bus');
    await bus.getByLabel('Origin').selectOption('flow');
    await bus.getByRole('row').filter({ hasText: '×4' }).last().click();
    await bus.getByRole('img', { name: 'Timing diagram' }).waitFor();
  },
};

void main(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENES);
  const unknown = names.find((name) => !Object.hasOwn(SCENES, name));
  if (unknown)
    throw new Error(`There is no picture "${unknown}". Choose from ${Object.keys(SCENES).join(', ')}.`);
  await withEditor(async (editor) => {
    for (const name of names) {
      await SCENES[name](editor);
      await editor.page.mouse.move(0, 0);
      const path = join(root, 'media/screenshots', `${name}.png`);
      await editor.screenshot(path);
      console.log(path);
      await editor.stopDebugging();
      await editor.command('workbench.action.closeAllEditors');
    }
  }, WINDOW);
});
