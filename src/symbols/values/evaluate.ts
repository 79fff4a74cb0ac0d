import { InputError } from '../../hpi/errors';
import { ADDRESS_SPACE } from '../../hpi/numbers';
import { VOID } from '../base-types';
import { compile } from '../expression/compile';
import { objectAt } from '../expression/objects';
import { toRvalue, type Operand } from '../expression/operand';
import { parseExpression, type ParserOptions } from '../expression/parser';
import type { Scope } from '../expression/scope';
import { childrenOf, type Expression } from '../expression/syntax';
import { typeName } from '../type-names';
import { arrayOf, isScalar, plain, sizeOf } from '../types';
import type { NamedValue } from './children';
import { splitFormat, type Format } from './format';
import { addressOfValue, canBeSet, operandOf, valueOf, type Value } from './value';

/** What a user typed, compiled. */
export interface Query {
  node: Expression;
  operand: Operand;
  format: Format;
  /** The text without its suffixes. */
  expression: string;
  caveat?: string;
}

function parserOptions(scope: Scope): ParserOptions {
  return {
    ...scope.syntax,
    isType: (name) => (scope.find(name) ? false : scope.findType(name) ? true : undefined),
  };
}

function caveatIn(node: Expression, scope: Scope): string | undefined {
  if (node.kind === 'sizeof') return undefined;
  const operand = node.kind === 'name' && node.file === undefined ? scope.find(node.name) : undefined;
  if (operand && 'locate' in operand) return operand.caveat;
  return childrenOf(node).reduce<string | undefined>(
    (found, child) => found ?? caveatIn(child, scope),
    undefined,
  );
}

/** `p,64`: the objects that a pointer or an array leads to. */
function asArray(operand: Operand, count: number, scope: Scope): Operand {
  const type = plain(operand.type);
  if (type.kind !== 'pointer' && type.kind !== 'array') {
    throw new InputError('A count after a comma needs a pointer, as in &x,4 or (short *)0x00800000,64.');
  }
  const element = type.kind === 'pointer' ? type.target : type.element;
  const size = sizeOf(element);
  if (!size)
    throw new InputError(`The size of ${typeName(element)} is not known. Cast it, as in (short *)p,64.`);
  if (count < 1 || count * size > ADDRESS_SPACE) {
    throw new InputError(`The count after the comma must be from 1 to ${Math.floor(ADDRESS_SPACE / size)}.`);
  }
  return objectAt(toRvalue(operand, scope.memory), arrayOf(element, count));
}

/** Compiles an expression with its format suffixes. Nothing is read yet. */
export function compileQuery(text: string, scope: Scope): Query {
  const { expression, format, count } = splitFormat(text);
  const node = parseExpression(expression, parserOptions(scope));
  const whole = compile(node, scope);
  const operand = count === undefined ? whole : asArray(whole, count, scope);
  return { node, operand, format, expression: expression.trim(), caveat: caveatIn(node, scope) };
}

/** For whatever is evaluated without being asked for each time, such as a watch or a hover. */
export function refuseEffects({ operand }: Query): void {
  if (!operand.hasEffects) return;
  throw new InputError(
    'This expression would change something. Run it in the Debug Console, or compare with ==.',
  );
}

export async function runQuery({ operand, expression, caveat }: Query): Promise<NamedValue> {
  const value = { ...(await valueOf(operand)), caveat };
  return { name: expression, value, expression: operand.hasEffects ? undefined : expression };
}

/** `value` is the query's result. A variable of a flow can be changed, though it has no place in the DSP. */
export function canAssign({ operand }: Query, value: Value): boolean {
  return 'get' in operand ? operand.set !== undefined : canBeSet(value);
}

/**
 * The address that an expression stands for: that of an object in memory, or else the value of a pointer
 * or a number. `mem32[a]` and a CPU register count as numbers.
 */
export async function evaluateAddress(text: string, scope: Scope): Promise<number> {
  const query = compileQuery(text, scope);
  refuseEffects(query);
  const value = await valueOf(query.operand);
  const type = plain(value.type);
  const holdsAddress = isScalar(type) && (type.kind === 'pointer' || query.node.kind === 'memory');
  const address = addressOfValue(value);
  if (address !== undefined && !holdsAddress) return address;
  return addressOfValue(await valueOf(objectAt(toRvalue(operandOf(value), scope.memory), VOID)))!;
}
