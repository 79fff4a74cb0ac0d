export const FINDING_CODES = [
  'address-unit',
  'unmapped',
  'data-before-address',
  'halfword-order',
  'hrdy-ignored',
  'stale-read',
  'dspint-overtakes-writes',
  'dspint-lost',
  'hpic-written-back',
  'nothing-at-boot-address',
  'image-overwritten',
  'dsp-fault',
  'hrdy-timeout',
] as const;

export type FindingCode = (typeof FINDING_CODES)[number];

/** A mistake that silicon would answer with silence. Whoever knows the flow's line adds it. */
export interface Finding {
  code: FindingCode;
  /** What happened, in this run's own numbers. Whole sentences, as is `fix`. */
  cause: string;
  fix: string;
  /** For a fault of the CPU, the address of the code that caused it. */
  dspAddress?: number;
}

export function isFindingCode(code: string): code is FindingCode {
  return FINDING_CODES.some((known) => known === code);
}

export function severityOf(code: FindingCode): 'warning' | 'error' {
  return code === 'hrdy-timeout' ? 'error' : 'warning';
}
