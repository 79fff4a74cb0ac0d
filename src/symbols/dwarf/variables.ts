import { inMemory, OPTIMISED_OUT, type Location } from '../location';
import { unknownType, type CType } from '../types';
import { At, Tag } from './constants';
import type { Entry } from './entry';
import { evaluateLocation, withoutMemory } from './expression';
import { rangesOf } from './lists';
import type { TypeReader } from './type-reader';

export function unavailable(reason: string): Location {
  return { kind: 'unavailable', reason };
}

export function typeOfVariable(entry: Entry, types: TypeReader): CType {
  if (entry.tag === Tag.subprogram) return types.read(entry);
  const type = types.typeOf(entry);
  if (type.kind !== 'void') return type;
  return unknownType(
    'The compiler recorded no type for this variable. Cast it, or compile its file with -g.',
  );
}

/** The value of a variable that the compiler turned into a constant. */
export function constantOf(entry: Entry): Location | undefined {
  const stored = entry.holderOf(At.constValue).value(At.constValue);
  if (!stored) return undefined;
  if (stored.kind === 'constant') return { kind: 'constant', value: stored.value };
  if (stored.kind === 'block')
    return { kind: 'constant', value: stored.value.bytes(stored.value.end - stored.value.offset) };
  const text = entry.unit.stringOf(stored);
  return text === undefined ? undefined : { kind: 'constant', value: Buffer.from(`${text}\0`) };
}

/** Where a function starts: at its first range, unless it says otherwise. */
export function entryAddressOf(entry: Entry): number | undefined {
  return entry.address(At.entryPc) ?? rangesOf(entry).at(0)?.start;
}

/** The place of a function, or of a variable that needs no stack frame. */
export function staticLocationOf(entry: Entry): Location {
  const { unit } = entry;
  return unit.file.attempt(() => {
    if (entry.tag === Tag.subprogram) {
      const address = entryAddressOf(entry);
      return address === undefined ? OPTIMISED_OUT : inMemory(address);
    }
    const expression = entry.block(At.location);
    if (!expression) return constantOf(entry) ?? OPTIMISED_OUT;
    const location = withoutMemory(evaluateLocation(expression, { unit }));
    return location.kind === 'memory' && unit.file.isDiscarded(location.address) ? OPTIMISED_OUT : location;
  }, unavailable);
}
