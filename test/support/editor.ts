// A window of the real editor, driven as a user would or through the editor's API.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import type { Frame, Page } from 'playwright-core';
import type * as vscode from 'vscode';
import { build } from '../../scripts/lib/project.mjs';
import { eventually } from './eventually';
import { createWorkspace, Workbench, type WorkbenchOptions } from './workbench';

const OPEN_TIMEOUT_MS = 180_000;

const THEMES = {
  dark: ['Default Dark Modern', 'vs-dark'],
  light: ['Default Light Modern', 'vs'],
  contrast: ['Default High Contrast', 'hc-black'],
  'contrast-light': ['Default High Contrast Light', 'hc-light'],
};

export interface EditorOptions {
  /** Added to the workspace, which starts as a copy of examples/. */
  files?: Record<string, string | Uint8Array>;
  /** Copies just this folder of examples/, so that its launch.json applies. */
  example?: string;
  /** The name of the workspace's folder. */
  name?: string;
  settings?: Record<string, unknown>;
  /** Opens the workspace in Restricted Mode. */
  untrusted?: boolean;
  width?: number;
  height?: number;
  scale?: number;
}

export class Editor {
  page!: Page;
  workspace!: string;

  /** Replaces the window with a new one, on a fresh workspace. */
  reopen!: () => Promise<void>;

  async start(workbench: Workbench, options: EditorOptions = {}) {
    this.reopen = () => this.close().then(() => this.start(workbench, options));
    this.workspace = createWorkspace(workbench.server.state, options);
    this.page = await workbench.newPage(options);
    await this.page.goto(workbench.urlOf(this.workspace), { timeout: OPEN_TIMEOUT_MS });
    await eventually(() => this.evaluate(() => true), OPEN_TIMEOUT_MS);
  }

  /** Ends the window's extension host too, which would otherwise wait hours for the page to come back. */
  async close() {
    const host = await this.evaluate(() => process.pid);
    await this.stopDebugging();
    await this.page.context().close();
    try {
      process.kill(host);
    } catch {
      // It has ended with its page.
    }
  }

  /** Runs a function in the extension host. It sees only its arguments, which travel as JSON. */
  async evaluate<T, Args extends unknown[]>(
    action: (api: typeof vscode, ...args: Args) => T,
    ...args: Args
  ): Promise<Awaited<T>> {
    const call = request({
      socketPath: join(this.workspace, '../driver.sock'),
      method: 'POST',
      agent: false,
    });
    call.end(JSON.stringify({ source: action.toString(), args }));
    const [response] = await once(call, 'response');
    const { value, error } = (await json(response)) as { value: Awaited<T>; error?: string };
    if (error !== undefined) throw new Error(error);
    return value;
  }

  /** Runs a command to its end. For one that asks the user something, use `palette`. */
  command(id: string, ...args: unknown[]) {
    return this.evaluate((api, id, args) => api.commands.executeCommand(id, ...args), id, args);
  }

  /** Picks a command by its title in the Command Palette. */
  async palette(title: string) {
    // The palette closes if something takes the focus, as a stop or a view that is loading does.
    await eventually(async () => {
      await this.command('workbench.action.quickOpen', `>${title}`);
      await this.entry(title).hover({ timeout: 5000 });
    });
    await this.pick(title);
  }

  /** Clicks an entry of the open quick pick. */
  pick(text: string) {
    return this.entry(text).click();
  }

  private entry(text: string) {
    return this.page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first();
  }

  /** Answers the input box whose title or prompt has this text. */
  async answer(prompt: string, text: string) {
    const input = this.page.locator('.quick-input-widget', { hasText: prompt }).locator('input[type=text]');
    await input.fill(text);
    await input.press('Enter');
  }

  path(file: string) {
    return join(this.workspace, file);
  }

