import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver';
import type { Problem } from '../flow/problem';
import { remember } from '../symbols/dwarf/lazy';
import { rangeOf } from './places';
import type { Server } from './server';
import type { Workspace } from './workspace';

/** Keystrokes and file events within this time share one check. */
const DELAY_MS = 200;

export function diagnosticOf(problem: Problem): Diagnostic {
  const { code, message } = problem;
  const severity = problem.severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
  return { range: rangeOf(problem), severity, source: 'hpi', code, message };
}

/** The problems of the flows that these files are parts of, by URI. One that several flows share comes once. */
export function problemsAround(workspace: Workspace, files: readonly string[]): Map<string, Problem[]> {
  const analyses = new Set(files.flatMap((file) => workspace.partsOf(file)).map(({ analysis }) => analysis));
  const byUri = new Map<string, Problem[]>();
  for (const problem of [...analyses].flatMap((analysis) => analysis.problems())) {
    const known = remember(byUri, workspace.documents.uriOf(problem.file), () => []);
    const isSame = ({ line, start, message }: Problem) =>
      line === problem.line && start === problem.start && message === problem.message;
    if (!known.some(isSame)) known.push(problem);
  }
  return byUri;
}

export function addDiagnostics({ connection, workspace }: Server): void {
  let marked: string[] = [];
  let timer: NodeJS.Timeout | undefined;

  async function publish(): Promise<void> {
    await workspace.settled();
    timer = undefined;
    const { open } = workspace.documents;
    const problems = problemsAround(workspace, workspace.documents.openPaths());
    for (const uri of new Set([...marked, ...problems.keys(), ...open.keys()])) {
      const diagnostics = problems.get(uri)?.map(diagnosticOf) ?? [];
      void connection.sendDiagnostics({ uri, version: open.get(uri)?.version, diagnostics });
    }
    marked = [...problems.keys()];
  }

  const report = (error: Error) => connection.console.error(`The check failed: ${error.stack}`);
  workspace.events.on('changed', () => (timer ??= setTimeout(() => void publish().catch(report), DELAY_MS)));
}
