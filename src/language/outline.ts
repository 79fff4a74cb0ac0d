import { Range, SymbolKind, type DocumentSymbol } from 'vscode-languageserver';
import { blocksOf, type Proc, type Statement } from '../flow/syntax';
import type { Span } from '../symbols/expression/syntax';
import { rangeOf } from './places';
import type { Server } from './server';

export function parameterList({ parameters }: Proc): string {
  return `(${parameters.map(({ text }) => text).join(', ')})`;
}

function symbolsOf(statement: Statement, lines: readonly string[]): DocumentSymbol[] {
  const { line, start, end, text } = statement;
  const symbol = (kind: SymbolKind, name: Span, detail: string): DocumentSymbol => ({
    name: text.slice(name.start, name.end),
    kind,
    detail,
    range: rangeOf(statement),
    selectionRange: rangeOf({ ...name, line }),
  });
  const children = blocksOf(statement).flatMap(({ statements }) =>
    statements.flatMap((inner) => symbolsOf(inner, lines)),
  );
  switch (statement.kind) {
    case 'let':
      return [symbol(SymbolKind.Variable, statement.name, text.slice(statement.name.end, end).trim())];
    case 'include':
    case 'load':
      return statement.source ? [symbol(SymbolKind.File, statement.source, statement.kind)] : [];
    case 'proc': {
      const last = Math.min(statement.body.endLine, lines.length) - 1;
      const range = Range.create(line - 1, start, last, lines[last].length);
      return [{ ...symbol(SymbolKind.Function, statement.name, parameterList(statement)), range, children }];
    }
    default:
      return children;
  }
}

/** Procedures, variables, and the files that a flow includes and loads. */
export function addOutline({ connection, workspace, capabilities }: Server): void {
  capabilities.documentSymbolProvider = true;

  connection.onDocumentSymbol(async ({ textDocument }) => {
    const { analysis, file } = await workspace.partAt(textDocument.uri);
    const lines = analysis.linesOf(file.path);
    return file.statements.flatMap((statement) => symbolsOf(statement, lines));
  });
}
