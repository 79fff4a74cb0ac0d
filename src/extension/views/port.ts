import * as vscode from 'vscode';
import type { PortCalls } from '../../webview/port/calls';
import { registerCommand } from '../commands';
import type { Sessions } from '../sessions';
import { View } from './view';

const settings = () => vscode.workspace.getConfiguration('hpi.port');

/** The Port opens beside the source, which leaves the panel to the Debug Console and the other views. */
export function registerPortView(context: vscode.ExtensionContext, sessions: Sessions): void {
  const view = new View<PortCalls>(context, sessions, 'port', {
    viewMemory: ({ address }) => vscode.commands.executeCommand('hpi.viewMemory', address),
  });
  let tab: vscode.WebviewPanel | undefined;

  function adopt(panel: vscode.WebviewPanel) {
    tab?.dispose();
    tab = panel;
    panel.iconPath = vscode.Uri.joinPath(context.extensionUri, 'media', 'icon.svg');
    panel.onDidDispose(() => (tab = undefined));
    view.fill(panel);
  }

  async function show(preserveFocus: boolean) {
    if (settings().get('location') === 'sideBar') return view.show({ preserveFocus });
    return view.open(() => showTab(preserveFocus));
  }

  async function showTab(preserveFocus: boolean) {
    if (tab) return tab.reveal(undefined, preserveFocus);
    // In an empty window any column means the first, which the source is going to need.
    const isEmpty = vscode.window.tabGroups.all.every(({ tabs }) => tabs.length === 0);
    if (isEmpty) await vscode.commands.executeCommand('workbench.action.editorLayoutTwoColumns');
    const place = { viewColumn: isEmpty ? vscode.ViewColumn.Two : vscode.ViewColumn.Beside, preserveFocus };
    adopt(vscode.window.createWebviewPanel(view.id, 'HPI Port', place, { retainContextWhenHidden: true }));
  }

  registerCommand(context, 'hpi.showPort', () => show(false));
  context.subscriptions.push(
    vscode.window.registerWebviewPanelSerializer(view.id, {
      deserializeWebviewPanel: async (panel) => adopt(panel),
    }),
    sessions.onDidLaunch(({ configuration }) => {
      if (settings().get('openWithSession') && !configuration.noDebug) void show(true);
    }),
  );
}
