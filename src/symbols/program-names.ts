import type { TargetMemory } from '../hpi/memory';
import { hex } from '../hpi/numbers';
import type { Image, ImageSymbol } from '../image/image';
import { VOID, type LongBits } from './base-types';
import type { DebugInfo, Variable } from './debug-info';
import { constant, variableOperand } from './expression/operand';
import { BUILT_IN_NAMES, extendScope, type KnownName, type Layer, type Scope } from './expression/scope';
import { inMemory, OPTIMISED_OUT } from './location';
import { SymbolTable } from './symbol-table';
import type { CType } from './types';

export type SymbolSource = Pick<Image, 'symbols' | 'sections' | 'symbolFormat'>;

const NO_SYMBOLS: SymbolSource = { symbols: [], sections: [], symbolFormat: undefined };

/** Paths from any build machine, in one spelling. */
export function withSlashes(path: string): string {
  return `/${path.replaceAll('\\', '/')}`;
}

export function symbolVariable(symbol: ImageSymbol): Variable {
  const { cName: name, address, size, kind } = symbol;
  const type: CType =
    kind === 'function'
      ? { kind: 'function', returns: VOID, parameters: [], symbolOnly: true }
      : { kind: 'unknown', symbolOnly: true, size: size || undefined, reason: `"${name}" has no type.` };
  return { name, type, location: inMemory(address), isStatic: !symbol.global };
}

/** A program's names in one place: its debug information first, then its symbol table. */
export class ProgramNames {
  readonly longBits: LongBits;
  readonly symbols: SymbolTable;

  /** With no arguments, there is no program, and a scope still has numbers, memory and the bit masks. */
  constructor(
    image: SymbolSource = NO_SYMBOLS,
    readonly debugInfo?: DebugInfo,
  ) {
    this.longBits = image.symbolFormat === 'coff' ? 40 : 32;
    this.symbols = new SymbolTable(image);
  }

  /** `file` is the one whose statics come first. */
  findVariable(name: string, file?: string): Variable | undefined {
    const symbol = this.symbols.find(name);
    const described = this.debugInfo?.findVariable(name, file);
    // One file's static must not hide a global of another file that was built without debug information.
    const isForeign = described?.isStatic && described.file !== file;
    // The debug information cannot tell a variable at address 0 from one that the linker dropped.
    const isMisplaced = described?.location === OPTIMISED_OUT && !described.isStatic;
    if (described && !((isForeign || isMisplaced) && symbol?.global)) return described;
    return symbol && this.variableAt(symbol);
  }

  /** `file` is a source file's path, or any number of its last parts. */
  findInFile(name: string, file: string): Variable | undefined {
    const ending = withSlashes(file);
    const paths = this.debugInfo?.files().filter((path) => withSlashes(path).endsWith(ending)) ?? [];
    for (const path of paths.sort((a, b) => a.length - b.length)) {
      const variable = this.debugInfo?.findVariable(name, path);
      if (variable?.file === path) return variable;
    }
    return undefined;
  }

  /** `buffer` or `buffer+0x10`. Undefined for an address in no symbol. */
  describeAddress(address: number): string | undefined {
    const symbol = this.symbols.nearest(address);
    if (!symbol) return undefined;
    return symbol.address === address ? symbol.cName : `${symbol.cName}+${hex(address - symbol.address, 1)}`;
  }

  /** The program's names, and behind them the port's bit masks. `file` is the one whose statics come first. */
  scope(memory: TargetMemory, file?: string): Scope {
    const operandOf = (variable?: Variable) => variable && variableOperand(variable, memory);
    const enumerator = (name: string) => {
      const found = this.debugInfo?.findEnumerator(name, file);
      return found && constant(found.type, found.value);
    };
    const bare: Scope = {
      memory,
      longBits: this.longBits,
      find: () => undefined,
      names: () => [],
      findInFile: (name, file) => operandOf(this.findInFile(name, file)),
      findType: (name, tag) => this.debugInfo?.findType(name, tag, file),
    };
    const program: Layer = {
      find: (name, asLinked) => {
        const symbol = asLinked ? this.symbols.find(name, true) : undefined;
        return (
          operandOf(symbol ? this.variableAt(symbol) : this.findVariable(name, file)) ?? enumerator(name)
        );
      },
      names: () => this.names(),
    };
    return [...BUILT_IN_NAMES, program].reduce(extendScope, bare);
  }

  /** A symbol, with the type that the debug information has for it. */
  private variableAt(symbol: ImageSymbol): Variable {
    const described = this.debugInfo?.findVariable(symbol.cName);
    const location = described?.location;
    return location?.kind === 'memory' && location.address === symbol.address
      ? described!
      : symbolVariable(symbol);
  }

  /** The names of variables, functions and enumerators, some more than once. */
  *names(): Generator<KnownName> {
    for (const file of this.debugInfo?.files() ?? []) {
      for (const { name } of this.debugInfo?.variablesOf(file) ?? []) yield { name, kind: 'variable' };
    }
    for (const name of this.debugInfo?.enumeratorNames() ?? []) yield { name, kind: 'constant' };
    for (const { cName, kind } of this.symbols.named()) {
      yield { name: cName, kind: kind === 'function' ? 'function' : 'variable' };
    }
  }
}
