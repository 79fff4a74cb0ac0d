import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError, UserError } from '../hpi/errors';
import type { ByteRange } from '../hpi/memory';
import { hex, parseNumber, plural } from '../hpi/numbers';
import { text } from '../session/setting-values';
import { sizeOf } from '../symbols/types';
import { compileQuery, evaluateAddress, refuseEffects, runQuery } from '../symbols/values/evaluate';
import { addressOfValue, type Value } from '../symbols/values/value';
import type { Adapter } from './adapter';
import type { References } from './containers';
import { frameOf, scopeAt } from './frame-scope';

function rangeOf(value: Value | undefined, bytes?: number): ByteRange {
  const address = value && addressOfValue(value);
  if (!value || address === undefined) throw new InputError("It is not in the DSP's memory.");
  const { bits, type } = value;
  const size = bytes ?? (bits ? Math.ceil(((bits.offset & 7) + bits.width) / 8) : sizeOf(type));
  if (!size) throw new InputError('Its size is not known.');
  return { address, size };
}

/** Says which bytes a variable has. A `dataId` is `ADDRESS:SIZE`, such as `0x00800010:4`. */
export function addDataBreakpointInfo(adapter: Adapter, references: References): void {
  async function find(args: DebugProtocol.DataBreakpointInfoArguments): Promise<ByteRange> {
    const name = text(args.name, '"name"');
    const bytes = args.bytes === undefined ? undefined : parseNumber(args.bytes, '"bytes"');
    if (!adapter.session.target.emulator) throw new InputError('The HPI cannot watch memory on a board.');
    if (args.variablesReference) {
      return rangeOf(await references.get(args.variablesReference).container.valueNamed?.(name), bytes);
    }
    const scope = await scopeAt(adapter, frameOf(args));
    if (args.asAddress) return { address: await evaluateAddress(name, scope), size: bytes || 1 };
    const query = compileQuery(name, scope);
    refuseEffects(query);
    return rangeOf((await runQuery(query)).value, bytes);
  }

  adapter.handle('dataBreakpointInfo', async (args: DebugProtocol.DataBreakpointInfoArguments) => {
    try {
      const { address, size } = await find(args);
      const description = `${args.name} (${plural(size, 'byte')} at ${hex(address)})`;
      return { dataId: `${hex(address)}:${size}`, description, accessTypes: ['read', 'write', 'readWrite'] };
    } catch (error) {
      if (error instanceof UserError) return { dataId: null, description: error.message };
      throw error;
    }
  });
}
