import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { RangeArguments, Reading } from '../hpi/memory-command-requests';
import { plural } from '../hpi/numbers';
import type { HpiRequests } from '../hpi/requests';
import { plainText } from './commands';
import type { Sessions } from './sessions';

/** The user has closed a prompt, or cancelled the job. */
export class Dismissed extends Error {}

export function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Dismissed();
  return answer;
}

/** One run of a command: its questions, and its requests to the session that was current when it began. */
export class Dialog {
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
    const suggested = (await this.sizeOf(memoryReference)) ? `sizeof(${memoryReference})` : undefined;
    const count = await this.ask('The size in bytes: a number or an expression', suggested);
    return { memoryReference, count };
  }

  async file(): Promise<Reading> {
    const [{ fsPath: path }] = answered(
      await vscode.window.showOpenDialog({ title: this.title, defaultUri: this.folder }),
    );
    const { readings } = await this.request('hpi/fileReadings', { path });
    const reading =
      readings.length === 1 ? readings[0] : await this.pick(readings, `How to read ${basename(path)}`);
    if (!reading.needsAddress) return reading;
    return { ...reading, args: { ...reading.args, memoryReference: await this.address() } };
  }

  /** A file that is larger than a variable would overwrite its neighbours. */
  async confirmOverrun(start: string, bytes: number): Promise<void> {
    const room = await this.sizeOf(start);
    if (!room || bytes <= room) return;
    const message = `The file has ${bytes} bytes, and ${start} holds ${plural(room, 'byte')}. Overwrite what follows it too?`;
    answered(await vscode.window.showWarningMessage(message, { modal: true }, 'Load All'));
  }

  /** A misspelt start is asked for again at once, and not found out after all the other questions. */
  private async address(): Promise<string> {
    let start = this.variable;
    let fault = '';
    do {
      start = await this.ask(`${fault}The start: an address, a variable or an expression`, start);
      fault = await this.session.customRequest('readMemory', { memoryReference: start, count: 0 }).then(
        () => '',
        (error: Error) => `$(error) ${plainText(error.message)} `,
      );
    } while (fault);
    return start;
  }

  /** A variable has a size. A number does not, nor does a pointer, which stands for where it points. */
  private async sizeOf(expression: string): Promise<number | undefined> {
    const evaluate = (text: string) =>
      this.session.customRequest('evaluate', { expression: text, context: 'watch' }) as Promise<{
        result: string;
        type?: string;
      }>;
    try {
      const [{ type }, size] = await Promise.all(
        [expression, `sizeof(${expression})`, `&(${expression})`].map(evaluate),
      );
      return /\*[\w ]*$/.test(type ?? '') ? undefined : Number(size.result);
    } catch {
      return undefined;
    }
  }
}
