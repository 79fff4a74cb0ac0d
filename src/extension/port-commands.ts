import type * as vscode from 'vscode';
import { DSP_THREAD_ONLY } from '../webview/port/calls';
import { registerCommand } from './commands';
import type { Sessions } from './sessions';

export function registerPortCommands(context: vscode.ExtensionContext, sessions: Sessions): void {
  registerCommand(context, 'hpi.suspend', () => sessions.request('pause', DSP_THREAD_ONLY));
  registerCommand(context, 'hpi.resume', () => sessions.request('continue', DSP_THREAD_ONLY));
  registerCommand(context, 'hpi.hardwareReset', () => sessions.request('hpi/reset', { kind: 'hardware' }));
  registerCommand(context, 'hpi.softwareReset', () => sessions.request('hpi/reset', { kind: 'software' }));
}
