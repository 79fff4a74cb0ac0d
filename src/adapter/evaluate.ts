import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Turns } from '../hpi/turns';
import { text } from '../session/setting-values';
import { canAssign, compileQuery, refuseEffects, runQuery, type Query } from '../symbols/values/evaluate';
import { CLIPBOARD, FULL, SUMMARY } from '../symbols/values/printer';
import { setValue } from '../symbols/values/set-value';
import { operandOf } from '../symbols/values/value';
import type { Adapter } from './adapter';
import type { References, Row } from './containers';
import { frameOf, scopeAt } from './frame-scope';
import { DSP_THREAD } from './threads';
import { readRow, rowOrReason } from './value-rows';

type Arguments = Pick<DebugProtocol.EvaluateArguments, 'expression' | 'frameId' | 'format' | 'context'>;

function formatOf({ node, format }: Query, args: Arguments) {
  // Memory Inspector reads the answer to `sizeof(x)` as decimal digits, whatever the editor's setting.
  const isSize = node.kind === 'sizeof' || node.kind === 'sizeof-type';
  return { ...format, hex: args.format?.hex === true && !isSize };
}

/** The Watch view, hovers and the Debug Console. */
export function addEvaluateRequests(adapter: Adapter, references: References, turns: Turns): void {
  Object.assign(adapter.capabilities, {
    supportsEvaluateForHovers: true,
    supportsClipboardContext: true,
    supportsSetExpression: true,
  });

  const publish = (row: Row, args: Arguments) => {
    const frame = frameOf(args);
    const path = `frame ${args.frameId}: ${args.expression}`;
    return references.publish(row, { path, frame, untilResume: frame?.threadId === DSP_THREAD });
  };

  /** An assignment to a variable of the flow or to a register is no write to memory, which says so by itself. */
  const refreshViews = () => adapter.send('invalidated', { areas: ['variables'] });

  async function answer(query: Query, args: Arguments): Promise<Row> {
    const named = await runQuery(query);
    const format = formatOf(query, args);
    // That a variable is optimised out is an answer, and a hover shows no errors.
    if (named.value.location.kind === 'unavailable') return rowOrReason(adapter, named, format);
    const detail = args.context === 'clipboard' ? CLIPBOARD : args.context === 'repl' ? FULL : SUMMARY;
    const row = await readRow(adapter, named, format, detail);
    return canAssign(query, named.value) ? { ...row, presentationHint: undefined } : row;
  }

  adapter.handle('evaluate', async (args: DebugProtocol.EvaluateArguments, signal) => {
    const expression = text(args.expression, '"expression"');
    const frame = frameOf(args);
    const typed = args.context === 'repl' || args.context === undefined;
    for (const provider of typed ? adapter.scopeProviders : []) {
      const result = await provider.statement?.(expression, frame, signal);
      if (result !== undefined) return { result, variablesReference: 0 };
    }

    const query = compileQuery(expression, await scopeAt(adapter, frame));
    if (!typed) refuseEffects(query);
    const row = await (query.operand.hasEffects
      ? answer(query, args).finally(refreshViews)
      : answer(query, args));
    const { value, ...rest } = publish(row, args);
    return { ...rest, result: value };
  });

  adapter.handle('setExpression', (args: DebugProtocol.SetExpressionArguments) =>
    turns.take(async () => {
      const scope = await scopeAt(adapter, frameOf(args));
      const query = compileQuery(text(args.expression, '"expression"'), scope);
      refuseEffects(query);
      // Found once: the write may change what the expression means, as with `table[table[0]]`.
      const target = 'get' in query.operand ? query.operand : operandOf((await runQuery(query)).value);
      await setValue(target, text(args.value, '"value"'), scope, query.format);
      refreshViews();
      return publish(
        await rowOrReason(adapter, await runQuery({ ...query, operand: target }), formatOf(query, args)),
        args,
      );
    }),
  );
}
