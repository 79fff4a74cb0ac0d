import { CodeLensRefreshRequest, Range, type Command } from 'vscode-languageserver';
import { isExecutable } from '../flow/syntax';
import type { Launch } from './launches';
import type { Server } from './server';

/** A lens with no command is a label. In its title, `$(name)` would be an icon. */
function labelOf({ configuration: { name, target } }: Launch): Command {
  const where = target ? 'on a board, ' : '';
  return { title: `${where}as "${name}" in launch.json`.replaceAll('$(', '\\$('), command: '' };
}

/** Run and Debug, above a flow that does something by itself. */
export function addCodeLenses({ connection, workspace, capabilities }: Server): void {
  capabilities.codeLensProvider = {};

  connection.onCodeLens(async ({ textDocument: { uri } }) => {
    const { file } = await workspace.partAt(uri);
    if (!file.statements.some((statement) => isExecutable(statement) && statement.kind !== 'let')) return [];
    const launch = workspace.launchFor(workspace.documents.pathOf(uri));
    const commands: Command[] = [
      { title: 'Run', command: 'hpi.runFile', arguments: [uri] },
      { title: 'Debug', command: 'hpi.debugFile', arguments: [uri] },
      ...(launch ? [labelOf(launch)] : []),
    ];
    return commands.map((command) => ({ range: Range.create(0, 0, 0, 0), command }));
  });

  workspace.events.on('launchesChanged', () => {
    if (workspace.client.workspace?.codeLens?.refreshSupport)
      void connection.sendRequest(CodeLensRefreshRequest.type);
  });
}
