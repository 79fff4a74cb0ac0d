import type * as vscode from 'vscode';
import { registerCommand } from './commands';
import type { Sessions } from './sessions';

const DSP_THREAD = { threadId: 1, singleThread: true };

export function registerPortCommands(context: vscode.ExtensionContext, sessions: Sessions): void {
  registerCommand(context, 'hpi.suspend', () => sessions.request('pause', DSP_THREAD));
  registerCommand(context, 'hpi.resume', () => sessions.request('continue', DSP_THREAD));
  registerCommand(context, 'hpi.hardwareReset', () => sessions.request('hpi/reset', { kind: 'hardware' }));
  registerCommand(context, 'hpi.softwareReset', () => sessions.request('hpi/reset', { kind: 'software' }));
}
