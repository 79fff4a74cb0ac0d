import type * as vscode from 'vscode';
import { InputError } from '../../hpi/errors';
import type { MenuTarget } from '../../webview/base/menu';
import { ACTION_EVENT, WATCH_EVENT, type WatchAction } from '../../webview/watch/calls';
import { registerCommand } from '../commands';
import type { Sessions } from '../sessions';
import { expressionOf, localValue, type Source } from './expressions';
import { View } from './view';

const PROMPT = { title: 'Add to Live Watch', prompt: 'A global variable or a C expression' };
const ACTIONS: WatchAction['action'][] = ['setValue', 'edit', 'remove', 'removeAll'];

export function registerWatchView(context: vscode.ExtensionContext, sessions: Sessions): void {
  const view = new View(context, sessions, 'watch');

  registerCommand(context, 'hpi.showLiveWatch', () => view.show());
  registerCommand(context, 'hpi.addLiveWatch', async (source: Source) => {
    const expression = (source as MenuTarget | undefined)?.hpiWatch ?? (await expressionOf(source, PROMPT));
    if (!expression) return;
    if (await localValue(sessions, expression)) {
      throw new InputError(
        `${expression} can be read only at a stop, in its own frame. The Watch view shows it, and Live Watch takes globals.`,
      );
    }
    await view.show({ preserveFocus: true });
    view.send(WATCH_EVENT, [expression]);
  });
  for (const action of ACTIONS) {
    registerCommand(context, `hpi.liveWatch.${action}`, (target?: MenuTarget) =>
      view.send(ACTION_EVENT, { action, key: target?.hpiRow } satisfies WatchAction),
    );
  }

  context.subscriptions.push(
    sessions.onDidLaunch(({ configuration: { liveWatch, noDebug } }) => {
      if (!liveWatch || noDebug) return;
      view.send(WATCH_EVENT, [liveWatch].flat());
      void view.show({ preserveFocus: true });
    }),
  );
}
