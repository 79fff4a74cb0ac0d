import { InputError, UserError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import type { Variable } from '../symbols/debug-info';
import type { Eventually } from '../symbols/eventually';
import { typeName } from '../symbols/type-names';
import { plain } from '../symbols/types';
import { childrenOf, hasChildren, lengthOf, type NamedValue } from '../symbols/values/children';
import { formatSuffix, type Format } from '../symbols/values/format';
import { printValue, type Detail, type PrintContext, type Printed } from '../symbols/values/printer';
import { setValue } from '../symbols/values/set-value';
import { addressOfValue, canBeSet, operandOf, referent } from '../symbols/values/value';
import type { Adapter } from './adapter';
import type { Container, Row, RowRequest } from './containers';
import { gatheredMemory, scopeAt } from './frame-scope';

/** An editor asks for an array in pages. This bounds the answer to a client that does not. */
const MAX_ROWS = 10_000;

export function printContext({ session }: Adapter): PrintContext {
  return { memory: gatheredMemory(session), names: session.program.names };
}

export function rowOf(
  adapter: Adapter,
  named: NamedValue,
  format: Format,
  printed: Printed | UserError,
): Row {
  const { name, value, expression, base } = named;
  const failed = printed instanceof UserError;
  const isPointer = plain(value.type).kind === 'pointer';
  // As the protocol advises, a pointer's reference is the address that it holds.
  const address = isPointer && !failed ? Number(printed.scalar) : addressOfValue(value);
  const leadsNowhere = isPointer && (failed || address === 0);
  const opens = hasChildren(value.type) && value.location.kind !== 'unavailable' && !leadsNowhere;
  const length = lengthOf(value.type);
  return {
    name,
    value: failed ? `<${printed.message}>` : printed.text,
    type: typeName(value.type) + (value.bits ? ` : ${value.bits.width}` : ''),
    evaluateName: expression && expression + formatSuffix(format),
    memoryReference: address === undefined ? undefined : hex(address),
    indexedVariables: opens ? length : undefined,
    presentationHint: { kind: base ? 'baseClass' : 'data', attributes: canBeSet(value) ? [] : ['readOnly'] },
    children: opens ? childrenContainer(adapter, named, format) : undefined,
  };
}

/** Throws if the value cannot be read. */
export async function readRow(
  adapter: Adapter,
  named: NamedValue,
  format: Format,
  detail?: Detail,
): Promise<Row> {
  const context = printContext(adapter);
  const value = await referent(named.value, context.memory);
  return rowOf(adapter, { ...named, value }, format, await printValue(value, context, format, detail));
}

/** A value that cannot be read shows why, and costs no other row its value. */
export async function rowOrReason(adapter: Adapter, named: NamedValue, format: Format): Promise<Row> {
  try {
    return await readRow(adapter, named, format);
  } catch (error) {
    if (error instanceof UserError) return rowOf(adapter, named, format, error);
    throw error;
  }
}

/** `list` gives the values from `start` on, of which at most `count` are wanted. */
function valuesContainer(
  adapter: Adapter,
  list: (start: number, count: number) => Promise<NamedValue[]>,
  format: Format,
  isArray = false,
): Container {
  const formatFor = ({ hex }: RowRequest) => ({ ...format, hex });
  const find = async (name: string) => {
    const index = isArray ? Number(/^\[(\d+)\]$/.exec(name)?.[1] ?? 0) : 0;
    const found = (await list(index, isArray ? 1 : Infinity)).find((named) => named.name === name);
    if (!found) throw new InputError(`There is no "${name}" here.`);
    return { ...found, value: await referent(found.value, gatheredMemory(adapter.session)) };
  };
  return {
    isArray,
    async rows(request) {
      const values = await list(request.start, Math.min(request.count, MAX_ROWS + 1));
      const shown = isArray ? values.slice(0, MAX_ROWS) : values;
      const rows = await Promise.all(shown.map((named) => rowOrReason(adapter, named, formatFor(request))));
      if (shown.length === values.length) return rows;
      return [...rows, { name: '…', value: `One request gives at most ${MAX_ROWS} elements. Ask in pages.` }];
    },
    async set(name, text, request) {
      const named = await find(name);
      await setValue(operandOf(named.value), text, await scopeAt(adapter, request.frame), format);
      return rowOrReason(adapter, named, formatFor(request));
    },
    valueNamed: async (name) => (await find(name)).value,
  };
}

function childrenContainer(adapter: Adapter, parent: NamedValue, format: Format): Container {
  const list = (start: number, count: number) =>
    childrenOf(parent, gatheredMemory(adapter.session), start, count);
  return valuesContainer(adapter, list, format, plain(parent.value.type).kind === 'array');
}

/**
 * Rows for C variables, which can be opened and changed. Of several with one name the first is the one in scope,
 * and the others are numbered. `expressionOf` spells a variable for the Watch view.
 */
export function variablesContainer(
  adapter: Adapter,
  variables: () => Eventually<readonly Variable[]>,
  options: { format?: Format; expressionOf?: (variable: Variable) => string } = {},
): Container {
  const { format = {}, expressionOf = ({ name }) => name } = options;
  const list = async () => {
    const seen = new Map<string, number>();
    return (await variables()).map((variable): NamedValue => {
      const { name, type, location, caveat } = variable;
      const count = (seen.get(name) ?? 0) + 1;
      seen.set(name, count);
      const value = { type, location, caveat };
      return count === 1
        ? { name, value, expression: expressionOf(variable) }
        : { name: `${name} #${count}`, value };
    });
  };
  return valuesContainer(adapter, list, format);
}
