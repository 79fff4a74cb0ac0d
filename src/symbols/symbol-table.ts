import type { Image, ImageSymbol } from '../image/image';

/** The compilers' and assemblers' own labels, such as `$C$L1` and `.L5`, and TI's `$bss`. */
const GENERATED = /^[$.]|^(C\$|L\d+$|RL\d+$|DW\$)/;

/** Which of several symbols at one address names it best. */
function rank({ kind, global, cName }: ImageSymbol): number {
  return (kind === 'label' ? 0 : 4) + (cName.startsWith('_') ? 0 : 2) + (global ? 1 : 0);
}

/** An image's symbols by name and by address. Each index is built on first use. */
export class SymbolTable {
  private byName?: Record<'name' | 'cName', Map<string, ImageSymbol>>;
  private byAddress?: ImageSymbol[];

  constructor(private readonly image: Pick<Image, 'symbols' | 'sections'>) {}

  /**
   * By C's spelling, or else by the linker's, unless `asLinked` turns that round. It matters in COFF, where
   * `_stack` may be both a symbol and C's name for `__stack`. A global comes before a local.
   */
  find(name: string, asLinked = false): ImageSymbol | undefined {
    if (!this.byName) {
      this.byName = { name: new Map(), cName: new Map() };
      for (const global of [false, true]) {
        for (const symbol of this.image.symbols.filter((symbol) => symbol.global === global)) {
          this.byName.name.set(symbol.name, symbol);
          if (symbol.cName !== symbol.name) this.byName.cName.set(symbol.cName, symbol);
        }
      }
    }
    const [linked, fromC] = [this.byName.name.get(name), this.byName.cName.get(name)];
    const prefersLinked = asLinked || (linked?.global && !fromC?.global);
    return prefersLinked ? (linked ?? fromC) : (fromC ?? linked);
  }

  /** The symbols that a person or a linker named. */
  named(): ImageSymbol[] {
    return this.image.symbols.filter(({ name }) => !GENERATED.test(name));
  }

  /** The symbol that an address lies in. One with no size reaches to the next, or to the end of its section. */
  nearest(address: number): ImageSymbol | undefined {
    this.byAddress ??= this.named()
      .filter(({ kind }) => kind !== 'absolute')
      .sort((a, b) => a.address - b.address || rank(a) - rank(b));
    let low = 0;
    let high = this.byAddress.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.byAddress[middle].address > address) high = middle;
      else low = middle + 1;
    }
    const symbol = this.byAddress[low - 1] as ImageSymbol | undefined;
    return symbol && (symbol.address === address || address < this.endOf(symbol)) ? symbol : undefined;
  }

  private endOf({ address, size }: ImageSymbol): number {
    if (size > 0) return address + size;
    const section = this.image.sections.find(
      ({ allocated, runAddress, size }) => allocated && runAddress <= address && address < runAddress + size,
    );
    return section ? section.runAddress + section.size : address;
  }
}
