import type { SourceLine } from '../hpi/errors';
import type { Location } from './location';
import type { CType, EnumType } from './types';

/** A named object, or a function: that has a FunctionType and lies in memory at its entry. */
export interface Variable {
  /** As an expression spells it: `gain`, or `Filter::count` in C++. */
  name: string;
  /** Like `location`, this may be a getter that reads on first use and never throws. */
  readonly type: CType;
  readonly location: Location;
  /** The path of the source file that defines it, as the compiler recorded it. */
  file?: string;
  /** Visible in its own file only. */
  isStatic?: boolean;
  /** A doubt about the location, such as `may be stale`, shown after the value and after its parts. */
  caveat?: string;
}

export type TypeTag = 'struct' | 'union' | 'enum' | 'class';

/** What a program's debug information says about names outside functions. Nothing here throws. */
export interface DebugInfo {
  /**
   * A global, a file static or a function. With `file` (one of `files()`), that file's own comes first.
   * After that a global comes before any other file's static. Declarations without storage do not count.
   */
  findVariable(name: string, file?: string): Variable | undefined;

  /** The paths of the compilation units' source files, each once. */
  files(): readonly string[];

  /** The globals and statics that a file defines outside functions, in source order, without the functions. */
  variablesOf(file: string): readonly Variable[];

  /** With a tag, `struct name` and the like. Without, a typedef, or else any tagged type of that name. */
  findType(name: string, tag?: TypeTag, file?: string): CType | undefined;

  findEnumerator(name: string, file?: string): { type: EnumType; value: bigint } | undefined;

  /** For completion. It reads every unit. */
  enumeratorNames(): Iterable<string>;

  /** Where a variable, a function, an enumerator or a type is defined, by the path that the compiler recorded. */
  definitionOf(name: string): SourceLine | undefined;
}
