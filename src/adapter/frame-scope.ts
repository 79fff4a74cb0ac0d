import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Session } from '../session/session';
import type { Eventually } from '../symbols/eventually';
import type { Scope } from '../symbols/expression/scope';
import { GatheredMemory } from '../symbols/values/gathered-memory';
import type { Adapter } from './adapter';
import type { Container, Place } from './containers';
import { frameKey, type FrameKey } from './threads';

export type ScopeView = Omit<DebugProtocol.Scope, 'variablesReference'> &
  Pick<Place, 'untilResume'> & { container: Container };

/** What a frame adds to the program's names. */
export interface FrameNames {
  /** The compilation unit whose statics come first. */
  file?: string;
  extend?(scope: Scope): Scope;
}

/** A part of the debugger that has variables. A request made while nothing is stopped has no frame. */
export interface ScopeProvider {
  /** For the Variables view. */
  scopes?(frame: FrameKey): Eventually<ScopeView[]>;
  /** For expressions. It is asked for each request. */
  names?(frame: FrameKey | undefined): Eventually<FrameNames | undefined>;
  /** Offered each line of the Debug Console first. It gives the answer's text, or undefined for an expression. */
  statement?(text: string, frame: FrameKey | undefined, signal: AbortSignal): Eventually<string | undefined>;
}

export function frameOf({ frameId }: { frameId?: number }): FrameKey | undefined {
  return typeof frameId === 'number' ? frameKey(frameId) : undefined;
}

/** Everything that an expression can name in a frame. */
export async function scopeAt(adapter: Adapter, frame: FrameKey | undefined): Promise<Scope> {
  const { session } = adapter;
  const layers = await Promise.all(adapter.scopeProviders.map(async (provider) => provider.names?.(frame)));
  const file = layers.find((layer) => layer?.file !== undefined)?.file;
  const program = session.program.names.scope(gatheredMemory(session), file);
  return layers.reduce((scope, layer) => layer?.extend?.(scope) ?? scope, {
    ...program,
    gathers: true,
  } as Scope);
}

const gathered = new WeakMap<Session, GatheredMemory>();

/** One for each session, so that overlapping requests share their round trips. */
export function gatheredMemory(session: Session): GatheredMemory {
  if (!gathered.has(session)) gathered.set(session, new GatheredMemory(session.memory));
  return gathered.get(session)!;
}
