// HPIA stands in for memory here, since no address can be trusted yet.
import { readRun, writeRun } from '../../hpi/bus';
import type { Device } from '../../hpi/device';
import { hex } from '../../hpi/numbers';
import { Fault, idle, setAddress, type Probe } from './probe';

const BITS = Array.from({ length: 32 }, (_, bit) => bit);
/** TI's documents do not say that HPIA keeps the two bits that no address needs (N-12). */
const SPARE_BITS = [0xc0000000, 0x00000003];
const TRIES = 3;

export async function checkStuckLines(probe: Probe): Promise<string> {
  const { width } = probe.bus;
  const reads = BITS.map(() => readRun('hpia'));
  await probe.send(...BITS.flatMap((bit) => [writeRun('hpia', 2 ** bit), idle(), reads[bit]]));
  const values = reads.map(({ data }) => data[0]);

  // In HPI16 a line carries a bit of each half.
  const linesOf = (mask: number) => (width === 16 ? mask & (mask >>> 16) : mask >>> 0);
  const everSet = values.reduce((all, value) => all | value);
  const stuck = { low: linesOf(~everSet), high: linesOf(values.reduce((all, value) => all & value)) };
  const faults = Object.entries(stuck).flatMap(([level, mask]) => {
    const lines = BITS.filter((bit) => (mask >>> bit) & 1).map((bit) => `HD${bit}`);
    return lines.length === 0
      ? []
      : `${lines.join(', ')} ${lines.length === 1 ? 'is' : 'are'} stuck ${level}.`;
  });
  if (SPARE_BITS.includes(stuck.low)) faults.push("Or this DSP's HPIA does not keep those two bits.");
  if (faults.length > 0) throw new Fault(faults.join(' '));

  const wrong = BITS.find((bit) => values[bit] !== ((2 ** bit) & everSet) >>> 0);
  if (wrong !== undefined) {
    throw new Fault(
      `HPIA was given ${hex(2 ** wrong)}, and reads ${hex(values[wrong])}. Look for lines that touch, or for a strobe that is too short.`,
    );
  }
  return `Each of the ${width} lines carries both 0 and 1.`;
}

/**
 * A swap undoes itself on the way back, so no value that is read back shows it. The DSP's own counting does:
 * the carries of autoincrement give its bits in their true order. Where they start settles HPIA's unit (N-1).
 */
export async function checkLineOrder(probe: Probe): Promise<Device['hpiaUnit']> {
  const { width } = probe.bus;
  const carries = await followCarries(probe);
  const misplacedFrom = (first: number) =>
    carries
      .map((bit, i) => ({ host: bit % width, dsp: (first + i) % width }))
      .filter(({ host, dsp }) => host !== dsp);
  const countsBytes = carries.length === 30 && misplacedFrom(2).length < misplacedFrom(0).length;
  const misplaced = misplacedFrom(countsBytes ? 2 : 0);

  const faults = misplaced.map(({ host, dsp }) => {
    const isPair = misplaced.every((other) => other.dsp !== host || other.host === dsp);
    return isPair
      ? `HD${Math.min(host, dsp)} and HD${Math.max(host, dsp)} are swapped.`
      : `The host's HD${host} reaches the DSP's HD${dsp}.`;
  });
  if (faults.length > 0) throw new Fault([...new Set(faults)].join(' '));
  return countsBytes ? 'byte' : 'word';
}

/** The host's number for each bit that HPIA counts with, from the lowest up. */
async function followCarries(probe: Probe): Promise<number[]> {
  const carries: number[] = [];
  for (let ones = 0; ;) {
    const next = await increment(probe, ones);
    if (next === 0 && carries.length >= 30) return carries;
    if (next === 0 || next & (next - 1) || next & ones) {
      throw new Fault(
        `Autoincrement took HPIA from ${hex(ones)} to ${hex(next)}, which no order of the lines explains.`,
      );
    }
    carries.push(31 - Math.clz32(next));
    ones = (ones | next) >>> 0;
  }
}

/** A host that ignores HRDY may end its first read too early for it to count. */
async function increment(probe: Probe, hpia: number): Promise<number> {
  let next = await probe.read('hpia', ...setAddress(hpia), idle(), readRun('hpid++'));
  for (let i = 0; i < TRIES && next === hpia; i++) next = await probe.read('hpia', idle(), readRun('hpid++'));
  return next;
}
