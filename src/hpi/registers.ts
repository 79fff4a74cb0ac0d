/** The bits of HPIC (H-17). */
export const HWOB = 1 << 0;
export const DSPINT = 1 << 1;
export const HINT = 1 << 2;
export const HRDY = 1 << 3;
export const FETCH = 1 << 4;
export const HPIRST = 1 << 7;
export const HWOBSTAT = 1 << 8;
export const DUALHPIA = 1 << 9;
export const HPIARWSEL = 1 << 11;

/** Every host write to HPIC reloads these, so every write must repeat them (H-18). */
export const MODE_BITS = HWOB | DUALHPIA | HPIARWSEL;

/** The bits of PWREMU_MGMT (H-15). */
export const FREE = 1 << 0;
export const SOFT = 1 << 1;

export const FIFO_WORDS = 8;

/** The registers that the CPU sees, by their offsets from the port's base address (H-14). */
export const CPU_REGISTER_OFFSETS = { pwremu: 0x04, hpic: 0x30, hpiaw: 0x34, hpiar: 0x38 } as const;
export type CpuSideRegister = keyof typeof CPU_REGISTER_OFFSETS;

/** What a write from one side does: stores the bit, or acts only when it is 1. */
export type BitAccess = 'stores' | 'sets' | 'clears' | 'command' | 'none';

export interface BitField {
  name: string;
  mask: number;
  host: BitAccess;
  cpu: BitAccess;
  meaning: string;
}

function field(name: string, mask: number, host: BitAccess, cpu: BitAccess, meaning: string): BitField {
  return { name, mask, host, cpu, meaning };
}

export const HPIC_FIELDS: readonly BitField[] = [
  field(
    'HWOB',
    HWOB,
    'stores',
    'none',
    'Halfword order in HPI16: 0 sends bits 31:16 first, 1 sends bits 15:0 first.',
  ),
  field(
    'DSPINT',
    DSPINT,
    'sets',
    'clears',
    'Interrupt from the host to the DSP. The host sets it; only the DSP clears it.',
  ),
  field(
    'HINT',
    HINT,
    'clears',
    'sets',
    'Interrupt from the DSP to the host. The DSP sets it; the host writes 1 to clear it.',
  ),
  field(
    'HRDY',
    HRDY,
    'none',
    'none',
    'The port is ready for the next data cycle. The HRDY pin has the opposite sense.',
  ),
  field(
    'FETCH',
    FETCH,
    'command',
    'none',
    'Writing 1 starts a prefetch from HPIAR into the read FIFO. It always reads 0.',
  ),
  field(
    'HPIRST',
    HPIRST,
    'none',
    'stores',
    'Holds the port in reset: both FIFOs are emptied and the host waits. Only the DSP changes it.',
  ),
  field('HWOBSTAT', HWOBSTAT, 'none', 'none', 'A read-only copy of HWOB.'),
  field(
    'DUALHPIA',
    DUALHPIA,
    'stores',
    'none',
    'Keeps HPIAR and HPIAW apart. At 0 they act as one address register.',
  ),
  field(
    'HPIARWSEL',
    HPIARWSEL,
    'stores',
    'none',
    'With DUALHPIA set, aims HPIA cycles: 0 at HPIAW, 1 at HPIAR.',
  ),
];

export const PWREMU_FIELDS: readonly BitField[] = [
  field(
    'FREE',
    FREE,
    'none',
    'stores',
    'At 1 the port keeps running through an emulation suspend, whatever SOFT is.',
  ),
  field(
    'SOFT',
    SOFT,
    'none',
    'stores',
    "With FREE at 0, a 1 stops the port's DMA during an emulation suspend.",
  ),
];

/** The names of the bits set in `value`, such as `HINT | HRDY`. */
export function describeBits(value: number, fields: readonly BitField[]): string {
  const names = fields.filter((bit) => value & bit.mask).map((bit) => bit.name);
  return names.join(' | ') || 'no bits set';
}

/** Only one of the four FREE/SOFT settings lets a suspend affect the port (H-59). */
export function haltsDmaOnSuspend(pwremu: number): boolean {
  return (pwremu & (FREE | SOFT)) === SOFT;
}

/** One sentence on what FREE and SOFT do at this moment. */
export function describeEmulation(pwremu: number, suspended: boolean): string {
  if (haltsDmaOnSuspend(pwremu)) {
    return suspended
      ? "The DSP is suspended with FREE = 0 and SOFT = 1, so the port's DMA is halted: memory is out of reach until you resume or set FREE."
      : "With FREE = 0 and SOFT = 1, suspending the DSP will halt the port's DMA and put memory out of reach.";
  }
  const setting = pwremu & FREE ? 'FREE = 1' : 'FREE = 0 and SOFT = 0';
  return suspended
    ? `The DSP is suspended, but with ${setting} the port keeps running and memory stays in reach.`
    : `With ${setting}, the port will keep running when the DSP is suspended.`;
}
