import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { FINDING_EVENT, type FindingEventBody } from '../hpi/finding-event';
import { isFindingCode } from '../hpi/findings';
import { registerCommand } from './commands';
import { DEBUG_TYPE } from './sessions';

const EXPLAIN = 'hpi.explainFinding';

interface Shown extends FindingEventBody {
  sessionId: string;
  /** Counted from 0. It follows the user's edits, where `line` stays as the run knew it. */
  row: number;
}

/** Findings in Problems. They outlast their session, until the next run or an edit of their line. */
export function registerFindings(context: vscode.ExtensionContext): void {
  const problems = vscode.languages.createDiagnosticCollection('hpi-findings');
  const living = new Set<string>();
  let shown: Shown[] = [];

  function show(findings: Shown[]): void {
    const files = new Set([...shown, ...findings].map(({ file }) => file));
    shown = findings;
    for (const file of files) {
      problems.set(vscode.Uri.file(file), shown.filter((one) => one.file === file).map(diagnosticOf));
    }
  }

  function follow({ id }: vscode.DebugSession): vscode.DebugAdapterTracker {
    living.add(id);
    return {
      onWillReceiveMessage({ command }: DebugProtocol.Request) {
        if (!['launch', 'attach', 'restart'].includes(command)) return;
        show(shown.filter(({ sessionId }) => sessionId !== id && living.has(sessionId)));
      },
      onDidSendMessage(message: DebugProtocol.Event) {
        if (message.type !== 'event' || message.event !== FINDING_EVENT) return;
        const found = message.body as FindingEventBody;
        const earlier = shown.find((one) => one.sessionId === id && isSame(one, found));
        const row = earlier?.row ?? found.line - 1;
        show([...shown.filter((one) => one !== earlier), { ...found, sessionId: id, row }]);
      },
    };
  }

  context.subscriptions.push(
    problems,
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker: follow }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => living.delete(id)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      const isHere = ({ file }: Shown) => isFileOf(document, file);
      if (!shown.some(isHere)) return;
      show(shown.flatMap((one) => (isHere(one) ? afterEdits(one, contentChanges) : one)));
    }),
  );
  registerCommand(context, EXPLAIN, (code?: string) => {
    const page = vscode.Uri.joinPath(context.extensionUri, 'docs', 'findings.md');
    return vscode.commands.executeCommand('markdown.showPreviewToSide', page.with({ fragment: code ?? '' }));
  });
}

function isSame(a: FindingEventBody, b: FindingEventBody): boolean {
  return a.code === b.code && a.file === b.file && a.line === b.line;
}

function isFileOf(document: vscode.TextDocument, file: string): boolean {
  return document.uri.toString() === vscode.Uri.file(file).toString();
}

function afterEdits(finding: Shown, edits: readonly vscode.TextDocumentContentChangeEvent[]): Shown[] {
  let { row } = finding;
  for (const { range, text } of edits) {
    if (range.start.line > row) continue;
    const endsAtItsStart = range.end.isEqual(new vscode.Position(row, 0));
    const keepsItWhole = text.endsWith('\n') || (text === '' && range.start.character === 0);
    if (range.end.line >= row && !(endsAtItsStart && keepsItWhole)) return [];
    row += text.split('\n').length - 1 - (range.end.line - range.start.line);
  }
  return [{ ...finding, row }];
}

function diagnosticOf({ code, severity, message, file, row }: Shown): vscode.Diagnostic {
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const diagnostic = new vscode.Diagnostic(
    rangeOf(file, row),
    message,
    severity === 'error' ? Error : Warning,
  );
  diagnostic.source = 'HPI run';
  const target = vscode.Uri.from({ scheme: 'command', path: EXPLAIN, query: JSON.stringify([code]) });
  diagnostic.code = isFindingCode(code) ? { value: code, target } : code;
  return diagnostic;
}

/** The line without its indentation. The editor cuts a range short that runs past the end. */
function rangeOf(file: string, row: number): vscode.Range {
  const document = vscode.workspace.textDocuments.find((one) => isFileOf(one, file));
  const line = document && row < document.lineCount ? document.lineAt(row) : undefined;
  return new vscode.Range(row, line?.firstNonWhitespaceCharacterIndex ?? 0, row, line?.text.length ?? 1000);
}
