import { InputError } from '../../hpi/errors';
import type { TargetMemory } from '../../hpi/memory';
import { then, type Eventually } from '../eventually';
import { typeName } from '../type-names';
import { isRecord, isScalar, plain, sizeOf, type CType, type ScalarType } from '../types';
import type { Scalar } from '../values/scalars';
import { readBytes, readScalar, writeBytes, writeScalar } from '../values/storage';
import { binaryOperation } from './arithmetic';
import { assigningConverter, converter } from './conversions';
import { combine, toRvalue, type Computed, type Operand, type Stored } from './operand';
import type { ArithmeticOperator } from './syntax';

type Cell = Required<Pick<Computed, 'get' | 'set'>>;

interface Assignable {
  type: ScalarType;
  width?: number;
  /** Finds the target once, however often it is then read and written. */
  open: () => Eventually<Cell>;
}

function assignable(target: Operand, memory: TargetMemory): Assignable {
  const type = plain(target.type);
  if (type.kind === 'unknown') throw new InputError(`${type.reason} Cast it to assign to it.`);
  if (!isScalar(type)) {
    throw new InputError(`This cannot be assigned to a whole ${typeName(target.type)}. Change its parts.`);
  }
  if ('get' in target) {
    if (!target.set) throw new InputError('This is not a variable, so it cannot be changed.');
    const cell = { get: target.get, set: target.set };
    return { type, open: () => cell };
  }
  const { locate, bits } = target;
  const open = () =>
    then(locate(), (location) => ({
      get: () => readScalar(memory, location, type, bits),
      set: (value: Scalar) => writeScalar(memory, location, type, value, bits),
    }));
  return { type, width: bits?.width, open };
}

function store(cell: Cell, value: Scalar, result = value): Eventually<Scalar> {
  const stored = cell.set(value);
  return stored instanceof Promise ? stored.then(() => result) : result;
}

export function isBytes(type: CType): boolean {
  const array = plain(type);
  return array.kind === 'array' && plain(array.element).kind === 'integer' && sizeOf(array.element) === 1;
}

/** How many bytes `=` copies between two records of one type, or from a string to an array of characters. */
function copySize(target: CType, source: CType): number | undefined {
  const [to, from] = [plain(target), plain(source)];
  const [room, size] = [sizeOf(to), sizeOf(from)];
  if (isRecord(to) && isRecord(from) && to.name === from.name && room === size) return size;
  if (!isBytes(to) || !isBytes(from) || room === undefined || size === undefined) return undefined;
  if (size <= room) return size;
  throw new InputError(`${size} bytes, counting the final zero, do not fit in ${typeName(target)}.`);
}

function copy(target: Stored, source: Stored, size: number, memory: TargetMemory): Stored {
  const locate = combine(source.locate, target.locate, false, async (from, to) => {
    await writeBytes(memory, to, await readBytes(memory, from, size));
    return to;
  });
  return { type: target.type, hasEffects: true, locate };
}

/** `target = source`. The source is worked out first. */
export function assign(target: Operand, source: Operand, memory: TargetMemory): Operand {
  if ('locate' in target && 'locate' in source) {
    const size = copySize(target.type, source.type);
    if (size !== undefined) return copy(target, source, size, memory);
  }
  const { type, width, open } = assignable(target, memory);
  const { scalarType, get } = toRvalue(source, memory);
  if (type.kind === 'pointer' && scalarType.kind === 'float')
    throw new InputError('A pointer cannot hold a float.');
  const convert = assigningConverter(type, width);
  const run = combine(get, open, false, (value, cell) => store(cell, convert(value)));
  return { type: target.type, width, hasEffects: true, get: run };
}

/** `target += source` and the like, which wrap as in C. `givesOld` is for `target++`. */
export function update(
  operator: ArithmeticOperator,
  target: Operand,
  source: Operand,
  memory: TargetMemory,
  givesOld = false,
): Operand {
  const { type, width, open } = assignable(target, memory);
  const right = toRvalue(source, memory);
  const { apply } = binaryOperation(operator, toRvalue(target, memory), right);
  const convert = converter(type, width);
  const get = combine(right.get, open, false, (value, cell) =>
    then(cell.get(), (old) => store(cell, convert(apply(old, value)), givesOld ? old : undefined)),
  );
  return { type: target.type, width, hasEffects: true, get };
}
