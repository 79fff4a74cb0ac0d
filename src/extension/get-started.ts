// The commands behind the Get Started walkthrough.
import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import launchFile from '../../examples/filter/.vscode/launch.json';
import { registerCommand } from './commands';
import { configurationFor } from './configurations';

const EXAMPLE = 'examples/filter';
const FIRST_FLOW = 'filter.hpi';

export function registerGetStarted(context: vscode.ExtensionContext): void {
  let breakpoints: vscode.Breakpoint[] = [];

  async function open(flow = FIRST_FLOW): Promise<vscode.TextDocument> {
    const file = vscode.Uri.file(path.join(await exampleFolder(context), flow));
    return (await vscode.window.showTextDocument(file, { viewColumn: sourceColumn() })).document;
  }

  /** With `stopAt`, the session stops on the first line that starts with that text. */
  async function debug(flow = FIRST_FLOW, stopAt?: string): Promise<void> {
    const document = await open(flow);
    const previous = vscode.debug.activeDebugSession;
    if (previous?.configuration.isExample) await vscode.debug.stopDebugging(previous);
    vscode.debug.removeBreakpoints(breakpoints);
    breakpoints = stopAt ? breakpointsAt(document, stopAt) : [];
    vscode.debug.addBreakpoints(breakpoints);

    const folder = vscode.workspace.getWorkspaceFolder(document.uri);
    const { plot, liveWatch } = launchFile.configurations.find((one) => one.flow?.endsWith(`/${flow}`)) ?? {};
    const configuration = { ...configurationFor(document.uri, folder), plot, liveWatch, isExample: true };
    await vscode.debug.startDebugging(folder, configuration);
    // The walkthrough's steps share this command, so each is ticked off by what it ran.
    await vscode.commands.executeCommand('setContext', 'hpi.example', stopAt ? 'breakpoint' : flow);
  }

  registerCommand(context, 'hpi.openExample', open);
  registerCommand(context, 'hpi.debugExample', debug);
  registerCommand(context, 'hpi.getStarted', () =>
    vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#getStarted`),
  );
}

function breakpointsAt(document: vscode.TextDocument, start: string): vscode.Breakpoint[] {
  const lines = document.getText().split('\n');
  const line = lines.findIndex((text) => text.trimStart().startsWith(start));
  if (line < 0) return [];
  return [new vscode.SourceBreakpoint(new vscode.Location(document.uri, new vscode.Position(line, 0)))];
}

/** The open folder if that is the example, or else a copy that the user is free to edit. */
async function exampleFolder(context: vscode.ExtensionContext): Promise<string> {
  const isExample = (folder: string) =>
    [FIRST_FLOW, 'mistake.hpi'].every((file) => existsSync(path.join(folder, file)));
  const opened = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath).find(isExample);
  if (opened) return opened;
  const copyOf = (folder: string) => path.join(context.globalStorageUri.fsPath, folder);
  for (const folder of [EXAMPLE, 'firmware']) {
    await cp(context.asAbsolutePath(folder), copyOf(folder), { recursive: true, force: false });
  }
  return copyOf(EXAMPLE);
}

/** The walkthrough's buttons should leave the walkthrough in sight. It is no kind of tab that the API knows. */
function sourceColumn(): vscode.ViewColumn {
  const { activeTab } = vscode.window.tabGroups.activeTabGroup;
  return activeTab && activeTab.input === undefined ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
}
