// The core's registers by name, as a debugger reads and edits them.
import type { Core } from '../../c6x/core/core';
import { fetchPacketOf } from '../../c6x/instruction';
import { Control, FIRST_CONTROL, registerName } from '../../c6x/registers';
import type { CpuRegisters } from '../../hpi/emulator';
import { InputError } from '../../hpi/errors';

const GENERAL = Array.from({ length: FIRST_CONTROL }, (_, register) => register);
// prettier-ignore
const CONTROL = [
  Control.CSR, Control.AMR, Control.IER, Control.IFR, Control.ISTP, Control.IRP, Control.NRP, Control.TSR,
  Control.ITSR, Control.NTSR, Control.ILC, Control.RILC, Control.TSCL, Control.TSCH, Control.SSR, Control.EFR,
  Control.IERR, Control.REP, Control.GFPGFR, Control.GPLYA, Control.GPLYB, Control.PCE1, Control.DNUM,
];
const NUMBERS = new Map([...GENERAL, ...CONTROL].map((register) => [registerName(register), register]));
const READ_ONLY: number[] = [Control.TSCL, Control.TSCH, Control.PCE1, Control.DNUM, Control.EFR];

export function readRegisters({ state, control }: Core, pc: number): CpuRegisters {
  const values = new Map([['PC', pc]]);
  for (const [name, register] of NUMBERS) {
    values.set(name, (register < FIRST_CONTROL ? state.registers[register] : control.peek(register)) >>> 0);
  }
  return values.set('PCE1', fetchPacketOf(pc));
}

export function pendingRegisters({ state }: Core): CpuRegisters {
  const writes = state.pipeline.pending().filter(({ register }) => NUMBERS.has(registerName(register)));
  return new Map(writes.map(({ register, value }) => [registerName(register), value >>> 0]));
}

/** A control register takes what MVC could write to it, and IFR is set as a whole. */
export function writeRegister({ state, control }: Core, name: string, value: number): void {
  const register = NUMBERS.get(name);
  if (register === undefined) throw new InputError(`The CPU has no register ${name}.`);
  if (READ_ONLY.includes(register)) throw new InputError(`${name} cannot be set: only the CPU changes it.`);
  state.pipeline.cancel(register);
  if (register < FIRST_CONTROL) {
    state.registers[register] = value;
  } else if (name === 'IFR') {
    control.write(Control.ICR, ~value);
    control.write(Control.ISR, value);
  } else {
    control.write(register, value);
  }
}
