import type { HostDriver } from '../../host/host-driver';
import { MAILBOX_SYMBOL } from '../../host/mailbox';
import { Monitor } from '../../host/monitor';
import type { CpuRegisters } from '../../hpi/emulator';
import { TargetError } from '../../hpi/errors';
import type { CpuSideRegister } from '../../hpi/registers';
import type { CpuState } from '../../hpi/requests';
import { Turns } from '../../hpi/turns';
import type { Program } from '../program';
import type { RunControl } from '../target';
import type { PortModel } from './port-model';

const ADD_THE_MONITOR =
  'Link firmware/hpi_monitor.c and firmware/hpi_monitor_entry.s into the program (see docs/boards.md), and name the program in `program`. Memory and globals work without the monitor, while the program runs.';

/** Run control on a board, through the monitor where the program has one. */
export class MonitorControl implements RunControl {
  /** Each exchange with the monitor is one turn. */
  readonly turns = new Turns();
  /** As the monitor last read it. */
  pwremu: number | null = null;

  private monitor?: Monitor;
  private entry?: number;
  private parked = false;

  constructor(
    private readonly driver: HostDriver,
    private readonly model: PortModel,
  ) {}

  get state(): CpuState {
    if (this.parked) return 'monitor';
    return this.model.awaitsBoot ? 'waiting' : 'unknown';
  }

  useProgram({ names, image }: Program): void {
    const address = names.symbols.find(MAILBOX_SYMBOL)?.address;
    this.monitor = address === undefined ? undefined : new Monitor(this.driver, address);
    this.entry = image?.entry;
  }

  /** The DSP has been reset, or is out of sight. */
  forget(): void {
    this.parked = false;
    this.pwremu = null;
  }

  /** Finds out whether an earlier session, or this one before its link was lost, left the CPU parked. */
  findParked(): Promise<void> {
    return this.turns.take(async () => {
      const header = await this.monitor?.findParked();
      this.parked = header !== undefined;
      this.pwremu = header?.pwremu ?? null;
    });
  }

  pause(): Promise<void> {
    return this.turns.take(() => this.park(this.need('The HPI cannot halt a CPU, so pausing a board')));
  }

  resume(): Promise<void> {
    return this.turns.take(() => this.release());
  }

  async registers(): Promise<CpuRegisters> {
    if (this.state !== 'waiting') return this.turns.take(() => this.whileParked().registers());
    const { kind, address } = this.driver.port.device.boot;
    return new Map([['PC', kind === 'branch' ? address : (this.entry ?? address)]]);
  }

  setRegister(name: string, value: number): Promise<void> {
    return this.turns.take(() => this.whileParked().setRegister(name, value));
  }

  async readPwremu(): Promise<number> {
    await this.visit(async () => undefined);
    return this.pwremu!;
  }

  async writePortRegister(register: CpuSideRegister, value: number): Promise<void> {
    if (register !== 'pwremu') {
      throw new TargetError(
        `On a board, only the program itself can write ${register.toUpperCase()} from the CPU's side.`,
      );
    }
    await this.visit(async (monitor) => void (this.pwremu = await monitor.setPwremu(value)));
  }

  /** Parks the CPU for the work, unless it is parked already. */
  private visit(work: (monitor: Monitor) => Promise<void>): Promise<void> {
    return this.turns.take(async () => {
      const monitor = this.need('Only the CPU can reach PWREMU_MGMT, so on a board it');
      const wasParked = this.parked;
      await this.park(monitor);
      try {
        await work(monitor);
      } finally {
        if (!wasParked) await this.release();
      }
    });
  }

  private async park(monitor: Monitor): Promise<void> {
    if (this.parked) return;
    // The monitor's DSPINT would boot it.
    if (this.model.awaitsBoot)
      throw new TargetError('The DSP has not been started, so no monitor runs on it yet.');
    this.pwremu = (await monitor.stop()).pwremu;
    this.parked = true;
  }

  private async release(): Promise<void> {
    if (this.parked) await this.monitor?.resume();
    this.parked = false;
  }

  private whileParked(): Monitor {
    const monitor = this.need("The HPI cannot see the CPU's registers, so on a board that");
    if (!this.parked) throw new TargetError("A board's registers are known only while it is paused.");
    return monitor;
  }

  private need(subject: string): Monitor {
    if (!this.monitor) throw new TargetError(`${subject} needs the monitor. ${ADD_THE_MONITOR}`);
    return this.monitor;
  }
}
