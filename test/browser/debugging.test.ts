import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { build, HEADER, lineOf, SOURCE } from '../adapter/dsp/debugging';
import { fixture } from '../support/dap';
import { eventually } from '../support/eventually';
import { useEditor } from '../support/use-editor';

describe('Debugging the DSP in the editor', () => {
  const editor = useEditor({
    files: {
      'dsp/program.c': readFileSync(SOURCE),
      'dsp/scale.h': readFileSync(HEADER),
      'dsp/program.out': readFileSync(build('O0-le')),
      'received/ti.out': readFileSync(fixture('ti/ti-le.out')),
    },
    height: 1000,
  });
  const rowIn = (view: string, hasText: string | RegExp) =>
    editor.page.locator(`.${view} .monaco-list-row`, { hasText }).first();
  const variable = (text: string | RegExp) => rowIn('debug-variables', text);

  async function stopInLoop() {
    await editor.open('dsp/program.c');
    await editor.setBreakpoint('dsp/program.c', lineOf('sum-add'));
    await editor.command('workbench.view.debug');
    await editor.debug({ program: 'dsp/program.out' });
    await variable(/^sample =\s*3$/).waitFor();
    await editor.view('port');
  }

  async function choose(row, item: string) {
    await row.click({ button: 'right' });
    await editor.page.locator('.monaco-menu .action-item', { hasText: item }).hover();
    await editor.page.keyboard.press('Enter');
  }

  it("stops at a C line, reads a local, steps into a call and reads its caller's", async () => {
    await stopInLoop();
    const line = await editor.evaluate((api) => api.window.visibleTextEditors[0].selection.active.line + 1);
    assert.equal(line, lineOf('sum-add'));
    await editor.command('workbench.action.debug.stepInto');
    await variable(/^value =\s*3$/).waitFor();
    await rowIn('debug-call-stack', 'sum_squares').click();
    await variable(/^count =\s*8$/).waitFor();
  });

  it('shows locals and callers for a program whose sources are not here', async () => {
    await editor.evaluate((api) => api.debug.addBreakpoints([new api.FunctionBreakpoint('scale')]));
    await editor.command('workbench.view.debug');
    await editor.debug({ program: 'received/ti.out' });
    await variable(/^level =\s*7$/).waitFor();
    await editor.page.locator('.view-line', { hasText: /TI\.c.was.not.found/ }).waitFor();
    await rowIn('debug-call-stack', 'main').click();
    await variable(/^total =\s*136$/).waitFor();
  });

  it('stops when a local changes, and steps by instruction in the Disassembly view', async () => {
    await stopInLoop();
    await choose(variable(/^sum =/), 'Break on Value Change');
    await rowIn('debug-breakpoints', 'sum (4 bytes').waitFor();
    await editor.command('workbench.action.debug.continue');
    await editor.page.getByText('sum was written').waitFor();
    await variable(/^sum =\s*9$/).waitFor();

    await editor.command('debug.action.openDisassemblyView');
    await rowIn('disassembly-view', 'sum += square(sample);').waitFor();
    await variable('CPU Registers').click();
    const pc = async () => Number(/0x\w+/.exec(await variable(/^PC =/).innerText())[0]);
    const next = `0x00${((await pc()) + 4).toString(16).toUpperCase()}`;
    await rowIn('disassembly-view', new RegExp(`${next}.*NOP`)).click();
    await editor.page.keyboard.press('F10');
    await variable(new RegExp(`^PC =\\s*${next}$`)).waitFor();

    // The editor drops an edit when it refreshes the view, which it does once more after a step.
    await eventually(async () => {
      const timeout = 5000;
      await variable(/^A2 =/).dblclick({ timeout });
      const input = editor.page.locator('.debug-variables input:visible');
      await input.fill('6 * 7', { timeout });
      await input.press('Enter', { timeout });
      await variable(/^A2 =\s*0x0000002A$/).waitFor({ timeout });
    });
  });
});
