import * as vscode from 'vscode';
import { launchFor, type Launch } from '../language/launches';
import { DEBUG_TYPE } from './sessions';

/** Our configurations in the launch.json of each workspace folder. */
export function configuredLaunches(): Launch[] {
  return (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => {
    const configurations = vscode.workspace.getConfiguration('launch', uri).get<unknown>('configurations');
    return (Array.isArray(configurations) ? (configurations as (vscode.DebugConfiguration | null)[]) : [])
      .filter((configuration) => configuration?.type === DEBUG_TYPE)
      .map((configuration) => ({ folder: uri.fsPath, configuration: configuration! }));
  });
}

/** The configuration that the language server checks a flow with, so that running it agrees with the checks. */
export function configuredLaunchOf(file: vscode.Uri): vscode.DebugConfiguration | undefined {
  if (file.scheme !== 'file' || !file.path.toLowerCase().endsWith('.hpi')) return undefined;
  // The editor would take a part of such a path for a variable.
  if (file.fsPath.includes('${')) return undefined;
  const launch = launchFor(file.fsPath, configuredLaunches());
  // `${file}` is the active editor's file, which need not be the one that was chosen in the Explorer.
  return launch && { ...(launch.configuration as vscode.DebugConfiguration), flow: file.fsPath };
}
