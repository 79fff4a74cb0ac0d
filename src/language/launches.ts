import { homedir } from 'node:os';
import path from 'node:path';
import { fileIdentity } from '../flow/flow';
import { isRecord, type RawSettings } from '../session/setting-values';

/** The client sends its Launch[] as the initialization option `launches`, and by this when they change. */
export const LAUNCHES_CHANGED = 'hpi/launchesChanged';

/** A configuration of launch.json as it is written, and the workspace folder that it belongs to. */
export interface Launch {
  folder: string;
  configuration: RawSettings & { name: string };
}

/** The first configuration that names the flow. */
export function launchNaming(flow: string, launches: readonly Launch[]): Launch | undefined {
  return launches.find((launch) => !followsEditor(launch) && runs(launch, flow));
}

/** The configuration that a flow is checked and run with: one that names it, else one for whichever is open. */
export function launchFor(flow: string, launches: readonly Launch[]): Launch | undefined {
  const isInside = ({ folder }: Launch) => flow.startsWith(folder + path.sep);
  return launchNaming(flow, launches) ?? launches.find((launch) => isInside(launch) && runs(launch, flow));
}

/** The attributes with their variables filled in. One that only a launch can work out is left out. */
export function attributesOf({ folder, configuration }: Launch, flow: string): RawSettings {
  const variables = variablesFor(folder, flow);
  const fill = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(fill);
    if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, fill(v)]));
    if (typeof value !== 'string') return value;
    const filled = value.replace(/\$\{(env:)?([^}]*)\}/g, (whole, env: string, name: string) =>
      env ? (process.env[name] ?? '') : (variables.get(name) ?? whole),
    );
    return filled.includes('${') ? undefined : filled;
  };
  const attributes = fill(configuration) as RawSettings;
  const cwd = path.resolve(folder, typeof attributes.cwd === 'string' ? attributes.cwd : '');
  return { ...attributes, cwd };
}

function variablesFor(folder: string, flow: string): Map<string, string> {
  const { dir, base, name } = path.parse(flow);
  return new Map([
    ['workspaceFolder', folder],
    ['workspaceFolderBasename', path.basename(folder)],
    ['userHome', homedir()],
    ['pathSeparator', path.sep],
    ['/', path.sep],
    ['file', flow],
    ['relativeFile', path.relative(folder, flow)],
    ['fileDirname', dir],
    ['fileBasename', base],
    ['fileBasenameNoExtension', name],
  ]);
}

function followsEditor({ configuration: { flow } }: Launch): boolean {
  return typeof flow === 'string' && /\$\{(file|relativeFile)/.test(flow);
}

function runs(launch: Launch, file: string): boolean {
  const { cwd, flow } = attributesOf(launch, file);
  return typeof flow === 'string' && fileIdentity(path.resolve(cwd as string, flow)) === fileIdentity(file);
}
