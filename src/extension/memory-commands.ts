import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { FileArguments, RangeArguments, SaveFormat, Written } from '../hpi/memory-command-requests';
import { hex, plural } from '../hpi/numbers';
import type { HpiRequests } from '../hpi/requests';
import { plainText, registerCommand } from './commands';
import { ComparisonReports } from './comparison-report';
import type { Sessions } from './sessions';

/** What the Variables and Watch views pass to a command of their context menu. */
interface VariableContext {
  variable?: { evaluateName?: string };
}

const FORMATS: { label: string; format: SaveFormat; extension: string }[] = [
  { label: 'Binary', format: 'binary', extension: 'bin' },
  { label: 'Intel hex', format: 'intel-hex', extension: 'hex' },
  { label: 'Code Composer .dat', format: 'dat', extension: 'dat' },
];

const UNITS = [
  { label: 'Bytes', description: '8 bits', unit: 1 },
  { label: 'Halfwords', description: '16 bits', unit: 2 },
  { label: 'Words', description: '32 bits', unit: 4 },
] as const;

/** The user has closed a prompt, or cancelled the job. */
class Dismissed extends Error {}

export function registerMemoryCommands(context: vscode.ExtensionContext, sessions: Sessions): void {
  const reports = new ComparisonReports(context);
  const register = (id: string, title: string, action: (dialog: Dialog) => Promise<void>) =>
    registerCommand(context, id, async (from?: VariableContext) => {
      try {
        await action(new Dialog(sessions, title, from?.variable?.evaluateName));
      } catch (error) {
        if (!(error instanceof Dismissed)) throw error;
      }
    });

  register('hpi.saveMemory', 'Save Memory', async (dialog) => {
    const range = await dialog.range();
    const { format, extension } = await dialog.pick(FORMATS, 'The format of the file');
    const name = `${range.memoryReference.replace(/\W+/g, '_')}.${extension}`;
    const defaultUri = dialog.folder && vscode.Uri.joinPath(dialog.folder, name);
    const path = answered(await vscode.window.showSaveDialog({ title: dialog.title, defaultUri })).fsPath;
    const { address, size } = await dialog.request('hpi/saveMemory', { ...range, format, path });
    inform(`Saved ${plural(size, 'byte')} from ${hex(address)} to ${basename(path)}.`);
  });

  register('hpi.fillMemory', 'Fill Memory', async (dialog) => {
    const range = await dialog.range();
    const { unit } = await dialog.pick(UNITS, 'What to fill it with');
    const value = await dialog.ask('The value: a number or an expression', '0');
    announce('Filled', await dialog.request('hpi/fillMemory', { ...range, value, unit }));
  });

  register('hpi.loadMemory', 'Load File into Memory', async (dialog) => {
    announce('Loaded', await dialog.request('hpi/loadMemory', await dialog.file()));
  });

  register('hpi.compareWithFile', 'Compare Memory with File', async (dialog) => {
    await reports.show(await dialog.request('hpi/compareMemory', await dialog.file()));
  });

  register('hpi.compareWithProgram', 'Compare Memory with Program', async (dialog) => {
    await reports.show(await dialog.request('hpi/compareMemory', {}));
  });
}

function inform(message: string): void {
  void vscode.window.showInformationMessage(plainText(message));
}

function announce(verb: string, { bytes, address, warnings }: Written): void {
  const done = `${verb} ${plural(bytes, 'byte')} from ${hex(address)} on.`;
  if (warnings.length === 0) inform(done);
  else void vscode.window.showWarningMessage(plainText([done, ...warnings].join(' ')));
}

function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Dismissed();
  return answer;
}

/** One run of a command: its questions, and its requests to the session that was current when it began. */
class Dialog {
  private readonly session: vscode.DebugSession;

  constructor(
    sessions: Sessions,
    readonly title: string,
    private readonly variable: string | undefined,
  ) {
    if (!sessions.current) throw new Error('No HPI debug session is running. Press F5 to start one.');
    this.session = sessions.current;
  }

  get folder(): vscode.Uri | undefined {
    return (this.session.workspaceFolder ?? vscode.workspace.workspaceFolders?.[0])?.uri;
  }

  async request<Command extends keyof HpiRequests>(command: Command, args: HpiRequests[Command]['args']) {
    try {
      return (await this.session.customRequest(command, args)) as HpiRequests[Command]['result'];
    } catch (error) {
      // The adapter has already said what a cancelled job left behind.
      throw /^cancell?ed\b/i.test((error as Error).message) ? new Dismissed() : error;
    }
  }

  async ask(prompt: string, value?: string): Promise<string> {
    const validateInput = (text: string) => (text.trim() === '' ? prompt : undefined);
    return answered(
      await vscode.window.showInputBox({
        title: this.title,
        prompt,
        value,
        validateInput,
        ignoreFocusOut: true,
      }),
    ).trim();
  }

  async pick<Item extends vscode.QuickPickItem>(items: readonly Item[], placeHolder: string): Promise<Item> {
    return answered(
      await vscode.window.showQuickPick(items, { title: this.title, placeHolder, ignoreFocusOut: true }),
    );
  }

  async range(): Promise<RangeArguments> {
    const memoryReference = await this.address();
    const count = await this.ask(
      'The size in bytes: a number or an expression',
      await this.sizeOf(memoryReference),
    );
    return { memoryReference, count };
  }

  async file(): Promise<FileArguments> {
    const [{ fsPath: path }] = answered(
      await vscode.window.showOpenDialog({ title: this.title, defaultUri: this.folder }),
    );
    const { readings } = await this.request('hpi/fileReadings', { path });
    const reading =
      readings.length === 1 ? readings[0] : await this.pick(readings, `How to read ${basename(path)}`);
    return reading.needsAddress ? { ...reading.args, memoryReference: await this.address() } : reading.args;
  }

  private address(): Promise<string> {
    return this.ask('The start: an address, a variable or an expression', this.variable);
  }

  /** A variable suggests its own size. A number does not, nor does a pointer, which stands for where it points. */
  private async sizeOf(expression: string): Promise<string | undefined> {
    const evaluate = (text: string) =>
      this.session.customRequest('evaluate', { expression: text, context: 'watch' }) as Promise<{
        type?: string;
      }>;
    try {
      const [{ type }] = await Promise.all(
        [expression, `&(${expression})`, `sizeof(${expression})`].map(evaluate),
      );
      return /\*[\w ]*$/.test(type ?? '') ? undefined : `sizeof(${expression})`;
    } catch {
      return undefined;
    }
  }
}