  /** Shows a file of the workspace, with the cursor on a line counted from 1. */
  async open(file: string, line = 1) {
    await this.evaluate(
      async (api, path, line) => {
        const selection = new api.Range(line - 1, 0, line - 1, 0);
        await api.window.showTextDocument(api.Uri.file(path), { selection, viewColumn: 1, preview: false });
      },
      this.path(file),
      line,
    );
  }

  async setBreakpoint(file: string, line: number) {
    await this.evaluate(
      (api, path, line) => {
        const location = new api.Location(api.Uri.file(path), new api.Position(line - 1, 0));
        api.debug.addBreakpoints([new api.SourceBreakpoint(location)]);
      },
      this.path(file),
      line,
    );
  }

  /** Starts a session. Paths are relative to the workspace. */
  async debug(attributes: Record<string, unknown>) {
    const started = await this.evaluate(
      (api, configuration) => api.debug.startDebugging(api.workspace.workspaceFolders![0], configuration),
      { type: 'hpi', request: 'launch', name: 'Test', ...attributes },
    );
    assert.ok(started, 'the session did not start');
    await eventually(async () => assert.ok(await this.isDebugging()));
    // The first stop takes the focus, and with it any key that is pressed meanwhile.
    if (attributes.start === false) await this.page.locator('.debug-top-stack-frame-line').first().waitFor();
  }

  isDebugging() {
    return this.evaluate((api) => api.debug.activeDebugSession !== undefined);
  }

  /** Sends a DAP request to the active session. */
  request(command: string, args?: unknown) {
    return this.evaluate(
      (api, command, args) => api.debug.activeDebugSession!.customRequest(command, args ?? undefined),
      command,
      args,
    );
  }

  /** Waits for a line of the Debug Console, which it brings into sight. */
  async consoleShows(text: string | RegExp) {
    await this.command('workbench.panel.repl.view.focus');
    await this.page.locator('.repl .monaco-list-row', { hasText: text }).first().waitFor();
  }

  /** Ends every session, and removes the breakpoints. */
  async stopDebugging() {
    await this.evaluate(async (api) => {
      api.debug.removeBreakpoints(api.debug.breakpoints);
      await api.debug.stopDebugging();
    });
    await eventually(async () => assert.ok(!(await this.isDebugging())));
  }

  /** Waits for the page of a view that is showing, named as its folder in src/webview. */
  view(name: string): Promise<Frame> {
    return eventually(async () => {
      for (const frame of this.page.frames()) {
        if (await frame.locator(`#root[data-view="${name}"] > *`).count()) return frame;
      }
      throw new Error(`The ${name} view is not showing.`);
    });
  }

  async setSetting(key: string, value: unknown) {
    await this.evaluate(
      (api, key, value) => api.workspace.getConfiguration().update(key, value, true),
      key,
      value,
    );
  }

  async theme(name: keyof typeof THEMES) {
    const [theme, cssClass] = THEMES[name];
    await this.setSetting('workbench.colorTheme', theme);
    await this.page.locator(`.monaco-workbench.${cssClass}`).waitFor();
  }

  async screenshot(path: string) {
    // Themes and webviews repaint a moment after the workbench.
    await this.page.waitForTimeout(700);
    await this.page.screenshot({ path });
  }
}

/** For a script: builds, opens an editor of its own, and closes it after the body. */
export async function withEditor(
  body: (editor: Editor) => Promise<void>,
  options: EditorOptions & WorkbenchOptions = {},
) {
  if (!options.vsix) build();
  const workbench = await Workbench.start(options);
  const editor = new Editor();
  try {
    await editor.start(workbench, options);
    await body(editor);
  } catch (error) {
    await saveFailure(editor, 'script');
    throw error;
  } finally {
    await workbench.stop();
  }
}

export async function saveFailure(editor: Editor, title: string) {
  if (!editor.page) return;
  const path = join(__dirname, '../../.cache/failures', `${title.replace(/\W+/g, '-').slice(0, 100)}.png`);
  await editor.page.screenshot({ path });
  console.log(`      The window at the failure: ${path}`);
}
