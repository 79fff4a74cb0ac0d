// The monitor's mailbox, as docs/boards.md and firmware/ lay it out.
import { writeRun } from '../hpi/bus';
import { TargetError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import { DSPINT } from '../hpi/registers';
import { planWrite } from './cycle-plans';
import type { HostDriver } from './host-driver';
import { bytesOf, reorder } from './words';

export const MAILBOX_SYMBOL = 'hpi_monitor';
const MAGIC = 0x4850494d;
const VERSION = 1;

export const State = { notStarted: 0, running: 1, stopped: 2 } as const;
export const Command = { none: 0, stop: 1, resume: 2, setPwremu: 3, dismiss: 4 } as const;

const FIELDS = [
  'magic',
  'version',
  'bytes',
  'state',
  'command',
  'argument',
  'refused',
  'stops',
  'hintWasSet',
  'pwremu',
] as const;
export type Header = Record<(typeof FIELDS)[number], number>;

const FIRST_REGISTER = 16;
const file = (side: string) => Array.from({ length: 32 }, (_, i) => `${side}${i}`);
/** The monitor loads these from the mailbox as it resumes. */
export const RESTORED_REGISTERS = [...file('A'), ...file('B'), 'PC', 'AMR', 'ILC', 'RILC'];
const SAVED_REGISTERS = [...RESTORED_REGISTERS, 'CSR', 'TSR', 'IER', 'IFR', 'ISTP'];

export class Mailbox {
  constructor(
    private readonly driver: HostDriver,
    private readonly address: number,
  ) {}

  async header(): Promise<Header> {
    const words = await this.read(0, FIELDS.length);
    const header = Object.fromEntries(FIELDS.map((name, i) => [name, words[i]])) as Header;
    if (header.magic !== MAGIC) {
      throw new TargetError(
        `The monitor's mailbox is not at ${hex(this.address)}, where the symbol ${MAILBOX_SYMBOL} puts it. The board runs another build than the session's \`program\`, or has not been loaded.`,
      );
    }
    if (header.version !== VERSION) {
      throw new TargetError(
        `The program has version ${header.version} of the monitor, and HPI Debug knows version ${VERSION}.`,
      );
    }
    return header;
  }

  async registers(): Promise<Map<string, number>> {
    const words = await this.read(FIRST_REGISTER, SAVED_REGISTERS.length);
    return new Map(SAVED_REGISTERS.map((name, i) => [name, words[i]]));
  }

  setRegister(name: string, value: number): Promise<void> {
    return this.write(FIRST_REGISTER + SAVED_REGISTERS.indexOf(name), value);
  }

  set(field: 'command' | 'argument', value: number): Promise<void> {
    return this.write(FIELDS.indexOf(field), value);
  }

  /** In one batch, so that a link that dies cannot leave the command to catch the program's next DSPINT. */
  interruptWith(command: number): Promise<void> {
    const { port, memory } = this.driver;
    const at = this.address + 4 * FIELDS.indexOf('command');
    const write = planWrite(memory.map, at, Uint32Array.of(command), port.safeHandshake === 'poll');
    return port.send([...write, writeRun('hpic', port.mode.bits | DSPINT)], port.safeHandshake);
  }

  private async read(index: number, count: number): Promise<Uint32Array> {
    const { memory } = this.driver;
    const bytes = await memory.readDeliberately({ address: this.address + 4 * index, size: 4 * count });
    const words = new Uint32Array(Uint8Array.from(bytes).buffer);
    reorder(words, memory.endian);
    return words;
  }

  private write(index: number, value: number): Promise<void> {
    const { memory } = this.driver;
    return memory.write(this.address + 4 * index, bytesOf([value], memory.endian));
  }
}
