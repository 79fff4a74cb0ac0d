import type { TargetMemory } from '../../hpi/memory';
import type { Variable } from '../debug-info';
import { isBytes } from '../expression/assignment';
import { followReference, type Operand, type Stored } from '../expression/operand';
import { isScalar, plain, type BitRange, type CType, type ScalarType } from '../types';
import { toBits } from './scalars';
import { isWritable } from './storage';

/** An object that has been found, and not yet read. */
export interface Value extends Pick<Variable, 'type' | 'location' | 'caveat'> {
  bits?: BitRange;
}

export function operandOf(value: Value): Stored {
  return { type: value.type, bits: value.bits, locate: () => value.location };
}

/** Works an operand out, once. A scalar with no place becomes a constant. */
export async function valueOf(operand: Operand): Promise<Value> {
  const { type } = operand;
  if ('locate' in operand) return { type, bits: operand.bits, location: await operand.locate() };
  const value = toBits(await operand.get(), plain(type) as ScalarType);
  return { type, location: { kind: 'constant', value } };
}

/** What a C++ reference refers to, and any other value as it is. */
export async function referent(value: Value, memory: TargetMemory): Promise<Value> {
  return { ...(await valueOf(followReference(operandOf(value), memory))), caveat: value.caveat };
}

/** The address of the value's first byte, if it lies in memory. */
export function addressOfValue({ location, bits }: Value): number | undefined {
  return location.kind === 'memory' ? location.address + ((bits?.offset ?? 0) >> 3) : undefined;
}

/** Whether any of the typedefs and qualifiers around a type passes the test. */
export function someLayer(type: CType, test: (layer: CType) => boolean): boolean {
  const end = plain(type);
  if (end.kind === 'unknown') return false;
  for (; type.kind === 'typedef' || type.kind === 'qualified'; type = type.target)
    if (test(type)) return true;
  return false;
}

/** A scalar, or an array of bytes, which takes a string. Anything else is changed a part at a time. */
export function canBeSet({ type, location }: Value): boolean {
  return isWritable(location) && (isScalar(plain(type)) || isBytes(type));
}
