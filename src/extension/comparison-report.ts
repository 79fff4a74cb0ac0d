import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Comparison, Difference } from '../hpi/memory-command-requests';
import { hex, plural } from '../hpi/numbers';
import { plainText } from './commands';

const SCHEME = 'hpi-comparison';

/** Shows what differs as a read-only document, which can be searched, copied and kept open. */
export class ComparisonReports {
  private readonly texts = new Map<string, string>();
  private count = 0;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
        provideTextDocumentContent: (uri) => this.texts.get(uri.toString()),
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.toString())),
    );
  }

  async show(comparison: Comparison): Promise<void> {
    const name = basename(comparison.path);
    if (comparison.differingBytes === 0 && comparison.unreadable.length === 0) {
      const message = `Memory equals ${name} in all ${plural(comparison.comparedBytes, 'byte')}.`;
      void vscode.window.showInformationMessage(plainText(message));
      return;
    }
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/Memory and ${name} (${++this.count}).txt` });
    this.texts.set(uri.toString(), report(comparison));
    await vscode.window.showTextDocument(uri, { preview: false });
  }
}

function report({
  path,
  comparedBytes,
  differingBytes,
  differences,
  omitted,
  unreadable,
}: Comparison): string {
  const lines = [
    `Memory differs from ${basename(path)} in ${differingBytes} of ${plural(comparedBytes, 'byte')} compared.`,
  ];
  if (differences.length > 0)
    lines.push(
      '',
      ...table([['Address', 'Bytes', 'Place', 'In the file', 'In memory'], ...differences.map(row)]),
    );
  if (omitted > 0) lines.push(`${plural(omitted, 'more difference')}, not listed.`);
  if (unreadable.length > 0) lines.push('', 'Not compared:');
  for (const { address, size, reason } of unreadable)
    lines.push(`${plural(size, 'byte')} at ${hex(address)}. ${reason}`);
  return `${lines.join('\n')}\n`;
}

function row({ address, size, section, symbol, expected, actual }: Difference): string[] {
  const bytes = (digits: string) =>
    digits.replace(/..(?!$)/g, '$& ') + (digits.length < 2 * size ? ' ...' : '');
  return [
    hex(address),
    String(size),
    symbol ? `${symbol} in ${section}` : section,
    bytes(expected),
    bytes(actual),
  ];
}

function table(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  return rows.map((cells) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
