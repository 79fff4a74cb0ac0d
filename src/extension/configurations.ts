// Launch configurations for people who have written none.
import { open } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../hpi/errors';
import { isExecutable } from '../image/read';
import { DEBUG_TYPE } from './sessions';

type Folder = vscode.WorkspaceFolder | undefined;

const HEADER_BYTES = 64;
const FILES_AT_ONCE = 32;
const MAX_FILES = 20_000;
/** Leaving out what is surely not a program keeps the search of a large source tree short. */
const NOT_PROGRAMS =
  '{**/.git/**,**/node_modules/**,**/*.c,**/*.h,**/*.cpp,**/*.d,**/*.o,**/*.obj,**/*.js,**/*.html,**/*.png}';

function isFlow(file: vscode.Uri): boolean {
  const document = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === file.toString());
  return document?.languageId === 'hpi' || file.path.toLowerCase().endsWith('.hpi');
}

async function isProgram(file: vscode.Uri): Promise<boolean> {
  try {
    const handle = await open(file.fsPath);
    const { buffer, bytesRead } = await handle
      .read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0)
      .finally(() => handle.close());
    return isExecutable(buffer.subarray(0, bytesRead));
  } catch {
    // A file that cannot be read could not be loaded either.
    return false;
  }
}

/** The editor fills in `${...}` anywhere in a configuration, and has no way to escape it. */
function looksLikeVariable(file: vscode.Uri): boolean {
  return file.fsPath.includes('${');
}

export function configurationFor(file: vscode.Uri, folder: Folder): vscode.DebugConfiguration {
  if (file.scheme === 'untitled') throw new InputError('Save the flow first: it is run from its file.');
  if (looksLikeVariable(file)) {
    throw new InputError(
      `${file.fsPath} has "\${" in its path, which the editor would take for a variable. Rename it, or run it with "hpi-debug run".`,
    );
  }
  const name = path.basename(file.fsPath);
  const inFolder = folder && vscode.workspace.getWorkspaceFolder(file)?.index === folder.index;
  const location = inFolder
    ? `\${workspaceFolder}/${vscode.workspace.asRelativePath(file, false)}`
    : file.fsPath;
  return isFlow(file)
    ? { type: DEBUG_TYPE, request: 'launch', name: `Run ${name}`, flow: location }
    : { type: DEBUG_TYPE, request: 'launch', name: `Boot ${name}`, program: location };
}

/** The programs, known by their content, and then the flows. */
async function findFiles(folder: Folder): Promise<vscode.Uri[]> {
  const pattern = folder ? new vscode.RelativePattern(folder, '**') : '**';
  const files = await vscode.workspace.findFiles(pattern, NOT_PROGRAMS, MAX_FILES);
  files.sort((a, b) => a.path.localeCompare(b.path));
  const programs: vscode.Uri[] = [];
  for (let first = 0; first < files.length; first += FILES_AT_ONCE) {
    const batch = files.slice(first, first + FILES_AT_ONCE);
    const verdicts = await Promise.all(batch.map(isProgram));
    programs.push(...batch.filter((_, index) => verdicts[index]));
  }
  return [...programs, ...files.filter(isFlow)];
}

export async function findConfigurations(folder: Folder): Promise<vscode.DebugConfiguration[]> {
  return (await findFiles(folder))
    .filter((file) => !looksLikeVariable(file))
    .map((file) => configurationFor(file, folder));
}

/** The open flow, or else what the user picks. */
export async function pickConfiguration(folder: Folder): Promise<vscode.DebugConfiguration | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId === 'hpi') return configurationFor(document.uri, folder);

  const picked = await vscode.window.showQuickPick(choices(folder), {
    title: 'HPI Debug',
    placeHolder: 'Choose a program to boot, or a flow to run',
    matchOnDescription: true,
  });
  if (!picked) return undefined;
  const file = picked.file ?? (await vscode.window.showOpenDialog({ title: 'Program or flow' }))?.[0];
  return file && configurationFor(file, folder);
}

async function choices(folder: Folder): Promise<(vscode.QuickPickItem & { file?: vscode.Uri })[]> {
  const files = await findFiles(folder);
  const found = files.map((file) => ({
    label: path.basename(file.fsPath),
    description: vscode.workspace.asRelativePath(file),
    iconPath: new vscode.ThemeIcon(isFlow(file) ? 'list-ordered' : 'file-binary'),
    file,
  }));
  const browse = {
    label: 'Another file...',
    description: 'an executable, a boot file or a flow',
    detail: files.length === 0 ? 'No C6000 executable or flow was found in this workspace.' : undefined,
    iconPath: new vscode.ThemeIcon('folder-opened'),
  };
  return [...found, browse];
}
