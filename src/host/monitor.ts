import { readRun } from '../hpi/bus';
import type { CpuRegisters } from '../hpi/emulator';
import { InputError, TargetError } from '../hpi/errors';
import { DSPINT } from '../hpi/registers';
import type { HostDriver } from './host-driver';
import { Command, Mailbox, RESTORED_REGISTERS, State, type Header } from './mailbox';

const TIMEOUT_MS = 3000;
/** A parked CPU does nothing but watch its mailbox. */
const PARKED_TIMEOUT_MS = 1000;
/** A slow line gets this many looks, however long they take. */
const FEWEST_LOOKS = 3;
const FIRST_PAUSE_NS = 20_000;
const LONGEST_PAUSE_NS = 10_000_000;

const GIE = 1;
const PGIE = 2;

const NOT_TAKEN =
  "DSPINT is still set, so the CPU has not taken the interrupt. Likely causes: GIE, NMIE or the interrupt's bit in IER is clear; the CPU is inside another interrupt routine; it spins in a branch loop shorter than six cycles; DSPINT's event is not routed in INTMUX; or the program has crashed or ended.";
const NOT_REACHED =
  "The program cleared DSPINT, but the monitor never ran. The vector of DSPINT's interrupt must branch to hpi_monitor_entry, and the mailbox must lie in L2 SRAM.";
const NOT_STARTED =
  'It has not been started: the program is not running, or has not called hpi_monitor_init.';
const NOT_PARKED = 'It no longer watches its mailbox, so the DSP may have been reset.';

/**
 * The host's side of the monitor. Nobody else may set DSPINT or clear HINT during a call, and the driver
 * must be in single HPIA mode.
 */
export class Monitor {
  private readonly mailbox: Mailbox;

  constructor(
    private readonly driver: HostDriver,
    address: number,
    private readonly timeoutMs = TIMEOUT_MS,
  ) {
    this.mailbox = new Mailbox(driver, address);
  }

  /** The mailbox, if the CPU is parked already. Memory outlives a reset, so only an answer proves that. */
  async findParked(): Promise<Header | undefined> {
    if ((await this.mailbox.header()).state !== State.stopped) return undefined;
    const header = await this.tryCommand(Command.stop);
    return header?.state === State.stopped ? header : undefined;
  }

  /** Parks the CPU. */
  async stop(): Promise<Header> {
    const parked = await this.findParked();
    if (parked) return parked;
    if (!(await this.poll(() => this.headerIf(({ state }) => state === State.running)))) {
      throw silence(NOT_STARTED);
    }
    // A DSPINT that is still set is the program's, and ours would be lost in it (H-54).
    if (!(await this.poll(async () => !(await this.dspintIsSet())))) throw silence(NOT_TAKEN);

    await this.mailbox.interruptWith(Command.stop);
    const hasStopped = ({ state, command }: Header) => state === State.stopped && command === Command.none;
    const { bus } = this.driver.port;
    const answered = await this.poll(
      () => this.headerIf(hasStopped),
      (ns) => bus.waitForHint(ns),
    );
    const header = answered ?? (await this.giveUp());
    if (!header.hintWasSet) await this.driver.port.clearHint();
    return header;
  }

  async resume(): Promise<void> {
    await this.command(Command.resume);
  }

  /** Returns what PWREMU_MGMT reads afterwards. */
  async setPwremu(value: number): Promise<number> {
    await this.mailbox.set('argument', value);
    return (await this.command(Command.setPwremu)).pwremu;
  }

  /** As the program had them: taking the interrupt moved GIE to PGIE, and TSR to ITSR. */
  async registers(): Promise<CpuRegisters> {
    const registers = await this.mailbox.registers();
    const csr = registers.get('CSR')!;
    return registers.set('CSR', ((csr & ~GIE) | (csr & PGIE ? GIE : 0)) >>> 0);
  }

  async setRegister(name: string, value: number): Promise<void> {
    if (!RESTORED_REGISTERS.includes(name)) {
      throw new InputError(
        `The monitor cannot change ${name}. It restores the A and B files, PC, AMR, ILC and RILC.`,
      );
    }
    await this.mailbox.setRegister(name, value);
  }

  /** Throws, unless the answer came at the last moment. */
  private async giveUp(): Promise<Header> {
    // DSPINT cannot be taken back. If it gets through later, the program must not take it for its own.
    const pending = await this.dspintIsSet();
    await this.mailbox.set('command', pending ? Command.dismiss : Command.none);
    const header = await this.findParked();
    if (!header) throw silence(pending ? NOT_TAKEN : NOT_REACHED);
    return header;
  }

  private async command(command: number): Promise<Header> {
    const header = await this.tryCommand(command);
    if (!header) throw silence(NOT_PARKED);
    if (header.refused) throw new TargetError(`The monitor does not know command ${command}.`);
    return header;
  }

  private async tryCommand(command: number): Promise<Header | undefined> {
    await this.mailbox.set('command', command);
    const isDone = (header: Header) => header.command === Command.none;
    const timeoutMs = Math.min(PARKED_TIMEOUT_MS, this.timeoutMs);
    const header = await this.poll(() => this.headerIf(isDone), undefined, timeoutMs);
    if (!header) await this.mailbox.set('command', Command.none);
    return header;
  }

  private async headerIf(test: (header: Header) => boolean): Promise<Header | undefined> {
    const header = await this.mailbox.header();
    return test(header) ? header : undefined;
  }

  private async dspintIsSet(): Promise<boolean> {
    const hpic = readRun('hpic');
    await this.driver.port.send([hpic]);
    return (hpic.data[0] & DSPINT) !== 0;
  }

  /** Looks until it finds something, at growing intervals. Undefined after the time-out. */
  private async poll<Found>(
    look: () => Promise<Found>,
    pause: (ns: number) => Promise<unknown> = (ns) => this.driver.port.bus.delay(ns),
    timeoutMs = this.timeoutMs,
  ): Promise<Found | undefined> {
    const deadline = performance.now() + timeoutMs;
    for (let looks = 0; looks < FEWEST_LOOKS || performance.now() < deadline; looks++) {
      const found = await look();
      if (found) return found;
      await pause(Math.min(FIRST_PAUSE_NS * 2 ** looks, LONGEST_PAUSE_NS));
    }
    return undefined;
  }
}

function silence(causes: string): TargetError {
  return new TargetError(`The monitor did not answer before the time-out. ${causes}`);
}
