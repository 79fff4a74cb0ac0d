import { InputError } from '../hpi/errors';
import type { Endian, TargetMemory } from '../hpi/memory';
import type { Image, ImageOptions } from '../image/image';
import { readImage } from '../image/read';
import { readDebugInfo } from '../symbols/dwarf/read';
import { extendScope, type Scope } from '../symbols/expression/scope';
import { ProgramNames } from '../symbols/program-names';
import type { StatementOf } from './syntax';

export type Load = StatementOf<'load'>;

export interface ProgramSources {
  /** What a bare `load` loads. */
  program?: Image;
  /** Gives names, and is not loaded. */
  symbols?: Image;
  /** The DSP's byte order, where a setting or the flow gives it. */
  endian?: Endian;
  read?: typeof readImage;
}

const namesByImage = new WeakMap<Image, ProgramNames>();

function namesOf(image: Image): ProgramNames {
  const names = namesByImage.get(image) ?? new ProgramNames(image, readDebugInfo(image));
  namesByImage.set(image, names);
  return names;
}

/** The programs that a flow loads. The names of all are known throughout, and the last one loaded comes first. */
export class Programs {
  /** From the settings, else from the program, else from the first loaded file that has one. */
  readonly endian: Endian;
  /** The loads whose files cannot be read. */
  readonly faults = new Map<Load, InputError>();
  /** Those that have symbols. */
  named: readonly Image[];
  /** The one that a debugger starts with. */
  readonly first?: Image;

  private readonly images = new Map<string, Image>();

  constructor(
    loads: readonly Load[],
    private readonly sources: ProgramSources,
  ) {
    const given = sources.program ?? sources.symbols;
    let endian = sources.endian ?? given?.endian;
    for (const load of loads.filter(({ source }) => source)) {
      try {
        // An address that only the run can work out makes no difference to the names or the byte order.
        const image = this.read(load, { endian, address: load.options.at && 0 });
        endian ??= image.endian;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.faults.set(load, error);
      }
    }
    this.endian = endian ?? 'little';
    this.named = [...(given ? [given] : []), ...this.images.values()].filter(
      ({ symbols }) => symbols.length > 0,
    );
    this.first = given ?? this.named[0];
  }

  get program(): Image | undefined {
    return this.sources.program;
  }

  /** The names of the program that comes first. */
  get names(): ProgramNames {
    return this.named.length > 0 ? namesOf(this.named[0]) : new ProgramNames();
  }

  /** `address` and `entry` are the values of the statement's `at` and `entry`. */
  imageOf(load: Load, address?: number, entry?: number): Image {
    const image = load.source ? this.read(load, { endian: this.endian, address }) : this.sources.program;
    if (!image) throw new InputError(NO_PROGRAM);
    return entry === undefined ? image : { ...image, entry };
  }

  /** Puts an image's names in front. `named` is a new array after that. */
  prefer(image: Image): void {
    if (image.symbols.length === 0 || this.named[0]?.path === image.path) return;
    this.named = [image, ...this.named.filter(({ path }) => path !== image.path)];
  }

  scope(memory: TargetMemory): Scope {
    const scopes = this.named.map((image) => namesOf(image).scope(memory));
    return scopes.length > 0 ? scopes.reduceRight(inFrontOf) : this.names.scope(memory);
  }

  private read({ source, options }: Load, placement: Pick<ImageOptions, 'endian' | 'address'>): Image {
    const { read = readImage } = this.sources;
    const own = { format: options.format, order: options.order, symbols: options.symbols?.path };
    const key = JSON.stringify([source!.path, own, options.at !== undefined]);
    const known = this.images.get(key);
    if (known && !options.at && known.endian === (placement.endian ?? known.endian)) return known;
    const image = read(source!.path, { ...own, ...placement });
    this.images.set(key, image);
    return image;
  }
}

export const NO_PROGRAM =
  'A bare "load" loads the session\'s program, and there is none. Name a file, or set "program" (--program).';

function inFrontOf(behind: Scope, front: Scope): Scope {
  return {
    ...extendScope(behind, front),
    longBits: front.longBits,
    findInFile: (name, file) => front.findInFile(name, file) ?? behind.findInFile(name, file),
    findType: (name, tag) => front.findType(name, tag) ?? behind.findType(name, tag),
  };
}
