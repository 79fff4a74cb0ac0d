import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import { parseNumber } from '../hpi/numbers';
import { Turns } from '../hpi/turns';
import { text } from '../session/setting-values';
import type { Adapter } from './adapter';
import { addCompletions } from './completions';
import { References, type Place, type Row, type RowRequest } from './containers';
import { addDataBreakpointInfo } from './data-breakpoint-info';
import { addEvaluateRequests } from './evaluate';
import { addEvaluateMany } from './evaluate-many';
import type { ScopeView } from './frame-scope';
import { addGlobalsScope } from './globals-scope';
import { frameKey } from './threads';

export type { ScopeProvider } from './frame-scope';

/** The editor opens the first scope by itself. */
function rank({ presentationHint }: ScopeView): number {
  if (presentationHint === undefined) return 1;
  return presentationHint === 'registers' ? 2 : 0;
}

function allRows({ frame }: Place, format?: DebugProtocol.ValueFormat): RowRequest {
  return { start: 0, count: Infinity, hex: format?.hex === true, frame };
}

/** The Variables view, and every other request that deals in values. */
export function addVariableRequests(adapter: Adapter): void {
  Object.assign(adapter.capabilities, { supportsSetVariable: true, supportsValueFormattingOptions: true });
  const references = new References();
  // A bit-field is changed by a read and a write, and another change must not come between them.
  const turns = new Turns();

  addGlobalsScope(adapter);
  addEvaluateRequests(adapter, references, turns);
  addEvaluateMany(adapter);
  addCompletions(adapter);
  addDataBreakpointInfo(adapter, references);

  adapter.onSession(({ events }) => {
    references.forget(() => true);
    events.on('programChanged', () => references.forget(() => true));
    events.on('dspResumed', () => references.forget(({ untilResume }) => untilResume === true));
  });

  const publish = (row: Row, parent: number, place: Place) =>
    references.publish(row, { ...place, path: `${parent}/${row.name}` });

  adapter.handle('scopes', async ({ frameId }: DebugProtocol.ScopesArguments) => {
    const frame = frameKey(frameId);
    const views = await Promise.all(adapter.scopeProviders.map(async (one) => one.scopes?.(frame) ?? []));
    const scopes = views
      .flat()
      .sort((a, b) => rank(a) - rank(b))
      .map(({ container, untilResume, ...scope }) => ({
        ...scope,
        variablesReference: references.add(container, {
          path: `frame ${frameId}/${scope.name}`,
          frame,
          untilResume,
        }),
      }));
    return { scopes };
  });

  adapter.handle('variables', async (args: DebugProtocol.VariablesArguments) => {
    const { container, place } = references.get(args.variablesReference);
    if (args.filter === (container.isArray ? 'named' : 'indexed')) return { variables: [] };
    const start = parseNumber(args.start ?? 0, '"start"');
    const count = parseNumber(args.count ?? 0, '"count"') || Infinity;
    const request = allRows(place, args.format);
    const rows = container.isArray
      ? await container.rows({ ...request, start, count })
      : (await container.rows(request)).slice(start, start + count);
    return { variables: rows.map((row) => publish(row, args.variablesReference, place)) };
  });

  adapter.handle('setVariable', (args: DebugProtocol.SetVariableArguments) =>
    turns.take(async () => {
      const { container, place } = references.get(args.variablesReference);
      const name = text(args.name, '"name"');
      if (!container.set) throw new InputError(`${name} cannot be changed here.`);
      const request = allRows(place, args.format);
      const changed = await container.set(name, text(args.value, '"value"'), request);
      const row = changed ?? (await container.rows(request)).find((one) => one.name === name);
      return row && publish(row, args.variablesReference, place);
    }),
  );
}
