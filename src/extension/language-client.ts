import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { LAUNCHES_CHANGED } from '../language/launches';
import { configuredLaunches } from './launch-file';

const LANGUAGE = 'hpi';

function startClient(context: vscode.ExtensionContext): void {
  // A flow may load or include a file of any name.
  const files = vscode.workspace.createFileSystemWatcher('**/*');
  const client = new LanguageClient(
    'hpiFlow',
    'HPI Flow',
    { module: context.asAbsolutePath('dist/language-server.js'), transport: TransportKind.ipc },
    {
      documentSelector: ['file', 'untitled'].map((scheme) => ({ language: LANGUAGE, scheme })),
      synchronize: { fileEvents: files },
      initializationOptions: () => ({ launches: configuredLaunches() }),
    },
  );
  context.subscriptions.push(
    files,
    client,
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (!change.affectsConfiguration('launch')) return;
      void client.sendNotification(LAUNCHES_CHANGED, { launches: configuredLaunches() });
    }),
  );
  void client.start();
}

/** The server's process starts when the first flow is opened. */
export function registerLanguageClient(context: vscode.ExtensionContext): void {
  const isFlow = ({ languageId }: vscode.TextDocument) => languageId === LANGUAGE;
  if (vscode.workspace.textDocuments.some(isFlow)) return startClient(context);
  const waiting = vscode.workspace.onDidOpenTextDocument((document) => {
    if (!isFlow(document)) return;
    waiting.dispose();
    startClient(context);
  });
  context.subscriptions.push(waiting);
}
