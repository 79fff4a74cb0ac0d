import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import type { Adapter } from './adapter';
import { frameKey, type FrameKey } from './threads';

export type Row = Omit<DebugProtocol.Variable, 'variablesReference'> & { children?: Container };

/** Something that the Variables view can open. */
export interface Container {
  rows(): Promise<Row[]>;
  /** Changes the row of this name. */
  set?(name: string, value: string): Promise<void>;
}

export type ScopeView = Omit<DebugProtocol.Scope, 'variablesReference'> & { container: Container };

export type ScopeProvider = (frame: FrameKey) => ScopeView[] | Promise<ScopeView[]>;

export function addVariableRequests(adapter: Adapter): void {
  adapter.capabilities.supportsSetVariable = true;

  // A place in the tree keeps its reference, so references outlive a resume and do not pile up.
  const references = new Map<string, number>();
  const containers = new Map<number, Container>();
  const referenceTo = (place: string, container: Container | undefined) => {
    if (!container) return 0;
    const reference = references.get(place) ?? references.size + 1;
    references.set(place, reference);
    containers.set(reference, container);
    return reference;
  };
  const containerOf = (reference: number) => {
    const container = containers.get(reference);
    if (!container) throw new InputError(`There are no variables with the reference ${reference}.`);
    return container;
  };
  const variablesOf = async (reference: number) =>
    (await containerOf(reference).rows()).map(({ children, ...row }) => ({
      ...row,
      variablesReference: referenceTo(`${reference}/${row.name}`, children),
    }));

  adapter.handle('scopes', async ({ frameId }: DebugProtocol.ScopesArguments) => {
    const views = await Promise.all(
      adapter.scopeProviders.map(async (provide) => provide(frameKey(frameId))),
    );
    const scopes = views.flat().map(({ container, ...scope }) => ({
      ...scope,
      variablesReference: referenceTo(`frame ${frameId}/${scope.name}`, container),
    }));
    return { scopes };
  });
  adapter.handle('variables', async ({ variablesReference }: DebugProtocol.VariablesArguments) => ({
    variables: await variablesOf(variablesReference),
  }));
  adapter.handle(
    'setVariable',
    async ({ variablesReference, name, value }: DebugProtocol.SetVariableArguments) => {
      const container = containerOf(variablesReference);
      if (!container.set) throw new InputError(`${name} cannot be changed here.`);
      await container.set(name, value);
      return (await variablesOf(variablesReference)).find((variable) => variable.name === name);
    },
  );
}
