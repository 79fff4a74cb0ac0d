import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('the walkthrough', () => {
  const editor = useEditor({ width: 1600, height: 1000 });
  before(() => editor.command('hpi.getStarted'));
  // A step stays ticked, so another try needs a new window.
  beforeEach(async function () {
    if (this.currentTest!.currentRetry() === 0) return;
    await editor.reopen();
    await editor.command('hpi.getStarted');
  });

  const step = (title: string) => editor.page.locator('.getting-started-step', { hasText: title });
  const isTicked = (title: string) => step(title).locator('.complete').count();

  async function follow(title: string, button: string) {
    assert.equal(await isTicked(title), 0);
    if ((await step(title).getAttribute('aria-expanded')) !== 'true')
      await step(title).locator('.step-title').click();
    await step(title).getByText(button, { exact: true }).click();
    await eventually(async () => assert.ok(await isTicked(title)));
  }

  it('runs the example, and plots both signals', async () => {
    await follow('Run the example', 'Run the Example');
    const plots = await editor.view('plots');
    for (const signal of ['input', 'output']) await plots.locator('.legend').getByText(signal).waitFor();
    await editor.consoleShows('host: the filtered block peaks at');
  });

  it('posts a word with each F5', async () => {
    await follow('Watch the write FIFO fill', 'Stop at the First Word');
    const fifo = (await editor.view('port')).getByRole('group', { name: 'Write FIFO' });
    await editor.page.getByText('Paused on breakpoint').first().waitFor();
    await editor.page.keyboard.press('F5');
    await fifo.getByText('1/8').waitFor();
    // The first two samples of signal.hpi: -7500 and -11000.
    await fifo.locator('.changed', { hasText: 'E2B4D508' }).waitFor();
  });

  it('ends at a finding in Problems', async () => {
    await follow('Get your first finding', 'Make a Mistake');
    await step('Get your first finding').getByText('Problems').click();
    await editor.page.locator('.markers-panel').getByText('address-unit').waitFor();
  });
});
