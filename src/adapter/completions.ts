import type { DebugProtocol } from '@vscode/debugprotocol';
import { parseNumber } from '../hpi/numbers';
import { complete } from '../symbols/expression/completion';
import type { Adapter } from './adapter';
import { frameOf, scopeAt } from './frame-scope';

/** Only this much of a line before the cursor is looked at. */
const MAX_CHARACTERS = 4096;

export function addCompletions(adapter: Adapter): void {
  Object.assign(adapter.capabilities, {
    supportsCompletionsRequest: true,
    completionTriggerCharacters: ['.', '>'],
  });

  adapter.handle('completions', async (args: DebugProtocol.CompletionsArguments) => {
    const { linesStartAt1 = true, columnsStartAt1 = true } = adapter.client;
    const line =
      args.text.split(/\r?\n/)[args.line === undefined ? 0 : args.line - Number(linesStartAt1)] ?? '';
    const before = line.slice(0, Math.max(parseNumber(args.column, '"column"') - Number(columnsStartAt1), 0));
    const { typed, names } = complete(before.slice(-MAX_CHARACTERS), await scopeAt(adapter, frameOf(args)));
    const targets = names.map(({ name, kind }): DebugProtocol.CompletionItem => ({
      label: name,
      type: kind === 'constant' ? 'value' : kind,
      start: before.length - typed.length + Number(columnsStartAt1),
      length: typed.length,
    }));
    return { targets };
  });
}
