// The control registers, and the interrupts and exceptions that they govern.
import type { Endian } from '../../hpi/memory';
import { BRANCH, Control, SATURATION } from '../registers';
import type { CoreState } from './state';

// Bits of TSR, ITSR and NTSR. CSR shows TSR's GIE as its own, and ITSR's as PGIE.
const GIE = 1 << 0;
const SGIE = 1 << 1;
const GEE = 1 << 2;
const XEN = 1 << 3;
const INT = 1 << 9;
const EXC = 1 << 10;
export const SPLX = 1 << 14;
const IB = 1 << 15;
const SAVED_TASK_BITS = 0xc6df;

export const CSR_SAT = 1 << 9;
const CSR_LITTLE_ENDIAN = 1 << 8;
const CSR_C64X_PLUS = 0x10 << 24;
const CSR_STORED_BITS = 0xfcfc;

const NMI = 1 << 1;
const MASKABLE = 0xfff0;
const VECTOR_BYTES = 32;

const SOFTWARE_EXCEPTION = 1 << 0;
const EXTERNAL_EXCEPTION = 1 << 30;

/** From the cycle that an interrupt takes away to its handler's first. Results in flight land meanwhile. */
const ENTRY_CYCLES = 7;

const WRITABLE_BITS: Partial<Record<number, number>> = {
  [Control.AMR]: 0x03ff_ffff,
  [Control.ISTP]: ~0x3ff,
  [Control.SSR]: 0x3f,
  [Control.GFPGFR]: 0x0700_00ff,
  [Control.ITSR]: SAVED_TASK_BITS,
  [Control.NTSR]: SAVED_TASK_BITS,
  [Control.IERR]: 0x1ff,
};

/** The delay slots of an MVC that writes the register. */
export function writeDelay(register: Control): number {
  if (register === Control.ILC || register === Control.RILC) return 3;
  return register === Control.ISR || register === Control.ICR ? 1 : 0;
}

const lowestBit = (bits: number) => 31 - Math.clz32(bits & -bits);

export class ControlRegisters {
  private readonly r: Int32Array;
  /** The cycle at which the time-stamp counter was started. */
  private countingSince?: number;
  private exceptionRaised = false;
  private softwareException?: 'SWE' | 'SWENR';

  constructor(
    private readonly state: CoreState,
    private readonly endian: Endian,
  ) {
    this.r = state.registers;
  }

  reset(vectors: number): void {
    this.r[Control.CSR] = CSR_C64X_PLUS | (this.endian === 'little' ? CSR_LITTLE_ENDIAN : 0);
    this.r[Control.IER] = 1;
    this.r[Control.ISTP] = vectors & ~0x3ff;
    this.r[Control.GFPGFR] = 0x0700_001d;
    this.countingSince = this.softwareException = undefined;
    this.exceptionRaised = false;
  }

  get timeStamp(): number {
    return this.state.cycles - (this.countingSince ?? this.state.cycles);
  }

  /** A register's value, with no side effect. */
  peek(register: Control): number {
    const { r } = this;
    switch (register) {
      case Control.CSR:
        return r[Control.CSR] | (r[Control.TSR] & GIE) | ((r[Control.ITSR] & GIE) << 1);
      case Control.ISTP: {
        const enabled = r[Control.IFR] & r[Control.IER];
        return r[Control.ISTP] | (enabled === 0 ? 0 : lowestBit(enabled) * VECTOR_BYTES);
      }
      case Control.TSCL:
        return this.timeStamp | 0;
      default:
        return r[register];
    }
  }

  /** As MVC reads it. */
  read(register: Control): number {
    if (register === Control.TSCL) this.r[Control.TSCH] = this.timeStamp / 2 ** 32;
    return this.peek(register);
  }

