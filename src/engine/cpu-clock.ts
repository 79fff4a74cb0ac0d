import type { Clock, Worker } from './clock';
import type { Cpu } from './cpu/cpu';
import type { Port } from './port';

/** Gives the CPU its cycles as the clock advances, except during an emulation suspend. */
export class CpuClock implements Worker {
  /** The cycles up to this one have been run, or have gone by. */
  private cycle = 0;

  constructor(
    private readonly clock: Clock,
    private readonly cpu: Cpu,
    private readonly port: Port,
  ) {}

  get busyAt(): number {
    if (this.port.suspended) return Infinity;
    return Math.max(this.clock.now, this.timeOf(this.cycle + this.cpu.quietCycles));
  }

  workUntil(time: number): number {
    const due = this.cycleAt(time) - this.cycle;
    if (due <= 0) return time;
    this.cycle += this.port.suspended ? due : this.cpu.run(due);
    return Math.max(this.clock.now, this.cycle < this.cycleAt(time) ? this.timeOf(this.cycle) : time);
  }

  skipUntil(time: number): void {
    this.cycle = Math.max(this.cycle, this.cycleAt(time));
  }

  private cycleAt(time: number): number {
    return Math.floor(time * (this.port.device.cpuMegahertz / 1000));
  }

  private timeOf(cycle: number): number {
    return Math.ceil(cycle / (this.port.device.cpuMegahertz / 1000));
  }
}
