import type { Core } from '../../c6x/core/core';
import { A4, B15, B3 } from '../../c6x/registers';
import type { AddressSpace } from './address-space';
import { CIo, type IoListener } from './c-io';

/** What a shell reports of a program that called abort(). */
const ABORTED = 134;

/**
 * The places in a program at which a debugger acts for the C library. C$$EXIT carries no status: TI's start-up
 * code calls exit(1) whatever main returns, and exit ends in abort. So the status is the first of main's result,
 * exit's argument and an abort that the CPU passes, or else A4, where other start-up code leaves it.
 */
export class Runtime {
  private readonly io?: CIo;
  private readonly labels: Record<'io' | 'end' | 'main' | 'exit' | 'abort', number | undefined>;
  private mainReturn?: { address: number; stack: number };
  private status?: number;

  constructor(
    addressOf: (symbol: string) => number | undefined,
    private readonly core: Core,
    space: AddressSpace,
    private readonly megahertz: number,
    listener: IoListener,
  ) {
    // COFF puts an underscore before a C name, and the EABI library keeps that spelling of the buffer.
    const find = (name: string) => addressOf(name) ?? addressOf(`_${name}`);
    const buffer = find('_CIOBUF_');
    if (buffer !== undefined) this.io = new CIo(space, buffer, listener);
    this.labels = {
      io: addressOf('C$$IO$$'),
      end: addressOf('C$$EXIT'),
      main: find('main'),
      exit: find('exit'),
      abort: find('abort'),
    };
  }

  get addresses(): number[] {
    return [...Object.values(this.labels), this.mainReturn?.address].filter(
      (address) => address !== undefined,
    );
  }

  reset(): void {
    this.mainReturn = this.status = undefined;
  }

  /** The CPU is about to run the instruction at one of `addresses`. Returns the exit status if the program ends. */
  reach(address: number): number | undefined {
    const { labels } = this;
    const { registers, cycles } = this.core.state;
    if (address === labels.io) this.io?.serve(cycles, cycles / (this.megahertz * 1e6));
    if (address === labels.main) this.mainReturn ??= { address: registers[B3] >>> 0, stack: registers[B15] };

    const leavesMain = address === this.mainReturn?.address && registers[B15] === this.mainReturn.stack;
    if (leavesMain || address === labels.exit) this.status ??= registers[A4];
    if (address === labels.abort) this.status ??= ABORTED;
    return address === labels.end ? (this.status ?? registers[A4]) : undefined;
  }
}
