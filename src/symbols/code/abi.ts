// The C6000's calling convention, which is the same for TI's compiler and GCC.
import { B3, B15, Control, registerOn } from '../../c6x/registers';

const onSide = (side: number, ...indices: number[]) => indices.map((index) => registerOn(side, index));

export const STACK_POINTER = B15;
export const FRAME_POINTER = registerOn(0, 15);
export const RETURN_ADDRESS = B3;
/** The run-time library's routine that saves registers is called with its return address here. */
export const HELPER_RETURN_ADDRESS = registerOn(0, 3);
export const INTERRUPT_RETURN_ADDRESSES: readonly number[] = [Control.IRP, Control.NRP];

/** A function gives these back as it found them. */
export const PRESERVED: readonly number[] = [0, 1].flatMap((side) => onSide(side, 10, 11, 12, 13, 14, 15));
export const RESULT: readonly number[] = onSide(0, 4, 5);

/** A4, B4, A6, B6 and so on to B12. A 64-bit argument has its high word in the next register. */
export const ARGUMENTS: readonly number[] = [4, 6, 8, 10, 12].flatMap((index) => [
  registerOn(0, index),
  registerOn(1, index),
]);

/** Both compilers number the first sixteen registers of each side, then five others, then the rest of each side. */
const DWARF_ORDER: readonly (number | undefined)[] = [
  ...sixteenFrom(registerOn(0, 0)),
  ...sixteenFrom(registerOn(1, 0)),
  // TI's compiler has a second number for A15, as the frame pointer. The next is the program counter.
  FRAME_POINTER,
  undefined,
  Control.IRP,
  Control.IFR,
  Control.NRP,
  ...sixteenFrom(registerOn(0, 16)),
  ...sixteenFrom(registerOn(1, 16)),
];

function sixteenFrom(first: number): number[] {
  return Array.from({ length: 16 }, (_, index) => first + index);
}

export function registerFromDwarf(dwarfNumber: number): number | undefined {
  return DWARF_ORDER[dwarfNumber];
}
