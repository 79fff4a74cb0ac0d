import type { Access, HoldCause } from '../hpi/bus';
import { addressOf, type Device } from '../hpi/device';
import * as bits from '../hpi/registers';
import { timingOf, type Timing } from '../hpi/timing';
import type { Clock, Timed } from './clock';
import { Dma, type Word } from './dma';
import type { Reach } from './reach';

/** Hears of each cycle just before it takes effect. */
export interface PortObserver {
  hpicRead(value: number): void;
  hpicWrite(value: number): void;
  hpiaWrite(): void;
  dataRead(word: Word): void;
  dataWrite(word: Word): void;
}

/** The port's registers, and what whole-word cycles do to them and to the FIFOs. */
export class Port implements Timed {
  readonly dma: Dma;
  readonly timing: Timing;
  hpiar = 0;
  hpiaw = 0;
  pwremu = 0;
  observer?: PortObserver;
  onDspint?: () => void;
  /** Counts resets of either kind, so that a cycle can tell that one has caught it (H-66). */
  resets = 0;

  /** The bits of HPIC that are stored. */
  private control = 0;
  private inSuspend = false;
  private hung = false;
  private lastDataWasRead = false;
  private addressBusyUntil = 0;

  constructor(
    readonly device: Device,
    private readonly clock: Clock,
    private readonly reach: Reach,
  ) {
    this.timing = timingOf(device);
    this.dma = new Dma(clock, reach, this.timing);
    clock.timed = this;
  }

  get hint(): boolean {
    return this.isSet(bits.HINT);
  }

  get suspended(): boolean {
    return this.inSuspend;
  }

  set suspended(suspended: boolean) {
    this.inSuspend = suspended;
    this.dma.setHalted(suspended && bits.haltsDmaOnSuspend(this.pwremu));
    this.runDueEvents();
  }

  get nextEventAt(): number {
    const addressReadyAt = this.addressBusyUntil > this.clock.now ? this.addressBusyUntil : Infinity;
    return Math.min(this.dma.nextEventAt, addressReadyAt);
  }

  runDueEvents(): void {
    this.dma.finishDueTransfer();
    if (!this.dma.halted && this.dma.timeoutAt <= this.clock.now) this.flush(true);
  }

  isSet(bit: number): boolean {
    return (this.control & bit) !== 0;
  }

  hardwareReset(): void {
    this.control = this.device.hpiBoot ? 0 : bits.HPIRST;
    this.hpiar = this.hpiaw = this.pwremu = this.addressBusyUntil = 0;
    this.discard('hardware');
    this.dma.setHalted(false);
  }

  /** HPIC as the host reads it. */
  get hpic(): number {
    const { dma } = this;
    const ready =
      this.lastDataWasRead && dma.prefetching
        ? dma.readFifo.length > 0
        : dma.writeFifo.length < bits.FIFO_WORDS;
    const hrdy = this.device.hrdyBit && ready && !dma.flushing && !this.shut;
    return this.control | (this.isSet(bits.HWOB) ? bits.HWOBSTAT : 0) | (hrdy ? bits.HRDY : 0);
  }

  cpuRead(register: bits.CpuSideRegister): number {
    if (register !== 'hpic') return this[register];
    return this.hpic & ~bits.HRDY & ~(this.dma.resetting ? bits.HPIRST : 0);
  }

  cpuWrite(register: bits.CpuSideRegister, value: number): void {
    if (register === 'pwremu') {
      this.pwremu = value & (bits.FREE | bits.SOFT);
      this.suspended = this.inSuspend;
    } else if (register === 'hpic') {
      if (value & bits.HPIRST && !this.isSet(bits.HPIRST)) this.discard('software');
      this.control &= ~(bits.HPIRST | (value & bits.DSPINT));
      this.control |= value & (bits.HPIRST | bits.HINT);
    }
  }

  /** The byte address that a data cycle would reach now. */
  dataAddress(write: boolean): number {
    return addressOf(this.device, write ? this.hpiaw : this.hpiar);
  }

  /** A cycle's first strobe has begun: set going whatever it will wait for. */
  begin(access: Access, write: boolean): void {
    if (this.shut) return;
    if (access === 'hpia') {
      if (write) this.flush(!this.aimsAtHpiar);
    } else if (access === 'hpid' && !write) {
      this.flush(false);
      this.dma.fetchOne(this.dataAddress(false));
    } else if (access === 'hpid++' && !write) {
      if (this.single && this.dma.writeFifo.length > 0) this.flush(true);
      if (!this.dma.prefetching) this.dma.startPrefetch(this.dataAddress(false));
    }
  }

