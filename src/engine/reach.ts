import { hex } from '../hpi/numbers';
import type { Memory } from './memory';

/** Memory as the port's DMA finds it: where nothing answers, reads give 0 and writes are dropped (N-7). */
export class Reach {
  constructor(readonly memory: Memory) {}

  answers(address: number): boolean {
    return this.memory.map.isReachable(address) && !this.awaitsSetUp(address);
  }

  /** Whether every word of the range is RAM that answers, so that it may be copied in one go. */
  isPlainRam(address: number, size: number): boolean {
    const { map } = this.memory;
    if (map.ramEnd(address) < address + size) return false;
    return !map.regions.some(
      (region) =>
        region.address < address + size &&
        address < region.address + region.size &&
        this.awaitsSetUp(region.address),
    );
  }

  whyNot(address: number): string {
    const region = this.memory.map.regionAt(address);
    return region && this.awaitsSetUp(address)
      ? `${hex(address)} is in ${region.name}, and the ${region.setUpBy} has not been set up.`
      : this.memory.map.whyUnreachable(address);
  }

  read(address: number): number {
    return this.answers(address) ? this.memory.readWord(address) : 0;
  }

  write(address: number, value: number): void {
    if (this.answers(address)) this.memory.writeWord(address, value);
  }

  /** A controller counts as set up once any of its registers holds something. Its values are not checked. */
  private awaitsSetUp(address: number): boolean {
    const { map } = this.memory;
    if (!map.device.memoryNeedsSetUp) return false;
    const name = map.regionAt(address)?.setUpBy;
    const controller = map.device.regions.find((region) => region.name === name);
    if (!controller) return false;
    const registers = new Uint32Array(controller.size / 4);
    this.memory.readWords(controller.address, registers);
    return registers.every((value) => value === 0);
  }
}
