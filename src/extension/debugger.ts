import * as vscode from 'vscode';
import { InputError } from '../hpi/errors';
import { registerCommand } from './commands';
import { configurationFor, findConfigurations, pickConfiguration } from './configurations';
import { configuredLaunchOf } from './launch-file';
import { DEBUG_TYPE } from './sessions';
import { offerViews } from './views/view';

/** `hpi-debug ARGS`, run by the editor's own Node so that the user needs none. */
export function commandLine(context: vscode.ExtensionContext, ...args: string[]) {
  return {
    command: process.execPath,
    args: [context.asAbsolutePath('dist/cli.js'), ...args],
    env: { ELECTRON_RUN_AS_NODE: '1' },
  };
}

export function registerDebugger(context: vscode.ExtensionContext): void {
  const { Initial, Dynamic } = vscode.DebugConfigurationProviderTriggerKind;
  const provideDebugConfigurations = findConfigurations;
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const { command, args, env } = commandLine(context, 'dap');
        // A configuration's relative paths start from the adapter's working directory.
        const folder = workspaceFolder ?? vscode.workspace.workspaceFolders?.[0];
        return new vscode.DebugAdapterExecutable(command, args, { env, cwd: folder?.uri.fsPath });
      },
    }),
    vscode.debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      { provideDebugConfigurations, resolveDebugConfiguration },
      Initial,
    ),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, { provideDebugConfigurations }, Dynamic),
  );
  registerCommand(context, 'hpi.debugFile', (file?: vscode.Uri | string) =>
    startOn(file, { noDebug: false }),
  );
  registerCommand(context, 'hpi.runFile', (file?: vscode.Uri | string) => startOn(file, { noDebug: true }));
}

/** With no launch.json, the editor passes a configuration that has no request. */
async function resolveDebugConfiguration(
  folder: vscode.WorkspaceFolder | undefined,
  configuration: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  const chosen = configuration.request ? configuration : await pickConfiguration(folder);
  if (chosen) await offerViews();
  return chosen && { ...configuration, ...chosen };
}

async function startOn(
  given: vscode.Uri | string | undefined,
  options: vscode.DebugSessionOptions,
): Promise<void> {
  const file =
    typeof given === 'string'
      ? vscode.Uri.parse(given)
      : (given ?? vscode.window.activeTextEditor?.document.uri);
  if (!file) throw new InputError('Open a flow first, or choose a program in the Explorer.');
  const folder = vscode.workspace.getWorkspaceFolder(file);
  const configuration = configuredLaunchOf(file) ?? configurationFor(file, folder);
  await vscode.debug.startDebugging(folder, configuration, options);
}
