import * as vscode from 'vscode';
import { CSV_START, csvLine } from '../../hpi/csv';
import { typeOfSamples } from '../../hpi/data-requests';
import { InputError } from '../../hpi/errors';
import { hex } from '../../hpi/numbers';
import { saveFile } from '../../image/files';
import type { MenuTarget } from '../../webview/base/menu';
import { PLOT_EVENT, type NamedSignal, type PlotCalls } from '../../webview/plots/calls';
import { registerCommand } from '../commands';
import { DEBUG_TYPE, type Sessions } from '../sessions';
import { expressionOf, localValue, type Source } from './expressions';
import { askWhereToSave } from './save';
import { View } from './view';

const PROMPT = { title: 'Plot', prompt: 'An array, a value or an address' };

/** A plot outlives the stop, so an array that only a frame can name is plotted by its address. */
async function signalOf(sessions: Sessions, expression: string): Promise<NamedSignal> {
  const local = await localValue(sessions, expression);
  if (!local) return { expression };
  if (!local.array) {
    throw new InputError(
      `${expression} can be read only at a stop, in its own frame. Plot a global, or an array.`,
    );
  }
  const address = hex(local.array.address);
  return { ...typeOfSamples(local.array), expression: address, name: `${expression} at ${address}` };
}

export function registerPlotsView(context: vscode.ExtensionContext, sessions: Sessions): void {
  const view = new View<PlotCalls>(context, sessions, 'plots', {
    async saveCsv({ name, rows }) {
      const path = await askWhereToSave(sessions, 'Export Plot', `${name}.csv`, { CSV: ['csv'] });
      if (path) await saveFile(path, CSV_START + rows.map(csvLine).join(''));
    },
  });

  registerCommand(context, 'hpi.showPlots', () => view.show());
  registerCommand(context, 'hpi.plot', async (source: Source) => {
    const given = (source as MenuTarget | undefined)?.hpiSignal;
    const expression = given?.expression ?? (await expressionOf(source, PROMPT));
    if (!expression) return;
    const signal = given ?? (await signalOf(sessions, expression));
    await view.show({ preserveFocus: true });
    view.send(PLOT_EVENT, signal);
  });

  context.subscriptions.push(
    // The Debug Console shares the panel, and would open over the plots.
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfiguration: (_, given) =>
        given.plot && !given.noDebug ? { internalConsoleOptions: 'neverOpen', ...given } : given,
    }),
    sessions.onDidLaunch(({ configuration: { plot, noDebug } }) => {
      if (!plot || noDebug) return;
      view.send(PLOT_EVENT, plot);
      void view.show({ preserveFocus: true });
    }),
  );
}
