import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import { listInstructions, type ListedInstruction } from '../session/dsp/listing';
import type { Adapter } from './adapter';
import { resolveReference } from './memory';
import { describePlace, NOT_FOUND } from './sources';

/** The editor asks for a few hundred. */
const MAX_INSTRUCTIONS = 100_000;
const MNEMONIC_COLUMN = 10;
const OPCODE_COLUMN = 56;

export function addDisassembly(adapter: Adapter): void {
  adapter.capabilities.supportsDisassembleRequest = true;
  adapter.handle('disassemble', async (args: DebugProtocol.DisassembleArguments) => {
    const { session } = adapter;
    const count = within(args.instructionCount, 'instructionCount', 0, MAX_INSTRUCTIONS);
    const first = within(
      args.instructionOffset ?? 0,
      'instructionOffset',
      -MAX_INSTRUCTIONS,
      MAX_INSTRUCTIONS,
    );
    const offset = within(args.offset ?? 0, 'offset', -(2 ** 32), 2 ** 32);
    const address = (await resolveReference(session, args.memoryReference)) + offset;
    const listed = await listInstructions(session, address, first, count);
    const instructions = listed.map((instruction) => describe(adapter, instruction));
    return {
      instructions: adapter.client.clientID === 'vscode' ? instructions.map(inOneColumn) : instructions,
    };
  });
}

/**
 * VS Code shows no symbol, leaves a gap for a source that it cannot open, and gives an opcode so much room that
 * half a window has none left for the instruction. So all of those go into the instruction's text.
 */
function inOneColumn({ instructionBytes, ...row }: DebugProtocol.DisassembledInstruction) {
  const { address, symbol, instruction, location, line } = row;
  if (instructionBytes === undefined) return row;
  const code = symbol ? `${symbol}: `.padEnd(MNEMONIC_COLUMN) + instruction.trimStart() : instruction;
  const text = `${code.padEnd(OPCODE_COLUMN)} ; ${instructionBytes}`;
  const isMissing = location?.origin === NOT_FOUND;
  return isMissing
    ? { address, symbol, instruction: `${text} ${location.name}:${line}` }
    : { ...row, instruction: text };
}

function within(value: unknown, name: string, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(
    `"${name}" must be a whole number from ${least} to ${most}, not ${JSON.stringify(value)}.`,
  );
}

function describe(
  adapter: Adapter,
  { address, opcode, text }: ListedInstruction,
): DebugProtocol.DisassembledInstruction {
  const spelled = address < 0 ? String(address) : hex(address);
  if (opcode === undefined) return { address: spelled, instruction: text, presentationHint: 'invalid' };
  const { session } = adapter;
  const { symbols, dwarf } = session.dsp.debuggee.code;
  const symbol = symbols.nearest(address);
  const row = dwarf.lines.rowAt(address);
  const place = row && describePlace(adapter, session, row);
  return {
    address: spelled,
    instructionBytes: opcode,
    instruction: text,
    symbol: symbol?.address === address ? symbol.cName : undefined,
    location: place?.source,
    line: place?.line,
  };
}
