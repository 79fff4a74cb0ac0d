import type { ArrayLayout } from '../../hpi/evaluation';
import { isRecord, MAX_TYPE_DEPTH, plain, sizeOf, type CType } from '../types';
import type { Format } from './format';
import type { Scalar } from './scalars';
import { addressOfValue, type Value } from './value';

type Sample = Pick<ArrayLayout, 'encoding' | 'size'>;

/** The one kind of number that fills a type from end to end, if there is one. */
function sampleOf(outer: CType): Sample | undefined {
  let steps = 16 * MAX_TYPE_DEPTH;
  const find = (declared: CType): Sample | undefined => {
    const type = plain(declared);
    if (steps-- <= 0) return undefined;
    if (type.kind === 'float') return { encoding: 'float', size: type.size };
    if (type.kind === 'enum' || (type.kind === 'integer' && type.bits === type.size * 8)) {
      return { encoding: type.signed ? 'signed' : 'unsigned', size: type.size };
    }
    if (type.kind === 'array') return find(type.element);
    if (!isRecord(type) || type.kind === 'union' || type.members.some(({ bits }) => bits)) return undefined;

    const [first, ...others] = type.members.map((member) => find(member.type));
    const alike = others.every((other) => other?.encoding === first?.encoding && other?.size === first?.size);
    const filled =
      type.members.reduce((total, member) => total + (sizeOf(member.type) ?? 0), 0) === type.size;
    return alike && filled ? first : undefined;
  };
  return find(outer);
}

/** `scalar` is what a pointer holds. */
export function arrayLayout(
  value: Value,
  scalar: Scalar | undefined,
  { q }: Format,
): ArrayLayout | undefined {
  const type = plain(value.type);
  if (type.kind !== 'array' && type.kind !== 'pointer') return undefined;
  const [element, address] =
    type.kind === 'array' ? [type.element, addressOfValue(value)] : [type.target, Number(scalar)];
  const sample = sampleOf(element);
  const elementSize = sizeOf(element);
  if (!sample || !elementSize || address === undefined) return undefined;
  const channels = elementSize / sample.size;
  const count = type.kind === 'array' && type.length ? type.length * channels : undefined;
  return { address, ...sample, count, channels, fractionBits: sample.encoding === 'float' ? undefined : q };
}
