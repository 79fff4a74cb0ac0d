import * as vscode from 'vscode';
import { UserError } from '../hpi/errors';
import { registerCommand } from './commands';
import { DEBUG_TYPE } from './sessions';

const HOST_THREAD = 2;

/** The editor steps by instruction only inside its Disassembly view, which a flow has no use for. */
export function registerCycleStep(context: vscode.ExtensionContext): void {
  const focusedFlow = () => {
    const item = vscode.debug.activeStackItem;
    return item?.session.type === DEBUG_TYPE && item.threadId === HOST_THREAD ? item.session : undefined;
  };
  context.subscriptions.push(
    vscode.debug.onDidChangeActiveStackItem(() =>
      vscode.commands.executeCommand('setContext', 'hpi.hostFocused', focusedFlow() !== undefined),
    ),
  );
  registerCommand(context, 'hpi.stepCycle', async () => {
    const session = focusedFlow();
    if (!session) throw new UserError('Stop in a flow first, and select the Host thread in the Call Stack.');
    await session.customRequest('stepIn', { threadId: HOST_THREAD, granularity: 'instruction' });
  });
}
