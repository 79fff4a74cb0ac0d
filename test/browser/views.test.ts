import assert from 'node:assert/strict';
import { useBoards } from '../support/boards';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';
import { hasText, LAPTOP, SHAPES_FILES, type, WITHOUT_PORT } from './views';

const SHOW = {
  bus: 'hpi.showBus',
  memory: 'hpi.showMemory',
  plots: 'hpi.showPlots',
  watch: 'hpi.showLiveWatch',
};
const RUNNING = { program: 'shapes-le.out' };

describe('the Bus, Memory, Live Watch and Plots views', () => {
  const editor = useEditor({ ...LAPTOP, files: SHAPES_FILES, settings: WITHOUT_PORT });

  const boards = useBoards();

  async function show(name: string) {
    await editor.command(SHOW[name]);
    return editor.view(name);
  }

  /** Waits until each view that reads memory shows this as `answer`. */
  async function allShow(answer: number) {
    await hasText((await show('watch')).getByRole('treeitem'), new RegExp(`answer =\\s+${answer}$`));
    await hasText((await show('memory')).locator('.cursor'), new RegExp(`^ *${answer}$`));
    await hasText((await show('plots')).locator('.legend'), new RegExp(`answer ${answer}$`));
  }

  const setAnswer = (value: number) =>
    editor.request('setExpression', { expression: 'answer', value: String(value) });
  const cycles = async () => (await editor.request('hpi/state')).cycles;

  it('say what they are for with no session, and load nothing from elsewhere', async () => {
    for (const name of Object.keys(SHOW)) {
      const view = await show(name);
      await hasText(view.locator('#root p'), /during a debug session|while the DSP runs/);
      const refused = await view.evaluate(
        () =>
          new Promise((resolve) => {
            addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective));
            new Image().src = 'data:image/gif;base64,';
          }),
      );
      assert.equal(refused, 'img-src');
    }
  });

  it('follow a restart and a second session', async () => {
    await editor.debug(RUNNING);
    await type((await show('watch')).getByLabel('Add an expression'), 'answer');
    await type((await show('plots')).getByLabel('Add a signal'), 'answer');
    await editor.command('hpi.viewMemory', 'answer');
    await (await editor.view('memory')).getByLabel('Format').selectOption('Signed 32');
    await setAnswer(7);
    await allShow(7);
    await editor.command('workbench.action.debug.restart');
    await allShow(42);
    await setAnswer(8);

    await editor.debug({ name: 'Second', program: 'shapes-be.out', start: false });
    await allShow(42);
    await editor.command('workbench.action.debug.stop');
    await allShow(8);
    await hasText((await show('bus')).getByRole('row'), /answer/);
  });

  it('cost no cycle while hidden, and catch up when shown', async () => {
    await editor.debug(RUNNING);
    await allShow(42);
    await editor.command('workbench.action.closePanel');
    await editor.command('workbench.action.closeSidebar');
    await setAnswer(9);
    // A refresh may be under way as its view is hidden. After that, twice the slowest view's interval is quiet.
    await eventually(async () => {
      const before = await cycles();
      await editor.page.waitForTimeout(1000);
      assert.equal(await cycles(), before);
    }, 5000);
    await allShow(9);
  });

  it('mark their values as stale when the link to a board dies', async () => {
    const board = await boards.serve();
    await editor.debug({ ...RUNNING, target: board.url });
    await allShow(42);
    await board.stop();
    for (const name of ['watch', 'memory', 'plots']) {
      const view = await show(name);
      await hasText(view.getByRole('alert'), /link.*The dimmed values are stale/i);
      await view.locator('.stale').first().waitFor();
    }
  });

  it('fit a narrow side bar, and keep what was chosen when their pages load again', async () => {
    await editor.debug(RUNNING);
    // One at a time: in code-server, pages that load together can stay blank.
    for (const name of Object.keys(SHOW)) {
      const old = await show(name);
      await editor.command('vscode.moveViews', {
        viewIds: [`hpi.${name}`],
        destinationId: 'workbench.view.explorer',
      });
      await eventually(() => assert.ok(old.isDetached()));
      const view = await show(name);
      await eventually(async () => {
        const [width, needed] = await view
          .locator('#root')
          .evaluate((root) => [innerWidth, root.scrollWidth]);
        assert.ok(width < 320 && needed <= width, `${name} needs ${needed} of ${width} pixels`);
      });
    }
    await allShow(42);
  });
});
