import * as vscode from 'vscode';
import { describeError } from '../hpi/errors';

/** Registers a command whose failure is shown by its message alone. */
export function registerCommand<Args extends unknown[]>(
  context: vscode.ExtensionContext,
  id: string,
  action: (...args: Args) => unknown,
): void {
  const command = vscode.commands.registerCommand(id, async (...args: Args) => {
    try {
      return await action(...args);
    } catch (error) {
      void vscode.window.showErrorMessage(plainText(describeError(error)));
      return undefined;
    }
  });
  context.subscriptions.push(command);
}

/** A notification turns `[text](target)` into a link, which a name from a user's file must not become. */
export function plainText(message: string): string {
  return message.replaceAll('](', '] (');
}
