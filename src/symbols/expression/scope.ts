import type { TargetMemory } from '../../hpi/memory';
import { HPIC_FIELDS, PWREMU_FIELDS } from '../../hpi/registers';
import { BOOL, DOUBLE, INT, VOID, type LongBits } from '../base-types';
import type { TypeTag, Variable } from '../debug-info';
import { pointerTo, type CType } from '../types';
import { constant, variableOperand, type Operand } from './operand';
import type { ParserOptions } from './parser';
import type { Expression, NodeOf } from './syntax';

export interface KnownName {
  name: string;
  kind: 'variable' | 'function' | 'constant' | 'field' | 'keyword';
}

/** Names that lie over an outer scope and hide its own. */
export interface Layer {
  /** Asked once for each name, as an expression is compiled. `asLinked` puts the linker's spelling before C's. */
  find(name: string, asLinked?: boolean): Operand | undefined;
  /** For completion. */
  names(): Iterable<KnownName>;
  /** Compiles a call, or a node that a parser's `operand` hook made. */
  compileOwn?(
    node: NodeOf<'call' | 'extension'>,
    compile: (node: Expression) => Operand,
  ): Operand | undefined;
}

/** Everything that an expression can refer to. It is a plain object, so a spread of it is a scope too. */
export interface Scope extends Layer {
  memory: TargetMemory;
  longBits: LongBits;
  /** The memory gathers reads that are begun together, so both sides of an operator should be. */
  gathers?: boolean;
  /** Operand forms beyond C's, for text that is parsed in this scope. */
  syntax?: ParserOptions;
  /** A name written as `'main.c'::count`. */
  findInFile(name: string, file: string): Operand | undefined;
  findType(name: string, tag?: TypeTag): CType | undefined;
}

export function extendScope(outer: Scope, layer: Layer): Scope {
  return {
    ...outer,
    find: (name, asLinked) => layer.find(name, asLinked) ?? outer.find(name, asLinked),
    names: () => [...layer.names(), ...outer.names()],
    compileOwn: (node, compile) => layer.compileOwn?.(node, compile) ?? outer.compileOwn?.(node, compile),
  };
}

/** Such as a frame's locals. Of two with one name, the first wins. */
export function variablesLayer(variables: readonly Variable[], memory: TargetMemory): Layer {
  return {
    find(name) {
      const variable = variables.find((candidate) => candidate.name === name);
      return variable && variableOperand(variable, memory);
    },
    names: () => variables.map(({ name }) => ({ name, kind: 'variable' })),
  };
}

function constantsLayer(type: CType, values: ReadonlyMap<string, bigint | number>): Layer {
  return {
    find(name) {
      const value = values.get(name);
      return value === undefined ? undefined : constant(type, value);
    },
    names: () => [...values.keys()].map((name) => ({ name, kind: 'constant' })),
  };
}

/** `HINT`, `FREE` and the port's other bits. */
export const BIT_MASKS = constantsLayer(
  INT,
  new Map([...HPIC_FIELDS, ...PWREMU_FIELDS].map(({ name, mask }) => [name, BigInt(mask)])),
);

/** What an expression may use where the program has no such name. Values are shown with these words too. */
export const BUILT_IN_NAMES: readonly Layer[] = [
  BIT_MASKS,
  constantsLayer(BOOL, new Map(Object.entries({ false: 0n, true: 1n }))),
  constantsLayer(pointerTo(VOID), new Map([['NULL', 0n]])),
  constantsLayer(DOUBLE, new Map(Object.entries({ NaN, Infinity }))),
];
