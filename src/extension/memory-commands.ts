import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { SaveFormat, Written } from '../hpi/memory-command-requests';
import { hex, plural } from '../hpi/numbers';
import { plainText, registerCommand } from './commands';
import { ComparisonReports } from './comparison-report';
import { answered, Dialog, Dismissed } from './memory-dialog';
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
    const { args, bytes } = await dialog.file();
    if (args.memoryReference) await dialog.confirmOverrun(args.memoryReference, bytes);
    announce('Loaded', await dialog.request('hpi/loadMemory', args));
  });

  register('hpi.compareWithFile', 'Compare Memory with File', async (dialog) => {
    await reports.show(await dialog.request('hpi/compareMemory', (await dialog.file()).args));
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
