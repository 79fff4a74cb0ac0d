import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError, TargetError } from '../hpi/errors';
import { hex, parseNumber } from '../hpi/numbers';
import type { BreakpointTarget, DataTarget } from '../session/dsp/breakpoints';
import type { Session } from '../session/session';
import { choice, text } from '../session/setting-values';
import { STACK_POINTER } from '../symbols/code/abi';

const ACCESS = choice(['read', 'write', 'readWrite'] as const);

/** A `dataId` is `ADDRESS:SIZE`. */
export async function parseDataBreakpoint(
  session: Session,
  { dataId, accessType = 'write' }: DebugProtocol.DataBreakpoint,
): Promise<BreakpointTarget> {
  const parts = text(dataId, '"dataId"').split(':');
  if (parts.length !== 2)
    throw new InputError(`"${dataId}" names no data. Ask dataBreakpointInfo for a "dataId".`);
  const [address, size] = parts.map((part) => parseNumber(part, `Each part of "${dataId}"`));
  const frame = await frameHolding(session, address);
  const name = frame
    ? `The local at ${hex(address)}`
    : (session.program.names.describeAddress(address) ?? hex(address));
  return { kind: 'data', address, size, on: ACCESS(accessType, '"accessType"'), name, frame };
}

async function frameHolding({ dsp }: Session, address: number): Promise<DataTarget['frame']> {
  try {
    for await (const { cfa, registers, function: owner } of (await dsp.stack())?.machineFrames() ?? []) {
      // The stack pointer points at a free word, which belongs to the next function to be called.
      const lowest = (registers.get(STACK_POINTER)?.read() ?? Infinity) + 4;
      if (address < lowest) break;
      if (owner && cfa !== undefined && address < cfa + 4) return { start: owner.start, cfa };
    }
  } catch (error) {
    if (!(error instanceof TargetError)) throw error;
  }
  return undefined;
}
