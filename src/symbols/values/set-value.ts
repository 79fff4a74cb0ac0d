import { InputError } from '../../hpi/errors';
import { assign } from '../expression/assignment';
import { perform } from '../expression/compile';
import { doesNotFit } from '../expression/conversions';
import { constant, toRvalue, type Operand } from '../expression/operand';
import type { Scope } from '../expression/scope';
import { isScalar, plain, type ScalarType } from '../types';
import { compileQuery, refuseEffects } from './evaluate';
import type { Format } from './format';
import { fromBits, rangeOf, shapeOf, wrap, type IntegerShape, type Scalar } from './scalars';

function fromQ(value: Scalar, q: number, shape: IntegerShape): bigint {
  const scaled = Math.round(Number(value) * 2 ** q);
  const { min, max } = rangeOf(shape);
  if (scaled >= min && scaled <= max) return BigInt(scaled);
  const [low, high] = [min, max].map((limit) => Number(limit) / 2 ** q);
  throw new InputError(
    `${value} does not fit in ${shape.bits} bits as Q${q}, which holds ${low} to ${high}.`,
  );
}

function exactInteger(value: Scalar, type: ScalarType, width: number | undefined): bigint {
  if (typeof value === 'number' && !Number.isInteger(value))
    throw new InputError(`${value} is not a whole number.`);
  const whole = BigInt(value);
  const isBoolean = type.kind === 'integer' && type.shownAs === 'boolean';
  const shape = isBoolean ? { bits: 1, signed: false } : shapeOf(type, width);
  if (wrap(whole, shape) !== whole) throw doesNotFit(whole, type, width);
  return whole;
}

/**
 * Gives an object the value of `text`, and refuses one that would not read back the same. That is stricter than
 * `=`, but a hex, octal or binary constant is a pattern of bits, so that what hex shows can be typed back.
 */
export async function setValue(
  target: Operand,
  text: string,
  scope: Scope,
  format: Format = {},
): Promise<void> {
  if (/^[-+\d\s]+,[\d,\s]+$/.test(text)) throw new InputError('A number has no comma: write 0.5, or 1000.');
  const query = compileQuery(text, scope);
  refuseEffects(query);
  const { node } = query;
  const type = plain(target.type);
  let source = query.operand;

  const isPattern = node.kind === 'integer' && !node.decimal;
  if (type.kind === 'float' && isPattern && format.letter && 'xob'.includes(format.letter)) {
    source = constant(type, fromBits(exactInteger(node.value, type, undefined), type));
  } else if (isScalar(type) && type.kind !== 'float') {
    const width = 'locate' in target ? target.bits?.width : undefined;
    const shape = shapeOf(type, width);
    let value = await toRvalue(source, scope.memory).get();
    if (isPattern) value = node.value >> BigInt(shape.bits) ? node.value : wrap(node.value, shape);
    else if (format.q !== undefined && type.kind !== 'pointer') value = fromQ(value, format.q, shape);
    source = constant(type, exactInteger(value, type, width));
  }
  await perform(assign(target, source, scope.memory));
}
