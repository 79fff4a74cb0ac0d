// Every register has one number: A0 to A31, then B0 to B31, then the control registers.

/** 0 is the A side of the data path, and 1 the B side. */
export type Side = 0 | 1;

export const FILE_SIZE = 32;
export const FIRST_CONTROL = 2 * FILE_SIZE;

export function registerOn(side: number, index: number): number {
  return side * FILE_SIZE + index;
}

export function sideOf(register: number): Side {
  return register < FILE_SIZE ? 0 : 1;
}

export const A4 = registerOn(0, 4);
export const B3 = registerOn(1, 3);
export const B14 = registerOn(1, 14);
export const B15 = registerOn(1, 15);

/** Each is FIRST_CONTROL plus its address in MVC, but for the last two, which share an address. */
export enum Control {
  AMR = 64,
  CSR = 65,
  IFR = 66,
  ICR = 67,
  IER = 68,
  ISTP = 69,
  IRP = 70,
  NRP = 71,
  TSCL = 74,
  TSCH = 75,
  ILC = 77,
  RILC = 78,
  REP = 79,
  PCE1 = 80,
  DNUM = 81,
  // The C64x+ has no floating point, but start-up code built for its successors writes these three.
  FADCR = 82,
  FAUCR = 83,
  FMCR = 84,
  SSR = 85,
  GPLYA = 86,
  GPLYB = 87,
  GFPGFR = 88,
  TSR = 90,
  ITSR = 91,
  NTSR = 92,
  EFR = 93,
  IERR = 95,
  ISR = 96,
  ECR = 97,
}

/** Not a register of the chip: a write to it is a branch arriving at its target. */
export const BRANCH = 98;
/** Not a register of the chip: a write to it reports the units, as bits of SSR, that have saturated. */
export const SATURATION = 99;
/** Not a register of the chip: a predicated loop's condition in each of the last cycles, newest in bit 0. */
export const LOOP_CONDITIONS = 100;
/** Not a register of the chip: a write to it ends the delay slots of a branch that is not taken. */
export const UNTAKEN_BRANCH = 101;
export const REGISTER_COUNT = 102;

const READ_ONLY = ['TSCH', 'PCE1', 'DNUM'];
const WRITTEN_AS: Record<string, Control | undefined> = { IFR: Control.ISR, EFR: Control.ECR };

/** The register that MVC reaches at an address, if any. */
export function controlRegisterAt(address: number, access: 'read' | 'write'): number | undefined {
  const register = FIRST_CONTROL + address;
  const name = Control[register] as string | undefined;
  if (name === undefined) return undefined;
  if (access === 'read') return name === 'ICR' ? undefined : register;
  return READ_ONLY.includes(name) ? undefined : (WRITTEN_AS[name] ?? register);
}

export function registerName(register: number): string {
  if (register >= FIRST_CONTROL) return Control[register];
  return `${'AB'[sideOf(register)]}${register % FILE_SIZE}`;
}
