import { addressOf, hpiaFor } from '../hpi/device';
import type { Finding, FindingCode } from '../hpi/findings';
import { laneShift, overlaps, type ByteRange } from '../hpi/memory';
import { endOf } from '../hpi/memory-map';
import { hex, plural } from '../hpi/numbers';
import * as bits from '../hpi/registers';
import type { Word } from './dma';
import type { Port, PortObserver } from './port';
import type { Reach } from './reach';
import type { Strobe, StrobeObserver } from './strobes';

export type CodeRange = ByteRange & { name: string };

/** Watches the host's cycles for the mistakes that silicon would answer with silence. */
export class Mistakes implements PortObserver, StrobeObserver {
  /** Loaded code that the host should leave alone until the start. */
  code: readonly CodeRange[] = [];
  /** The cycles under way are the debugger's, whose user may patch code on purpose. */
  byDebugger = false;
  /** The reads under way set their own address, so a store that races them is no mistake. */
  freshlyAddressed = false;
  /** Whether HINT in the HPIC writes under way is a copy from a read, where the host has said. */
  copiesHint?: boolean;

  private addressWritten = false;
  private bootAddressWritten = false;
  /** A data cycle has reached memory since the last HPIA write, so that address was in the right unit. */
  private addressProved = false;
  private hpicReadWithHint?: number;

  constructor(
    private readonly port: Port,
    private readonly reach: Reach,
    private readonly onFinding: (finding: Finding) => void,
  ) {}

  hardwareReset(): void {
    this.addressWritten = false;
    this.hpicReadWithHint = undefined;
    this.code = [];
  }

  /** Whether the cycles of a burst over this range could be passed over with no finding lost. */
  isUneventful(range: ByteRange, write: boolean): boolean {
    if (!this.addressWritten) return false;
    const { readFifo, writeFifo } = this.port.dma;
    if (!write) return writeFifo.length === 0 && readFifo.every((word) => !this.whyStale(word));
    const boot = { address: this.port.device.boot.address, size: 4 };
    return (this.bootAddressWritten || !overlaps(range, boot)) && !this.codeIn(range);
  }

  /** Memory was written, by the host or from the CPU's side. */
  wrote(address: number): void {
    if (address >>> 2 === this.port.device.boot.address >>> 2) this.bootAddressWritten = true;
  }

  cpuReleased(startsAtBootAddress: boolean): void {
    this.code = [];
    if (this.bootAddressWritten || !startsAtBootAddress) return;
    const { kind, address } = this.port.device.boot;
    if (kind === 'branch') {
      this.report(
        'nothing-at-boot-address',
        `DSPINT starts the CPU at ${hex(address)}, and nothing was ever written there.`,
        `Link the program's first instruction at ${hex(address)}, or put a branch to its entry point there, as \`start\` does.`,
      );
    } else {
      this.report(
        'nothing-at-boot-address',
        `After DSPINT the boot ROM jumps to the address stored at ${hex(address)}, and that word was never written.`,
        `Store the entry point at ${hex(address)} before setting DSPINT, as \`start\` does.`,
      );
    }
  }

  hpicRead(value: number): void {
    if (value & bits.HINT) this.hpicReadWithHint = value;
  }

  hpicWrite(value: number): void {
    if (value & bits.HINT && this.port.hint && this.isWrittenBack(value)) {
      this.report(
        'hpic-written-back',
        `HPIC was read as ${hex(this.hpicReadWithHint!, 4)} and written back as ${hex(value, 4)}. The HINT bit in it cleared a pending interrupt.`,
        'Build the value from the mode bits (HWOB, DUALHPIA, HPIARWSEL) and the one bit that you mean to set.',
      );
    }
    if (!(value & bits.DSPINT)) return;
    const { writeFifo } = this.port.dma;
    if (this.port.isSet(bits.DSPINT)) {
      this.report(
        'dspint-lost',
        `DSPINT is still set (HPIC is ${hex(this.port.hpic, 4)}), so this request makes no interrupt. The DSP has not cleared the last one.`,
        'Have the DSP write 1 to DSPINT in its start-up code and in its handler, and wait for the bit to read 0 before setting it again.',
      );
    } else if (writeFifo.length > 0) {
      this.report(
        'dspint-overtakes-writes',
        `DSPINT was set with ${plural(writeFifo.length, 'word')} still in the write FIFO, from ${hex(writeFifo[0].address)} on, so the DSP can run before the data lands.`,
        'Rewrite HPIA and read the last word back before setting DSPINT.',
      );
    }
  }

  hpiaWrite(): void {
    this.addressWritten = true;
    this.addressProved = false;
  }

  dataRead(word: Word): void {
    if (!this.reachesMemory(word.address, false)) return;
    const stale = this.whyStale(word);
    if (stale)
      this.report(
        'stale-read',
        `The read of ${hex(word.address)} gave ${hex(word.value)}, ${stale[0]}`,
        stale[1],
      );
  }

  dataWrite(word: Word): void {
    if (!this.reachesMemory(word.address, true)) return;
    this.wrote(word.address);
    const code = this.codeIn({ address: word.address, size: 4 });
    if (!code || !this.touches(code, word)) return;
    this.report(
      'image-overwritten',
      `${hex(word.value)} was written at ${hex(word.address)}, over code that \`load\` put in ${code.name} (${hex(code.address)} to ${hex(endOf(code) - 1)}).`,
      'Move the data to an address outside the program, or reserve room for it in the linker command file.',
    );
  }

