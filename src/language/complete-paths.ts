import { readdirSync } from 'node:fs';
import path from 'node:path';
import { CompletionItemKind, type CompletionItem } from 'vscode-languageserver';
import { FORMAT_NAMES } from '../image/image';
import { isFlowName } from './include-graph';

const SUGGEST_AGAIN = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** What can stand in the quotes after a word. `written` is the part of the path up to its last slash. */
export function completeInQuotes(word: string | undefined, written: string, flow: string): CompletionItem[] {
  if (word === 'format') {
    const kind = CompletionItemKind.EnumMember;
    return Object.entries(FORMAT_NAMES).map(([label, detail]) => ({ label, detail, kind }));
  }
  if (!['include', 'load', 'symbols', 'memory'].includes(word ?? '')) return [];
  const folder = path.resolve(path.dirname(flow), written.replaceAll('\\', '/'));
  return entriesOf(folder).flatMap((entry): CompletionItem[] => {
    const label = entry.name;
    if (label.startsWith('.') || label.includes('"') || path.join(folder, label) === flow) return [];
    if (entry.isDirectory())
      return [{ label: `${label}/`, kind: CompletionItemKind.Folder, command: SUGGEST_AGAIN }];
    return isFlowName(label) === (word === 'include') ? [{ label, kind: CompletionItemKind.File }] : [];
  });
}
