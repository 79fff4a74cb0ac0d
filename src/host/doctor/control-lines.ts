// With HCNTL swapped, a write to HPIA would land in memory. So these checks only read: they look for the
// register that holds still when it is read, and moves when the other one is.
import { readRun, writeRun, type Access, type Run } from '../../hpi/bus';
import { addressOf } from '../../hpi/device';
import { overlaps } from '../../hpi/memory';
import type { MemoryMap } from '../../hpi/memory-map';
import { hex } from '../../hpi/numbers';
import { describeBits, DUALHPIA, HPIC_FIELDS } from '../../hpi/registers';
import { Fault, type Probe } from './probe';

const HPIC_BITS = HPIC_FIELDS.reduce((bits, { mask }) => bits | mask, 0);
const LOOKS = 3;
const FEWEST_MOVES = 3;
/** More than all the attempts together read. */
const REACH_BYTES = 0x4000;

interface Attempt {
  rounds: number;
  /** Words read between two looks at the address. */
  stride: number;
  /** HHWIL is 1 on the first strobe. */
  reversed: boolean;
}

const PLAIN: Attempt = { rounds: 24, stride: 1, reversed: false };
const REVERSED: Attempt = { ...PLAIN, reversed: true };
/** It moves the address by enough to show through a whole dead byte of the bus. */
const LONG: Attempt = { rounds: 6, stride: 256, reversed: false };

export function describeHpic(hpic: number, width: number): string {
  if (hpic === 0xffff || hpic === 2 ** width - 1) {
    throw new Fault(
      "Every data line reads 1, so nothing drives the bus. Check the DSP's power and reset, HCS and the strobes.",
    );
  }
  return `HPIC answers, and reads ${hex(hpic, 4)} (${describeBits(hpic, HPIC_FIELDS)}).`;
}

export async function checkControlLines(probe: Probe, map: MemoryMap, hpic: number): Promise<string> {
  const { width } = probe.bus;
  refuseNearRegisters(map, await probe.read('hpia'));
  let found = await findAddress(probe, PLAIN);
  // In dual mode the register that we read may be HPIAW, which no read moves (H-22).
  if (!found && hpic & DUALHPIA && !(hpic & 0xffff & ~HPIC_BITS)) {
    await probe.send(writeRun('hpic', 0));
    refuseNearRegisters(map, await probe.read('hpia'));
    found = await findAddress(probe, PLAIN);
  }
  const reversed = !found && width === 16 ? await findAddress(probe, REVERSED) : undefined;
  found ??= reversed ?? (await findAddress(probe, LONG));
  if (!found) throw new Fault(explainStillness(width, hpic));

  const faults = [];
  if (width === 16 && found.values.every((value) => value >>> 16 === (value & 0xffff))) {
    faults.push(wrongWidth(16, 32, 'each strobe is a whole cycle'));
  }
  if (reversed) faults.push('HHWIL is inverted. It must be 0 on the first halfword, and 1 on the second.');
  if (found.access !== 'hpia')
    faults.push('HCNTL0 and HCNTL1 are swapped: HPIA answers at code 01, and data at code 10.');
  if (faults.length > 0) throw new Fault(faults.join(' '));
  return `${width === 16 ? 'HCNTL and HHWIL are' : 'HCNTL is'} right, and the DSP is in HPI${width}.`;
}

function refuseNearRegisters(map: MemoryMap, hpia: number): void {
  for (const hpiaUnit of ['word', 'byte'] as const) {
    const reach = { address: addressOf({ hpiaUnit }, hpia), size: REACH_BYTES };
    const region = map.regions.find((one) => one.readSideEffects && overlaps(one, reach));
    if (region) {
      throw new Fault(
        `HPIA holds ${hex(hpia)}, and reading on from there could disturb ${region.name}. Reset the board first.`,
      );
    }
  }
}

async function findAddress(
  probe: Probe,
  attempt: Attempt,
): Promise<{ access: Access; values: number[] } | undefined> {
  const asWired = await watch(probe, 'hpia', 'hpid++', attempt);
  const swapped = await watch(probe, 'hpid++', 'hpia', attempt);
  if (asWired && swapped) {
    throw new Fault('The memory at HPIA happens to read like an address register. Run doctor again.');
  }
  return asWired ? { access: 'hpia', values: asWired } : swapped && { access: 'hpid++', values: swapped };
}

/** The values of `address`, if it behaves like the address register of `data`. */
async function watch(
  probe: Probe,
  address: Access,
  data: Access,
  attempt: Attempt,
): Promise<number[] | undefined> {
  const word = (access: Access): Run[] =>
    attempt.reversed
      ? (['second', 'first'] as const).map((half) => ({ ...readRun(access), half }))
      : [readRun(access)];
  const rounds = Array.from({ length: attempt.rounds }, () => ({
    looks: Array.from({ length: LOOKS }, () => word(address)),
    reads: attempt.reversed ? word(data) : [readRun(data, attempt.stride)],
  }));
  await probe.send(...rounds.flatMap(({ looks, reads }) => [...looks.flat(), ...reads]));

  const valueOf = (runs: Run[]) => runs.reduce((value, { data }) => value * 0x10000 + data[0], 0);
  const seen = rounds.map(({ looks }) => looks.map(valueOf));
  const values = seen.map(([first]) => first);
  const holdsStill = seen.every((looks) => new Set(looks).size === 1);
  const moves = values.filter((value, i) => i > 0 && value !== values[i - 1]).length;
  return holdsStill && moves >= FEWEST_MOVES ? values : undefined;
}

function explainStillness(width: number, hpic: number): string {
  if (hpic === 0) {
    return "HPIC reads 0 and no read moves HPIA, so nothing may be answering. Check the DSP's power, reset and boot mode, HCS, the strobes and the bridge's addresses.";
  }
  const otherwise = 'If that pin is right, look for a stuck HCNTL line.';
  return width === 32
    ? `${wrongWidth(32, 16, 'HPIC answers, but no cycle ever completes')} ${otherwise}`
    : 'HPIC answers, but no read moves HPIA. Look for a stuck HCNTL or HHWIL line.';
}

function wrongWidth(host: number, dsp: number, evidence: string): string {
  return `The width is wrong: the bridge drives HPI${host}, and the DSP acts as in HPI${dsp} (${evidence}). The DSP samples its HPI_WIDTH pin at reset.`;
}
