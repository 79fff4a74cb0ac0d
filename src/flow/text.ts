import { compile, compileScalar } from '../symbols/expression/compile';
import { isTrue } from '../symbols/expression/conversions';
import { toRvalue } from '../symbols/expression/operand';
import type { Scope } from '../symbols/expression/scope';
import { ExpressionError, type Expression, type NodeOf } from '../symbols/expression/syntax';
import type { ProgramNames } from '../symbols/program-names';
import { isScalar, plain } from '../symbols/types';
import { FULL, printValue } from '../symbols/values/printer';
import { scalarText } from '../symbols/values/scalar-text';
import { valueOf } from '../symbols/values/value';
import { calleeOf } from './syntax';

export type Text = () => Promise<string>;

const MAX_HEX_DIGITS = 16;

/** What `print` writes for a list of values. */
export function compileText(nodes: readonly Expression[], scope: Scope, names: ProgramNames): Text {
  const parts = nodes.map((node) => compilePart(node, scope, names));
  return async () => {
    const texts: string[] = [];
    for (const part of parts) texts.push(await part());
    return texts.join(' ');
  };
}

function compilePart(node: Expression, scope: Scope, names: ProgramNames): Text {
  if (node.kind === 'string') return async () => Buffer.from(node.bytes).toString();
  if (node.kind === 'call' && calleeOf(node)?.name === 'hex') return compileHex(node, scope);
  if (node.kind === 'conditional' && [node.then, node.otherwise].some(isText)) {
    const condition = compileScalar(node.condition, scope);
    const [yes, no] = [node.then, node.otherwise].map((branch) => compilePart(branch, scope, names));
    return async () => (isTrue(await condition.get()) ? yes() : no());
  }
  const operand = compile(node, scope);
  const { kind } = plain(operand.type);
  if (kind === 'unknown' || kind === 'function' || isScalar(plain(operand.type))) {
    const { type, get } = toRvalue(operand, scope.memory);
    return async () => scalarText(await get(), type, { letter: 'd' }).value;
  }
  return async () =>
    (await printValue(await valueOf(operand), { memory: scope.memory, names }, {}, FULL)).text;
}

function isText(node: Expression): boolean {
  if (node.kind === 'conditional') return isText(node.then) || isText(node.otherwise);
  return node.kind === 'string' || calleeOf(node)?.name === 'hex';
}

function compileHex(call: NodeOf<'call'>, scope: Scope): Text {
  const [value, digits] = call.args.map((arg) => compileScalar(arg, scope));
  if (!value || call.args.length > 2 || value.scalarType.kind === 'float') {
    throw new ExpressionError('"hex" takes an integer, and may take a number of digits.', call);
  }
  return async () => {
    const number = BigInt(await value.get());
    return hexOf(number, digits ? Math.min(Number(await digits.get()), MAX_HEX_DIGITS) : undefined);
  };
}

/** A negative number shows as its 32 bits if it fits in those, and else as its 64. */
export function hexOf(value: bigint, digits = 8): string {
  const bits = BigInt.asUintN(value < 0n && value >= -(2n ** 31n) ? 32 : 64, value);
  return `0x${bits.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** `3`, or `8388608 (0x00800000)`. */
export function describeValue(value: bigint | number): string {
  return typeof value === 'number' || (value >= 0n && value < 10n)
    ? `${value}`
    : `${value} (${hexOf(value)})`;
}
