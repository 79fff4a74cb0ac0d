import {
  MOST_SAMPLES,
  NUMBER_TYPES,
  typeOfSamples,
  type NumberType,
  type NumberTypeName,
  type Place,
  type Samples,
  type Signal,
  type SignalReading,
} from '../hpi/data-requests';
import { InputError } from '../hpi/errors';
import { ADDRESS_SPACE, hex, tryParseNumber } from '../hpi/numbers';
import { toRvalue } from '../symbols/expression/operand';
import type { Scope } from '../symbols/expression/scope';
import { isRecord, isScalar, plain, sizeOf, type CType, type ScalarType } from '../symbols/types';
import { arrayLayout } from '../symbols/values/array-layout';
import { compileQuery, evaluateAddress, refuseEffects, type Query } from '../symbols/values/evaluate';
import { numberOf } from '../symbols/values/scalar-text';
import { fromBits, scalarSize, unpack } from '../symbols/values/scalars';
import { unreadableAt } from '../symbols/values/storage';
import { valueOf } from '../symbols/values/value';

const DEFAULT_COUNT = 256;
const DEFAULT_TYPE = 'int16';
const REAL_PART = /^(i|re|real|r)$/i;
const IMAGINARY_PART = /^(q|im|imag|i)$/i;

/** Whether an array's elements are structs of two members with names such as `re` and `im`. */
function holdsPairs(declared: CType): boolean {
  const type = plain(declared);
  const element = type.kind === 'array' ? plain(type.element) : type.kind === 'pointer' && plain(type.target);
  if (!element || !isRecord(element) || element.members.length !== 2) return false;
  const [first, second] = element.members.map(({ name = '' }) => name);
  return REAL_PART.test(first) && IMAGINARY_PART.test(second);
}

function elementFor(name: NumberTypeName): ScalarType {
  const { size, signed = false, float }: NumberType = NUMBER_TYPES[name];
  return float
    ? { kind: 'float', name, size: size as 4 | 8 }
    : { kind: 'integer', name, size, bits: 8 * size, signed };
}

function lanesOf(channels: number | 'iq'): number {
  return channels === 'iq' ? 2 : channels;
}

/** Numbers as people copy them from a manual, such as `0080 0000h`, become C's. */
function compileSignal(text: string, scope: Scope): Query {
  const number = tryParseNumber(text);
  const query = compileQuery(number === undefined ? text : hex(number), scope);
  refuseEffects(query);
  return query;
}

/** Where an expression leads, and the size of the object that it names. */
export async function locate(text: string, scope: Scope): Promise<Place> {
  const query = compileSignal(text, scope);
  return { address: await evaluateAddress(query.expression, scope), size: objectSize(query) };
}

function objectSize({ operand, node }: Query): number | undefined {
  const isObject = 'locate' in operand && node.kind !== 'memory' && plain(operand.type).kind !== 'pointer';
  return isObject ? sizeOf(operand.type) : undefined;
}

/** The address of the samples, and what the expression's C type says about them. */
async function findSamples(query: Query, scope: Scope) {
  const value = await valueOf(query.operand);
  const address = await evaluateAddress(query.expression, scope);
  const layout = arrayLayout(value, BigInt(address), query.format);
  const declared = layout && typeOfSamples(layout);
  const isComplex = declared?.channels === 2 && holdsPairs(value.type);
  return { address, type: declared?.type, channels: isComplex ? ('iq' as const) : declared?.channels };
}

async function readSamples(signal: Signal, query: Query, scope: Scope): Promise<Samples> {
  const { address, ...declared } = await findSamples(query, scope);
  const isTyped = signal.type !== undefined || declared.type !== undefined;
  const whole = plain(query.operand.type);
  if (!isTyped && (whole.kind === 'array' || isRecord(whole))) {
    throw new InputError(
      `${query.expression} is no array of numbers of one type. Plot a member, or choose a type.`,
    );
  }
  const name = signal.type ?? declared.type ?? DEFAULT_TYPE;
  const { label, q = query.format.q }: NumberType = NUMBER_TYPES[name];
  const element = elementFor(name);
  const channels = signal.channels ?? declared.channels ?? 1;
  const [size, lanes] = [scalarSize(element), lanesOf(channels)];
  const room = isScalar(whole) ? undefined : objectSize(query);
  const wanted = signal.count ?? (room ? Math.floor(room / size / lanes) : DEFAULT_COUNT);
  const allowed = Math.min(wanted, Math.floor(MOST_SAMPLES / lanes));
  if (allowed === 0) throw new InputError(`${query.expression} is too small to hold one such sample.`);

  const { memory } = scope;
  const [bytes] = await memory.read([
    { address, size: Math.min(allowed * lanes * size, ADDRESS_SPACE - address) },
  ]);
  const count = Math.floor(bytes.length / size / lanes);
  const obstacle = count < allowed ? unreadableAt(memory, address + bytes.length) : undefined;
  if (obstacle && count === 0) throw obstacle;

  const values = Buffer.alloc(8 * count * lanes);
  for (let i = 0; i < count * lanes; i++) {
    const value = fromBits(unpack(bytes.subarray(i * size, (i + 1) * size), memory.endian), element);
    values.writeDoubleLE(typeof value === 'number' ? value : numberOf(value, element, { q }), 8 * i);
  }
  const why = obstacle?.message ?? `One signal holds at most ${MOST_SAMPLES} numbers.`;
  return {
    ...{ kind: 'samples', address, count, channels, values: values.toString('base64') },
    type: label,
    note:
      count < wanted
        ? `Only the first ${count} of ${wanted} samples are shown. ${why}`
        : isTyped
          ? undefined
          : `It has no type, and is read as ${label}.`,
  };
}

/** A scalar gives its value. With a type, it stands for an address as a pointer or a bare number does. */
export async function readSignal(signal: Signal, scope: Scope): Promise<SignalReading> {
  const query = compileSignal(signal.expression, scope);
  const type = plain(query.operand.type);
  const isAddress = type.kind === 'pointer' || query.node.kind === 'integer' || signal.type !== undefined;
  if (!isScalar(type) || isAddress) return readSamples(signal, query, scope);
  const value = await toRvalue(query.operand, scope.memory).get();
  return { kind: 'scalar', value: String(numberOf(value, type, query.format)) };
}
