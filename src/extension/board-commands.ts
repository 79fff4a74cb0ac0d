import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as vscode from 'vscode';
import { DEVICES } from '../hpi/devices';
import { describeError } from '../hpi/errors';
import { describeEndpoint, parseAddress, TOKEN_VARIABLE } from '../link/address';
import { registerCommand } from './commands';
import { commandLine } from './debugger';
import { DEBUG_TYPE, type Sessions } from './sessions';

const TITLE = 'Check a Board';

/** The launch attributes that doctor needs. */
interface Board {
  target: string;
  device?: string;
  width?: number;
  handshake?: string;
  model?: Record<string, unknown>;
}

export function registerBoardCommands(context: vscode.ExtensionContext, sessions: Sessions): void {
  let output: vscode.OutputChannel | undefined;
  registerCommand(context, 'hpi.doctor', async () => {
    const board = await pickBoard();
    const scratch = board && (await askForScratch());
    if (!board || scratch === undefined) return;
    if (!output) context.subscriptions.push((output = vscode.window.createOutputChannel('HPI Doctor')));
    await runDoctor(context, board, scratch.trim(), output);
  });
  registerCommand(context, 'hpi.reconnect', async () => {
    await sessions.request('hpi/reconnect');
    vscode.window.setStatusBarMessage('The link to the board is up.', 5000);
  });
}

function configuredBoards(): (vscode.QuickPickItem & { board?: Board })[] {
  return (vscode.workspace.workspaceFolders ?? [])
    .flatMap(({ uri }) =>
      vscode.workspace.getConfiguration('launch', uri).get<vscode.DebugConfiguration[]>('configurations', []),
    )
    .filter(({ type, target }) => type === DEBUG_TYPE && typeof target === 'string')
    .map((configuration) => {
      const board = configuration as unknown as Board;
      // What follows the "?" may be a token.
      return { label: configuration.name, description: board.target.replace(/\?.*/s, ''), board };
    });
}

async function pickBoard(): Promise<Board | undefined> {
  const boards = configuredBoards();
  if (boards.length > 0) {
    const picked = await vscode.window.showQuickPick([...boards, { label: 'Another board...' }], {
      title: TITLE,
      placeHolder: 'Choose the launch configuration whose board to check',
    });
    if (!picked || picked.board) return picked?.board;
  }
  return askForBoard();
}

async function askForBoard(): Promise<Board | undefined> {
  const target = await vscode.window.showInputBox({
    title: TITLE,
    prompt: "The bridge's address: tcp://HOST:PORT or serial:PATH?baud=N",
    ignoreFocusOut: true,
    validateInput: faultInAddress,
  });
  const names = DEVICES.map(({ name }) => name);
  const device =
    target && (await vscode.window.showQuickPick(names, { title: TITLE, placeHolder: 'Choose the DSP' }));
  return target && device ? { target, device } : undefined;
}

function faultInAddress(text: string): string | undefined {
  try {
    parseAddress(text);
    return undefined;
  } catch (error) {
    return describeError(error);
  }
}

function askForScratch(): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: TITLE,
    prompt: 'The scratch range, which doctor writes and then restores. No running program may need it.',
    placeHolder: 'START:SIZE, or nothing for 4 KiB in the middle of L2',
    ignoreFocusOut: true,
  });
}

async function runDoctor(
  context: vscode.ExtensionContext,
  board: Board,
  scratch: string,
  output: vscode.OutputChannel,
): Promise<void> {
  const address = parseAddress(
    board.target.replace(/\$\{env:(\w+)\}/g, (_, name: string) => process.env[name] ?? ''),
  );
  const { device, width, handshake, model } = board;
  const flags = [
    ...Object.entries({ target: describeEndpoint(address), device, width, handshake, scratch })
      .filter(([, value]) => value)
      .map(([name, value]) => `--${name}=${value}`),
    ...Object.entries(model ?? {}).map(([name, value]) => `--model=${name}=${String(value)}`),
  ];
  const { command, args, env } = commandLine(context, 'doctor', ...flags);
  // Any user of the machine can see a command's arguments, but not its environment.
  const child = spawn(command, args, { env: { ...process.env, ...env, [TOKEN_VARIABLE]: address.token } });

  output.clear();
  output.show(true);
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => output.append(text));
  }
  const progress = { location: vscode.ProgressLocation.Window, title: 'Checking the board' };
  await vscode.window.withProgress(progress, () => once(child, 'close'));
}
