import type * as vscode from 'vscode';
import type { Sessions } from '../sessions';
import { registerBusView } from './bus';
import { registerMemoryView } from './memory';
import { registerPlotsView } from './plots';
import { registerPortView } from './port';
import { registerWatchView } from './watch';

export function registerViews(context: vscode.ExtensionContext, sessions: Sessions): void {
  registerPortView(context, sessions);
  registerBusView(context, sessions);
  registerMemoryView(context, sessions);
  registerWatchView(context, sessions);
  registerPlotsView(context, sessions);
}
