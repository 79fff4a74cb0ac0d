import * as vscode from 'vscode';
import type { MenuTarget } from '../../webview/base/menu';
import { COPY_EVENT, GO_TO_EVENT, type MemoryCalls } from '../../webview/memory/calls';
import { registerCommand } from '../commands';
import type { Sessions } from '../sessions';
import { expressionOf, selectedFrame, type Source } from './expressions';
import { View } from './view';

const PROMPT = { title: 'View Memory', prompt: 'An address, a variable or an expression' };

export function registerMemoryView(context: vscode.ExtensionContext, sessions: Sessions): void {
  const view = new View<MemoryCalls>(context, sessions, 'memory', {
    locate: (expression) => sessions.request('hpi/locate', { expression, frameId: selectedFrame(sessions) }),
    copy: (text) => vscode.env.clipboard.writeText(text),
  });

  registerCommand(context, 'hpi.showMemory', () => view.show());
  registerCommand(context, 'hpi.viewMemory', async (source: Source) => {
    const expression = (source as MenuTarget | undefined)?.hpiAddress ?? (await expressionOf(source, PROMPT));
    if (!expression) return;
    await view.show();
    view.send(GO_TO_EVENT, expression);
  });
  registerCommand(context, 'hpi.copy', ({ hpiText }: MenuTarget) =>
    hpiText === undefined ? view.send(COPY_EVENT) : vscode.env.clipboard.writeText(hpiText),
  );
}
