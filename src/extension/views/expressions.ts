// What a command of the views acts on, wherever it was called from.
import * as vscode from 'vscode';
import type { Evaluation } from '../../hpi/evaluation';
import type { HpiRequests } from '../../hpi/requests';
import type { MenuTarget } from '../../webview/base/menu';
import type { Sessions } from '../sessions';

/** An expression, or what a context menu passes: a view's own, the Variables view's or an editor's. */
export type Source =
  | string
  | vscode.Uri
  | (MenuTarget & { variable?: { evaluateName?: string; memoryReference?: string } })
  | undefined;

const NAME_WITH_MEMBERS = /[A-Za-z_]\w*(?:(?:\.|->)[A-Za-z_]\w*)*/;

function expressionAtCursor(): string | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return undefined;
  const { document, selection } = editor;
  if (!selection.isEmpty) return document.getText(selection).replace(/\s+/g, ' ');
  // In `config.taps`, a click on `config` means the whole struct.
  const chain = document.getWordRangeAtPosition(selection.active, NAME_WITH_MEMBERS);
  const word = document.getWordRangeAtPosition(selection.active);
  return chain && word && document.getText(chain.with({ end: word.end }));
}

/** Asks the user where the source names nothing. Undefined means that they have cancelled. */
export async function expressionOf(
  source: Source,
  options: vscode.InputBoxOptions,
): Promise<string | undefined> {
  const named =
    typeof source === 'string'
      ? source
      : source instanceof vscode.Uri
        ? expressionAtCursor()
        : (source?.variable?.evaluateName ?? source?.variable?.memoryReference);
  return (named ?? (await vscode.window.showInputBox(options)))?.trim() || undefined;
}

/** The frame that the editor has selected, while its thread is stopped. */
export function selectedFrame(sessions: Sessions): number | undefined {
  const item = vscode.debug.activeStackItem;
  const isCurrent = item?.session.id === sessions.current?.id && sessions.info?.paused;
  return isCurrent && item instanceof vscode.DebugStackFrame ? item.frameId : undefined;
}

/** The expression's value in the selected frame, if without the frame it would mean something else or nothing. */
export async function localValue(sessions: Sessions, expression: string): Promise<Evaluation | undefined> {
  const frame = selectedFrame(sessions);
  if (frame === undefined) return undefined;
  async function valueIn(frameId?: number) {
    const args = { expressions: [expression], frameId };
    const { results } = await sessions.request<HpiRequests['hpi/evaluate']['result']>('hpi/evaluate', args);
    return 'error' in results[0] ? undefined : results[0];
  }
  // While the port is held nothing can be read, and the view itself says why.
  const [local, global] = await Promise.all([valueIn(frame), valueIn()]).catch(() => []);
  return global && global.address === local?.address ? undefined : local;
}
