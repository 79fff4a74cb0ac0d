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
  const on = ACCESS(accessType, '"accessType"');
  const name = session.program.names.describeAddress(address) ?? hex(address);
  return { kind: 'data', address, size, on, name, ...(await localAt(session, address)) };
}

/** The activation whose frame holds an address, and the variable there. */
async function localAt(
  { dsp }: Session,
  address: number,
): Promise<Pick<DataTarget, 'frame' | 'name'> | undefined> {
  try {
    const stack = await dsp.stack();
    for await (const machine of stack?.machineFrames() ?? []) {
      const { cfa, registers, function: owner } = machine;
      // The stack pointer points at a free word, which belongs to the next function to be called.
      const lowest = (registers.get(STACK_POINTER)?.read() ?? Infinity) + 4;
      if (address < lowest) break;
      if (!owner || cfa === undefined || address >= cfa + 4) continue;
      const { locals } = await dsp.frameNames(stack!.known().findIndex((frame) => frame.machine === machine));
      const local = locals.find(({ location }) => location.kind === 'memory' && location.address === address);
      return { frame: { start: owner.start, cfa }, name: local?.name ?? `The local at ${hex(address)}` };
    }
  } catch (error) {
    if (!(error instanceof TargetError)) throw error;
  }
  return undefined;
}
