import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Session } from '../session/session';
import type { SourcePlace } from '../symbols/dwarf/functions';
import type { Adapter } from './adapter';

/** The `origin` of a source that is not on this machine. */
export const NOT_FOUND = 'source not found';

/** What a client adds to its own line numbers to get ours, which count from 1. */
export function lineShift({ client }: Adapter): number {
  return client.linesStartAt1 === false ? 1 : 0;
}

/** A place in the DSP's program, as the client knows it. */
export function describePlace(adapter: Adapter, session: Session, { file, line, column }: SourcePlace) {
  const { sources } = session.dsp.debuggee;
  const source: DebugProtocol.Source = { name: path.win32.basename(file), path: sources.expectedFile(file) };
  if (!sources.localFile(file)) source.origin = NOT_FOUND;
  const columnShift = adapter.client.columnsStartAt1 === false ? 1 : 0;
  return { source, line: line - lineShift(adapter), column: Math.max(column, 1) - columnShift };
}
