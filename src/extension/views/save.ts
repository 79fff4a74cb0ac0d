import * as vscode from 'vscode';
import type { Sessions } from '../sessions';

/** The path that the user has chosen, if any. */
export async function askWhereToSave(
  sessions: Sessions,
  title: string,
  name: string,
  filters: Record<string, string[]>,
): Promise<string | undefined> {
  const folder = sessions.current?.workspaceFolder ?? vscode.workspace.workspaceFolders?.[0];
  const defaultUri = folder && vscode.Uri.joinPath(folder.uri, name);
  return (await vscode.window.showSaveDialog({ title, defaultUri, filters }))?.fsPath;
}
