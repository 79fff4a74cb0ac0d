// The commands behind the Get Started walkthrough.
import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { registerCommand } from './commands';
import { configurationFor } from './configurations';

const EXAMPLE = 'examples/filter';
const FIRST_FLOW = 'filter.hpi';

export function registerGetStarted(context: vscode.ExtensionContext): void {
  async function open(flow = FIRST_FLOW): Promise<vscode.TextDocument> {
    const file = vscode.Uri.file(path.join(await exampleFolder(context), flow));
    return (await vscode.window.showTextDocument(file, { viewColumn: sourceColumn() })).document;
  }

  /** With `stopAt`, a breakpoint goes on the first line that starts with that text. */
  async function debug(flow?: string, stopAt?: string): Promise<void> {
    const document = await open(flow);
    const lines = document.getText().split('\n');
    const line = stopAt ? lines.findIndex((text) => text.trimStart().startsWith(stopAt)) : -1;
    if (line >= 0) {
      const location = new vscode.Location(document.uri, new vscode.Position(line, 0));
      vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(location)]);
    }
    const previous = vscode.debug.activeDebugSession;
    if (previous?.configuration.isExample) await vscode.debug.stopDebugging(previous);
    const folder = vscode.workspace.getWorkspaceFolder(document.uri);
    await vscode.debug.startDebugging(folder, { ...configurationFor(document.uri, folder), isExample: true });
  }

  registerCommand(context, 'hpi.openExample', open);
  registerCommand(context, 'hpi.debugExample', debug);
  registerCommand(context, 'hpi.getStarted', () =>
    vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#getStarted`),
  );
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