  endedEarly(strobe: Strobe): void {
    const outcome = strobe.write ? 'The write was lost' : 'The host got whatever the bus last carried';
    const place = strobe.access.startsWith('hpid') ? ` at ${hex(this.port.dataAddress(strobe.write))}` : '';
    this.report(
      'hrdy-ignored',
      `The strobe of ${describe(strobe)}${place} ended after ${this.port.timing.strobe} ns, while HRDY showed wait. ${outcome}.`,
      'Wait on the HRDY pin. Without the pin, poll the HRDY bit before each word, and read by FETCH and hpid++ only.',
    );
  }

  outOfOrder(strobe: Strobe, earlier: Strobe | undefined): void {
    this.report(
      'halfword-order',
      earlier
        ? `After ${describe(earlier)} came ${describe(strobe)}, not its second halfword. The partial word was dropped.`
        : `HHWIL was 1 for ${describe(strobe)}, with no first halfword before it. The halfword was dropped.`,
      'Send both halfwords of a cycle in a row, with HHWIL at 0 and then at 1, whatever HWOB is. Check that HHWIL is not inverted.',
    );
  }

  unequalHalves(first: number, second: number): void {
    this.report(
      'halfword-order',
      `The two halves of an HPIC write differ: ${hex(first, 4)}, then ${hex(second, 4)}. The second was applied.`,
      'Send the same 16 bits in both halfwords.',
    );
  }

  private reachesMemory(address: number, write: boolean): boolean {
    const cycle = `A data ${write ? 'write' : 'read'}`;
    if (!this.addressWritten) {
      this.report(
        'data-before-address',
        `${cycle} came before any HPIA write since reset, and went to ${hex(address)}.`,
        'Write HPIA first. If you meant to, check HCNTL: on this device 01 is data and 10 is HPIA, the reverse of the C671x and C641x.',
      );
      return false;
    }
    if (this.reach.answers(address)) return (this.addressProved = true);

    const { device } = this.port;
    const hpia = write ? this.port.hpiaw : this.port.hpiar;
    const otherUnit = device.hpiaUnit === 'word' ? 'byte' : 'word';
    const meant = addressOf({ hpiaUnit: otherUnit }, hpia);
    const region = this.reach.memory.map.regionAt(meant);
    const fitsOtherUnit = otherUnit === 'byte' || hpia < 2 ** 30;
    if (region && this.reach.answers(meant) && fitsOtherUnit && !this.addressProved) {
      this.report(
        'address-unit',
        `${cycle} reached nothing at ${hex(address)}. HPIA holds ${hex(hpia)}, which as a ${otherUnit} address would be in ${region.name}, but the ${device.name} takes a ${device.hpiaUnit} address.`,
        `Write ${hex(hpiaFor(device, meant))} to HPIA: the byte address ${device.hpiaUnit === 'word' ? 'shifted right by 2' : 'itself'}.`,
      );
    } else if (hpia === 0 && this.port.isSet(bits.DUALHPIA)) {
      const register = write ? 'HPIAW' : 'HPIAR';
      this.report(
        'unmapped',
        `${cycle} reached nothing at ${hex(address)}. With DUALHPIA set it uses ${register}, which holds 0.`,
        `Aim HPIA at ${register} with HPIARWSEL, and write the address there too.`,
      );
    } else {
      this.report(
        'unmapped',
        `${cycle} reached nothing, with HPIA at ${hex(hpia)}. ${this.reach.whyNot(address)}`,
        'Use an address in the memory map. If your board has RAM there, add it with the `memory` setting.',
      );
    }
    return false;
  }

  /** The end of the cause, and the fix. */
  private whyStale({ address, value }: Word): [string, string] | undefined {
    const posted = this.port.dma.writeFifo.findLast((word) => word.address === address);
    if (posted && posted.value !== value) {
      return [
        `but a write of ${hex(posted.value)} to it is still posted in the write FIFO.`,
        'With DUALHPIA set, rewrite HPIAW to flush the writes before reading what they change.',
      ];
    }
    const current = this.reach.read(address);
    if (current === value || this.freshlyAddressed) return undefined;
    return [
      `which was prefetched earlier. Memory now holds ${hex(current)}.`,
      'Poll with fixed reads (`read hpid`), or rewrite HPIA to empty the read FIFO.',
    ];
  }

  /** On the bus, writing back shows in read-only bits, or in a change of mode that carries HINT along. */
  private isWrittenBack(value: number): boolean {
    const read = this.hpicReadWithHint;
    if (read === undefined) return false;
    if (this.copiesHint !== undefined) return this.copiesHint;
    const readOnly = read & (bits.HRDY | bits.HWOBSTAT);
    return readOnly ? (value & readOnly) !== 0 : ((value ^ this.port.hpic) & bits.MODE_BITS) !== 0;
  }

  private codeIn(range: ByteRange): CodeRange | undefined {
    return this.byDebugger ? undefined : this.code.find((code) => overlaps(code, range));
  }

  /** A word that code shares with data may be rewritten, as long as the code's bytes stay. */
  private touches(code: CodeRange, { address, value }: Word): boolean {
    const codeBytes = [0, 1, 2, 3].filter((i) => overlaps(code, { address: address + i, size: 1 }));
    const changed = value ^ this.reach.read(address);
    const { endian } = this.reach.memory;
    return codeBytes.length === 4 || codeBytes.some((i) => (changed >>> laneShift(endian, i, 1)) & 0xff);
  }

  private report(code: FindingCode, cause: string, fix: string): void {
    this.onFinding({ code, cause, fix });
  }
}

/** In the flow language's words, such as `write hpia.second`. */
function describe({ access, write, half }: Strobe): string {
  return `\`${write ? 'write' : 'read'} ${access}${half ? `.${half}` : ''}\``;
}
