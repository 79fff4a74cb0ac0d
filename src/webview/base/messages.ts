// What a view's page and the extension say to each other.

/** The debug session that the views show. */
export interface SessionInfo {
  /** Differs for each session, and again after a restart. */
  key: string;
  name: string;
  /** A thread has stopped and none has continued since, so nothing changes unless an event says so. */
  paused: boolean;
  /** How often a thread has stopped. */
  stops: number;
}

/** Stands for every DAP event or request after which DSP memory may differ. */
export const MEMORY_CHANGED = 'memoryChanged';

/** Names with their arguments and results, as in HpiRequests. */
export type Signatures<Calls> = { [Name in keyof Calls]: { args: unknown; result: unknown } };

export type FromPage =
  | { kind: 'ready' }
  | { kind: 'save'; key: string; value: unknown }
  | { kind: 'ask'; to: 'adapter' | 'extension'; id: number; name: string; args: unknown };

export interface Surroundings {
  session?: SessionInfo;
  visible: boolean;
}

export type ToPage =
  | { kind: 'start'; saved: Record<string, unknown>; surroundings: Surroundings }
  | { kind: 'surroundings'; surroundings: Surroundings }
  | { kind: 'event'; name: string; body?: unknown }
  | { kind: 'answer'; id: number; result?: unknown; error?: string };

/** What every page may ask of the extension. */
export interface CommonCalls {
  startDebugging: { args: void; result: void };
}
