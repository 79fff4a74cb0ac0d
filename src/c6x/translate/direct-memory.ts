import { type CoreMemory, PAGE_BITS } from '../core/memory';
import { FETCH_PACKET_BYTES, fetchPacketOf } from '../instruction';

export const READABLE = 1;
export const WRITABLE = 2;

const PAGE_BYTES = 1 << PAGE_BITS;
export const LINES = PAGE_BYTES / FETCH_PACKET_BYTES;
export const PAGE_WORDS = PAGE_BYTES / 4;

interface Page {
  words: Int32Array;
  /** READABLE and WRITABLE, for each line of 32 bytes. */
  rights: Uint8Array;
  /** The rights that every line has, which are quicker to test. */
  common: number;
}

const CLOSED: Page = { words: new Int32Array(0), rights: new Uint8Array(LINES), common: 0 };

const lineOf = (address: number) => (address >>> 5) % LINES;
const wordOf = (address: number) => (address >>> 2) % PAGE_WORDS;

/**
 * The memory that translated code may load and store by itself. For any other address it hands over to the
 * interpreter, so registers, watchpoints and code that is written over need no care in translated code.
 */
export class DirectMemory {
  readonly pages = new Array<Page>(2 ** (32 - PAGE_BITS)).fill(CLOSED);
  private opened: number[] = [];
  private code: number[] = [];
  private readonly isBigEndian: boolean;

  constructor(private readonly memory: CoreMemory) {
    this.isBigEndian = memory.endian === 'big';
  }

  open(address: number): void {
    const number = address >>> PAGE_BITS;
    if (this.pages[number] !== CLOSED || !this.memory.isPlain(fetchPacketOf(address), FETCH_PACKET_BYTES))
      return;
    const start = number * PAGE_BYTES;
    const rights = new Uint8Array(LINES);
    if (this.memory.isPlain(start, PAGE_BYTES)) {
      rights.fill(READABLE | WRITABLE);
    } else {
      for (let line = 0; line < LINES; line++) {
        const isPlain = this.memory.isPlain(start + line * FETCH_PACKET_BYTES, FETCH_PACKET_BYTES);
        if (isPlain) rights[line] = READABLE | WRITABLE;
      }
    }
    for (const code of this.code) if (code >>> PAGE_BITS === number) rights[lineOf(code)] &= ~WRITABLE;
    const common = rights.reduce((all, line) => all & line);
    this.pages[number] = { words: new Int32Array(this.memory.page(start).buffer), rights, common };
    this.opened.push(number);
  }

  /** Keeps stores away from a fetch packet that has been decoded. */
  protect(address: number): void {
    this.code.push(address);
    const page = this.pages[address >>> PAGE_BITS];
    page.rights[lineOf(address)] &= ~WRITABLE;
    page.common &= ~WRITABLE;
  }

  closeAll(): void {
    for (const number of this.opened) this.pages[number] = CLOSED;
    this.opened = [];
    this.code = [];
  }

  allows(address: number, right: number): boolean {
    return (this.pages[address >>> PAGE_BITS].rights[lineOf(address)] & right) !== 0;
  }

  loadUnaligned(address: number): number {
    const shift = 8 * (address & 3);
    const first = this.word(address);
    if (shift === 0) return first;
    const second = this.word(address + 3);
    return this.isBigEndian ? (first << shift) | (second >>> -shift) : (first >>> shift) | (second << -shift);
  }

  storeUnaligned(address: number, value: number): void {
    const shift = 8 * (address & 3);
    const mask = this.isBigEndian ? -1 >>> shift : -1 << shift;
    const left = this.isBigEndian ? -shift : shift;
    const rotated = (value << left) | (value >>> -left);
    this.merge(address, rotated, mask);
    this.merge(address + 3, rotated, ~mask);
  }

  private word(address: number): number {
    return this.pages[address >>> PAGE_BITS].words[wordOf(address)];
  }

  private merge(address: number, value: number, mask: number): void {
    this.pages[address >>> PAGE_BITS].words[wordOf(address)] = (this.word(address) & ~mask) | (value & mask);
  }
}