  /** The host has ended or given up a read without taking its word. */
  abandonRead(access: Access): void {
    if (access === 'hpid') this.dma.flushReads();
  }

  /** H-44 to H-47. */
  isReady(access: Access, write: boolean): boolean {
    if (!this.canComplete(access, write)) return false;
    if (access === 'hpic') return true;
    if (access !== 'hpia') return !this.dma.flushing;
    if (!write) return true;
    return this.clock.now >= this.addressBusyUntil && (this.aimsAtHpiar || this.dma.writeFifo.length === 0);
  }

  /** Whether the port has the word, or room for it, even if a flush still makes it show wait. */
  canComplete(access: Access, write: boolean): boolean {
    if (this.shut) return false;
    if (access === 'hpic' || access === 'hpia') return true;
    return write ? this.dma.writeFifo.length < bits.FIFO_WORDS : this.dma.readFifo.length > 0;
  }

  get holdCause(): HoldCause {
    if (this.hung) return 'hang';
    return this.shut ? 'hpirst' : 'suspend';
  }

  /** The word that a read gives, without its effects. */
  peek(access: Access): number {
    if (access === 'hpic') return this.hpic;
    if (access === 'hpia') return this.single || this.aimsAtHpiar ? this.hpiar : this.hpiaw;
    return this.dma.readFifo[0].value;
  }

  completeRead(access: Access, value: number): void {
    if (access === 'hpic') this.observer?.hpicRead(value);
    if (access === 'hpic' || access === 'hpia') return;
    const [word] = this.dma.readFifo;
    this.observer?.dataRead(word);
    this.dma.take();
    this.afterDataCycle(access, false, word.address);
  }

  completeWrite(access: Access, value: number): void {
    if (access === 'hpic') return this.writeHpic(value);
    if (access === 'hpia') return this.writeHpia(value);
    const word = { address: this.dataAddress(true), value };
    this.observer?.dataWrite(word);
    if (access === 'hpid' || (this.single && this.dma.prefetching)) this.flush(true);
    this.dma.post(word);
    if (access === 'hpid') this.dma.flushWrites();
    this.afterDataCycle(access, true, word.address);
  }

  /** Autoincrement (H-21, H-22, H-25). */
  advanceAddress(write: boolean, words: number): void {
    const step = this.device.hpiaUnit === 'word' ? words : 4 * words;
    if (this.single || !write) this.hpiar = (this.hpiar + step) >>> 0;
    if (this.single || write) this.hpiaw = (this.hpiaw + step) >>> 0;
  }

  private get single(): boolean {
    return !this.isSet(bits.DUALHPIA);
  }

  private get aimsAtHpiar(): boolean {
    return !this.single && Number(this.isSet(bits.HPIARWSEL)) === this.device.hpiarSelect;
  }

  /** Every cycle waits (H-65, N-6). */
  private get shut(): boolean {
    return this.isSet(bits.HPIRST) || this.dma.resetting || this.hung;
  }

  private afterDataCycle(access: Access, write: boolean, address: number): void {
    this.lastDataWasRead = !write;
    if (access === 'hpid++') this.advanceAddress(write, 1);
    if (this.device.unmappedHangs && !this.reach.answers(address)) this.hung = true;
  }

  private writeHpic(value: number): void {
    this.observer?.hpicWrite(value);
    const interrupts = value & bits.DSPINT && !this.isSet(bits.DSPINT);
    this.control &= ~(bits.MODE_BITS | (value & bits.HINT));
    this.control |= value & (bits.MODE_BITS | bits.DSPINT);
    if (value & bits.FETCH) {
      this.flush(false);
      this.dma.startPrefetch(this.dataAddress(false));
      this.lastDataWasRead = true;
      this.addressBusyUntil = this.clock.now + this.timing.addressLoad;
    }
    if (interrupts) this.onDspint?.();
  }

  private writeHpia(value: number): void {
    this.observer?.hpiaWrite();
    if (this.single || this.aimsAtHpiar) this.hpiar = value;
    if (!this.aimsAtHpiar) this.hpiaw = value;
    this.addressBusyUntil = this.dma.readsFrom = this.clock.now + this.timing.addressLoad;
  }

  /** With one HPIA, a trigger for either FIFO flushes both (H-37, H-38). */
  private flush(write: boolean): void {
    if (write || this.single) this.dma.flushWrites();
    if (!write || this.single) this.dma.flushReads();
  }

  private discard(kind: 'hardware' | 'software'): void {
    this.dma.reset(kind);
    this.hung = this.lastDataWasRead = false;
    this.resets++;
  }
}
