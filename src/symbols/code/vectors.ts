import { FETCH_PACKET_BYTES } from '../../c6x/instruction';
import { Control } from '../../c6x/registers';
import type { RegisterCell } from '../location';
import type { CodeFunction } from './program-code';

export interface Vector extends CodeFunction {
  returnsThrough: number;
}

const NMI = 1;
const INTERRUPTS = [NMI, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const TABLE_MASK = ~0x3ff;

/** The vectors of the enabled interrupts. Each is entered by itself, whatever the symbols say. */
export function enabledVectors(registers: ReadonlyMap<number, RegisterCell>): Vector[] {
  const [istp, enabled] = [Control.ISTP, Control.IER].map((register) => registers.get(register)?.read() ?? 0);
  return INTERRUPTS.filter((number) => enabled & (1 << number)).map((number) => {
    const start = ((istp & TABLE_MASK) >>> 0) + number * FETCH_PACKET_BYTES;
    const [name, returnsThrough] = number === NMI ? ['NMI', Control.NRP] : [`INT${number}`, Control.IRP];
    return { name: `${name} vector`, start, end: start + FETCH_PACKET_BYTES, returnsThrough };
  });
}
