// The language server for flows. It reads files, and never starts a program or opens a connection.
import { createConnection, TextDocumentSyncKind } from 'vscode-languageserver/node';
import { addCodeLenses } from './code-lenses';
import { addCompletion } from './completion';
import { addDiagnostics } from './diagnostics';
import { addFormatting } from './formatting';
import { addHover } from './hover';
import { addNavigation } from './navigation';
import { addOutline } from './outline';
import { addQuickFixes } from './quick-fixes';
import { addRename } from './rename';
import type { Server } from './server';
import { Workspace } from './workspace';

const connection = createConnection();
const server: Server = {
  connection,
  workspace: new Workspace(connection),
  capabilities: { textDocumentSync: TextDocumentSyncKind.Incremental },
};

addDiagnostics(server);
addQuickFixes(server);
addCompletion(server);
addHover(server);
addNavigation(server);
addRename(server);
addOutline(server);
addFormatting(server);
addCodeLenses(server);

connection.onInitialize((parameters) => {
  server.workspace.initialize(parameters);
  return { capabilities: server.capabilities, serverInfo: { name: 'HPI Flow' } };
});
connection.listen();
