// The only checks that write memory.
import { randomBytes } from 'node:crypto';
import { describeError, InputError } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import { endOf, type MemoryMap } from '../../hpi/memory-map';
import { hex } from '../../hpi/numbers';
import { FIFO_WORDS } from '../../hpi/registers';
import { planWrite } from '../cycle-plans';
import type { HostDriver } from '../host-driver';
import { Fault } from './probe';

const DEFAULT_BYTES = 4096;
const LEAST_BYTES = 64;
const MOST_BYTES = 2 ** 20;
const ENOUGH_MS = 250;
const MOST_MEASURED_BYTES = 4 * 2 ** 20;

/** By default, the end of the lower half of L2: programs start at the bottom, and cache takes the top (H-72). */
export function chooseScratch(map: MemoryMap, wanted?: ByteRange): ByteRange {
  const l2 = map.device.regions.find(({ name }) => name === 'L2')!;
  const range = wanted ?? { address: l2.address + l2.size / 2 - DEFAULT_BYTES, size: DEFAULT_BYTES };
  if (range.address % 4 || range.size % 4 || range.size < LEAST_BYTES || range.size > MOST_BYTES) {
    throw new InputError(`The scratch range must be whole words, from ${LEAST_BYTES} bytes to 1 MiB.`);
  }
  if (map.ramEnd(range.address) < endOf(range) + 4 * FIFO_WORDS) {
    throw new InputError(
      `The scratch range ${describeRange(range)}, and the ${FIFO_WORDS} words after it, must be RAM on the ${map.device.name}.`,
    );
  }
  return range;
}

export function describeRange(range: ByteRange): string {
  return `${hex(range.address)} to ${hex(endOf(range) - 1)}`;
}

export class Scratch {
  constructor(
    private readonly driver: HostDriver,
    private readonly range: ByteRange,
  ) {}

  async checkMemory(): Promise<string> {
    const saved = await this.readSteady();
    const noise = randomBytes(this.range.size);
    let wrong: string | undefined;
    try {
      wrong = (await this.writeAndCompare(noise)) ?? (await this.writeAndCompare(noise.map((byte) => ~byte)));
    } finally {
      await this.restore(saved);
    }
    if (wrong)
      throw new Fault(`${wrong} Is this memory fitted and set up, and do the strobes last long enough?`);
    return `Every bit of ${describeRange(this.range)} held both 0 and 1. Its contents are restored.`;
  }

  /** It writes only what is there already. */
  async measureThroughput(): Promise<string> {
    const { port, memory } = this.driver;
    const words = new Uint32Array(Uint8Array.from(await this.readSteady()).buffer);
    const write = planWrite(memory.map, this.range.address, words, port.safeHandshake === 'poll');
    const reads = await this.rateOf(() => this.read());
    const writes = await this.rateOf(() => port.send(write));
    const roundTrip = await millisecondsOf(() => port.readHpic());
    return `Reads ${reads}, writes ${writes}, and a round trip takes ${roundTrip.toFixed(1)} ms, link included.`;
  }

  /** Many passes go at once, as the frames of one long transfer would. */
  private async rateOf(pass: () => Promise<unknown>): Promise<string> {
    const { size } = this.range;
    let rate = 0;
    for (let passes = 1; passes * size <= MOST_MEASURED_BYTES; passes *= 4) {
      const took = await millisecondsOf(() => Promise.all(Array.from({ length: passes }, pass)));
      rate = Math.max(rate, (passes * size) / took);
      if (passes > 1 && took > ENOUGH_MS) break;
    }
    return rate < 1000 ? `${rate.toFixed(1)} kB/s` : `${(rate / 1000).toFixed(1)} MB/s`;
  }

  private async read(): Promise<Uint8Array> {
    return (await this.driver.memory.read([this.range]))[0];
  }

  private async readSteady(): Promise<Uint8Array> {
    const bytes = await this.read();
    if (Buffer.compare(bytes, await this.read()) === 0) return bytes;
    throw new Fault(
      `${describeRange(this.range)} reads differently each time, so it was left alone. If a program uses it, name another range with --scratch.`,
    );
  }

  /** Says what is wrong, if anything is. */
  private async writeAndCompare(bytes: Uint8Array): Promise<string | undefined> {
    await this.driver.memory.write(this.range.address, bytes);
    const back = await this.read();
    const at = bytes.findIndex((byte, i) => byte !== back[i]) & ~3;
    if (at < 0) return undefined;
    const [given, found] = [bytes, back].map((all) => hex(Buffer.from(all).readUInt32LE(at)));
    return `${hex(this.range.address + at)} was given ${given}, and reads ${found}.`;
  }

  private async restore(saved: Uint8Array): Promise<void> {
    const wrong = await this.writeAndCompare(saved).catch(describeError);
    if (wrong) throw new Fault(`${describeRange(this.range)} could not be restored. ${wrong}`);
  }
}

async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}
