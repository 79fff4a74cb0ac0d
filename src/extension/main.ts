import * as vscode from 'vscode';
import { registerBoardCommands } from './board-commands';
import { registerCycleStep } from './cycle-step';
import { registerDebugger } from './debugger';
import { registerFindings } from './findings';
import { registerGetStarted } from './get-started';
import { registerLanguageClient } from './language-client';
import { registerMemoryCommands } from './memory-commands';
import { registerPortCommands } from './port-commands';
import { Sessions } from './sessions';
import { registerViews } from './views';

/** Until the workspace is trusted nothing is registered, so nothing can start a program or open a connection. */
export function activate(context: vscode.ExtensionContext): void {
  if (vscode.workspace.isTrusted) start(context);
  else context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(() => start(context)));
}

function start(context: vscode.ExtensionContext): void {
  const sessions = new Sessions(context);
  registerDebugger(context);
  registerLanguageClient(context);
  registerFindings(context);
  registerCycleStep(context);
  registerPortCommands(context, sessions);
  registerMemoryCommands(context, sessions);
  registerBoardCommands(context, sessions);
  registerViews(context, sessions);
  registerGetStarted(context);
}
