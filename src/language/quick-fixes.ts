import { CodeActionKind, TextEdit, type CodeAction } from 'vscode-languageserver';
import { diagnosticOf, problemsAround } from './diagnostics';
import { rangeOf } from './places';
import type { Server } from './server';

/** Offers the fixes that the checks found with their problems, anywhere on a problem's line. */
export function addQuickFixes({ connection, workspace, capabilities }: Server): void {
  capabilities.codeActionProvider = { codeActionKinds: [CodeActionKind.QuickFix] };

  connection.onCodeAction(async ({ textDocument: { uri }, range }) => {
    await workspace.settled();
    const problems = problemsAround(workspace, [workspace.documents.pathOf(uri)]).get(uri) ?? [];
    return problems.flatMap((problem): CodeAction[] => {
      const { fix, line } = problem;
      if (!fix || line - 1 < range.start.line || line - 1 > range.end.line) return [];
      const edit = { changes: { [uri]: [TextEdit.replace(rangeOf({ ...fix, line }), fix.text)] } };
      const diagnostics = [diagnosticOf(problem)];
      return [{ title: fix.title, kind: CodeActionKind.QuickFix, isPreferred: true, diagnostics, edit }];
    });
  });
}