  /** As MVC writes it. */
  write(register: Control | typeof SATURATION, value: number): void {
    const { r } = this;
    switch (register) {
      case SATURATION:
        r[Control.CSR] |= CSR_SAT;
        r[Control.SSR] |= value;
        break;
      case Control.CSR:
        // A program can clear SAT, and never set it.
        this.setBits(Control.CSR, CSR_STORED_BITS | (~value & CSR_SAT), value);
        this.setBits(Control.TSR, GIE, value);
        this.setBits(Control.ITSR, GIE, value >> 1);
        break;
      case Control.ISR:
        r[Control.IFR] |= value & MASKABLE;
        break;
      case Control.ICR:
        r[Control.IFR] &= ~(value & MASKABLE);
        break;
      case Control.IER:
        this.setBits(Control.IER, MASKABLE | (value & NMI), value);
        break;
      case Control.ECR:
        r[Control.EFR] &= ~value;
        break;
      case Control.TSR:
        this.setBits(Control.TSR, GIE | SGIE | XEN | (value & GEE), value);
        break;
      case Control.TSCL:
        this.countingSince ??= this.state.cycles;
        break;
      default:
        r[register] = value & (WRITABLE_BITS[register] ?? -1);
    }
  }

  /** DINT. */
  disableInterrupts(): void {
    this.setBits(Control.TSR, GIE | SGIE, (this.r[Control.TSR] & GIE) << 1);
  }

  /** RINT. */
  restoreInterrupts(): void {
    this.setBits(Control.TSR, GIE | SGIE, (this.r[Control.TSR] & SGIE) >> 1);
  }

  /** A branch through IRP or NRP puts back the state that was saved with it. */
  returnThrough(pointer: Control): void {
    const { r } = this;
    const saved = r[pointer === Control.IRP ? Control.ITSR : Control.NTSR];
    r[Control.TSR] = (saved & ~IB) | (r[Control.TSR] & GEE);
    if (pointer === Control.NRP) r[Control.IER] |= NMI;
  }

  /** One of INT4 to INT15. */
  raiseInterrupt(number: number): void {
    this.r[Control.IFR] |= 1 << number;
  }

  raiseExternalException(): void {
    if (!(this.r[Control.TSR] & GEE)) return;
    this.r[Control.EFR] |= EXTERNAL_EXCEPTION;
    this.exceptionRaised = true;
  }

  raiseSoftwareException(mnemonic: 'SWE' | 'SWENR'): void {
    if (!(this.r[Control.TSR] & GEE)) return;
    this.r[Control.EFR] |= SOFTWARE_EXCEPTION;
    this.softwareException = mnemonic;
  }

  /** An interrupt is flagged and enabled (H-57), though a branch or a loop may still hold it off. */
  get interruptWaits(): boolean {
    const { r } = this;
    return (
      (r[Control.TSR] & GIE) !== 0 && (r[Control.IER] & NMI) !== 0 && (r[Control.IFR] & r[Control.IER]) !== 0
    );
  }

  get exceptionWaits(): boolean {
    if (this.softwareException) return true;
    return this.exceptionRaised && (this.r[Control.TSR] & XEN) !== 0 && (this.r[Control.IER] & NMI) !== 0;
  }

  takeInterrupt(): void {
    const { r } = this;
    const number = lowestBit(r[Control.IFR] & r[Control.IER]);
    r[Control.IFR] &= ~(1 << number);
    r[Control.IRP] = this.state.pc;
    r[Control.ITSR] = r[Control.TSR];
    r[Control.TSR] = (r[Control.TSR] & GEE) | INT;
    this.enter(r[Control.ISTP] + number * VECTOR_BYTES);
  }

  /** Unlike an interrupt, an exception does not wait for a branch, which is lost. */
  takeException(): void {
    const { r } = this;
    const { pipeline, pc } = this.state;
    // SWENR, and an exception within an exception, leave no way back.
    const isFinal = this.softwareException === 'SWENR' || (r[Control.TSR] & EXC) !== 0;
    if (!isFinal) {
      r[Control.NRP] = pc;
      r[Control.NTSR] = r[Control.TSR] | (pipeline.hasBranch ? IB : 0);
    }
    if (this.softwareException) this.softwareException = undefined;
    else this.exceptionRaised = false;
    r[Control.TSR] = (r[Control.TSR] & (GEE | INT)) | EXC;
    r[Control.IER] &= ~NMI;
    pipeline.cancel(BRANCH);
    this.enter(isFinal ? r[Control.REP] : r[Control.ISTP] + VECTOR_BYTES);
  }

  private enter(handler: number): void {
    this.state.jump(handler);
    this.state.stall = ENTRY_CYCLES;
  }

  private setBits(register: Control, mask: number, value: number): void {
    this.r[register] = (this.r[register] & ~mask) | (value & mask);
  }
}
