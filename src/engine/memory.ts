import { PAGE_BITS } from '../c6x/core/memory';
import type { Endian } from '../hpi/memory';
import type { MemoryMap } from '../hpi/memory-map';

const PAGE_WORDS = 1 << (PAGE_BITS - 2);

function indexInPage(address: number): number {
  return (address >>> 2) & (PAGE_WORDS - 1);
}

/**
 * The DSP's address space as words, held by numeric value (H-13). A page costs nothing until it is written.
 * Whether an address may be used is the caller's business.
 */
export class Memory {
  /** Hears of every write but those made through `page`. */
  onWrite?: (address: number, size: number) => void;
  private readonly pages = new Map<number, Uint32Array>();

  constructor(
    readonly map: MemoryMap,
    readonly endian: Endian,
  ) {}

  get allocatedBytes(): number {
    return this.pages.size * PAGE_WORDS * 4;
  }

  readWord(address: number): number {
    return this.pages.get(address >>> PAGE_BITS)?.[indexInPage(address)] ?? 0;
  }

  writeWord(address: number, value: number): void {
    this.page(address)[indexInPage(address)] = value;
    this.onWrite?.(address - (address % 4), 4);
  }

  readWords(address: number, into: Uint32Array): void {
    forEachPage(address, into, (at, part) => {
      const page = this.pages.get(at >>> PAGE_BITS);
      if (page) part.set(page.subarray(indexInPage(at), indexInPage(at) + part.length));
      else part.fill(0);
    });
  }

  writeWords(address: number, words: Uint32Array): void {
    forEachPage(address, words, (at, part) => this.page(at).set(part, indexInPage(at)));
    this.onWrite?.(address, words.byteLength);
  }

  /** The words of the page that holds an address. */
  page(address: number): Uint32Array {
    let page = this.pages.get(address >>> PAGE_BITS);
    if (!page) this.pages.set(address >>> PAGE_BITS, (page = new Uint32Array(PAGE_WORDS)));
    return page;
  }
}

function forEachPage(
  address: number,
  words: Uint32Array,
  visit: (at: number, part: Uint32Array) => void,
): void {
  for (let done = 0; done < words.length;) {
    const at = address + 4 * done;
    const part = words.subarray(done, done + PAGE_WORDS - indexInPage(at));
    visit(at, part);
    done += part.length;
  }
}
