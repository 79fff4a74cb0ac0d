// The C64x+ megamodule's interrupt controller: 128 system events, two combiners, and the selector (H-57).

/** What the controller drives in the CPU. */
export interface InterruptLines {
  raiseInterrupt(number: number): void;
  raiseExternalException(): void;
}

export const INTERRUPT_CONTROLLER = { address: 0x0180_0000, size: 0x200 };

// Each of these is four registers, of 32 events each.
const EVTFLAG = 0x00;
const EVTSET = 0x20;
const EVTCLR = 0x40;
const EVTMASK = 0x80;
const MEVTFLAG = 0xa0;
const EXPMASK = 0xc0;
const MEXPFLAG = 0xe0;
/** INTMUX1 to INTMUX3 follow this address, with a byte for each of INT4 to INT15. */
const INTMUX = 0x100;

const GROUPS = [0, 1, 2, 3];
/** Events 0 to 3 are the combiner's own outputs, and have no flags. */
const realEvents = (group: number) => (group === 0 ? ~0xf : ~0);

export class InterruptController {
  private readonly flags = new Int32Array(4);
  private readonly eventMasks = new Int32Array(4);
  private readonly exceptionMasks = new Int32Array(4);
  /** The event that each CPU interrupt listens to. */
  private readonly selected = new Uint8Array(16);
  /** The combiners' outputs. Only a rise is an event. */
  private readonly combined = GROUPS.map(() => false);
  private exception = false;

  constructor(private readonly cpu: InterruptLines) {
    this.reset();
  }

  reset(): void {
    this.flags.fill(0);
    this.eventMasks.fill(0);
    this.exceptionMasks.fill(~0);
    this.selected.set(this.selected.map((_, number) => number));
    this.combine();
  }

  raise(event: number): void {
    this.flags[event >> 5] |= 1 << event;
    this.select(event);
    this.combine();
  }

  read(offset: number): number {
    const group = (offset >> 2) & 3;
    switch (offset & ~0xf) {
      case EVTFLAG:
        return this.flags[group];
      case EVTMASK:
        return this.eventMasks[group] | ~realEvents(group);
      case MEVTFLAG:
        return this.flags[group] & ~this.eventMasks[group];
      case EXPMASK:
        return this.exceptionMasks[group] | ~realEvents(group);
      case MEXPFLAG:
        return this.flags[group] & ~this.exceptionMasks[group];
      case INTMUX:
        return group === 0 ? 0 : new DataView(this.selected.buffer).getInt32(4 * group, true);
      default:
        return 0;
    }
  }

  write(offset: number, value: number): void {
    const group = (offset >> 2) & 3;
    switch (offset & ~0xf) {
      case EVTSET:
        for (let bit = 0; bit < 32; bit++)
          if (value & realEvents(group) & (1 << bit)) this.raise(32 * group + bit);
        break;
      case EVTCLR:
        this.flags[group] &= ~value;
        break;
      case EVTMASK:
        this.eventMasks[group] = value;
        break;
      case EXPMASK:
        this.exceptionMasks[group] = value;
        break;
      case INTMUX:
        new DataView(this.selected.buffer).setInt32(4 * group, value & 0x7f7f_7f7f, true);
        break;
    }
    this.combine();
  }

  private select(event: number): void {
    for (let number = 4; number < 16; number++)
      if (this.selected[number] === event) this.cpu.raiseInterrupt(number);
  }

  private combine(): void {
    for (const group of GROUPS) {
      const isActive = this.read(MEVTFLAG + 4 * group) !== 0;
      if (isActive && !this.combined[group]) this.select(group);
      this.combined[group] = isActive;
    }
    const isException = GROUPS.some((group) => this.read(MEXPFLAG + 4 * group) !== 0);
    if (isException && !this.exception) this.cpu.raiseExternalException();
    this.exception = isException;
  }
}
