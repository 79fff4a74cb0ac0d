import { basename } from 'node:path';
import * as vscode from 'vscode';
import { plural } from '../../hpi/numbers';
import type { BusCalls } from '../../webview/bus/calls';
import { plainText, registerCommand } from '../commands';
import type { Sessions } from '../sessions';
import { askWhereToSave } from './save';
import { View } from './view';

const EXPORTS = { 'Table (CSV)': ['csv'], 'Trace (JSON Lines)': ['jsonl'], 'Pins (VCD)': ['vcd'] };

/** The column that shows the file already, or else the first, since the Port has the one beside it. */
function columnOf(file: vscode.Uri): vscode.ViewColumn {
  const showing = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.fsPath === file.fsPath,
  );
  return showing?.viewColumn ?? vscode.ViewColumn.One;
}

export function registerBusView(context: vscode.ExtensionContext, sessions: Sessions): void {
  const view = new View<BusCalls>(context, sessions, 'bus', {
    async showLine({ file, line }) {
      const uri = vscode.Uri.file(file);
      const document = await vscode.workspace.openTextDocument(uri);
      const { range: selection } = document.lineAt(Math.min(line, document.lineCount) - 1);
      await vscode.window.showTextDocument(document, {
        selection,
        viewColumn: columnOf(uri),
        preserveFocus: true,
      });
    },

    async export(filter) {
      const path = await askWhereToSave(sessions, 'Export Cycles', 'cycles.csv', EXPORTS);
      if (!path) return;
      const { cycles } = await vscode.window.withProgress({ location: { viewId: view.id } }, () =>
        sessions.request<{ cycles: number }>('hpi/exportBus', { path, filter }),
      );
      void vscode.window.showInformationMessage(
        plainText(`Exported ${plural(cycles, 'cycle')} to ${basename(path)}.`),
      );
    },
  });
  registerCommand(context, 'hpi.showBus', () => view.show());
}
