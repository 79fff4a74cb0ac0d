import { LONG_LONG } from '../symbols/base-types';
import type { Layer } from '../symbols/expression/scope';

/** The variables of one block, in front of those of the blocks around it. */
export class Environment<Value> {
  readonly values = new Map<string, Value>();

  constructor(readonly outer?: Environment<Value>) {}

  /** The innermost block's variables that hold the name. */
  holderOf(name: string): Map<string, Value> | undefined {
    return this.values.has(name) ? this.values : this.outer?.holderOf(name);
  }

  get(name: string): Value | undefined {
    return this.holderOf(name)?.get(name);
  }

  /** Innermost first, each once. */
  names(): string[] {
    return [...new Set([...this.values.keys(), ...(this.outer?.names() ?? [])])];
  }
}

/** Flow variables as operands. Each use asks `current` again, since each call and each round has its own. */
export function variablesLayer(current: () => Environment<bigint>): Layer {
  return {
    find: (name) =>
      current().holderOf(name) && {
        type: LONG_LONG,
        get: () => current().get(name)!,
        set: (value) =>
          void current()
            .holderOf(name)!
            .set(name, value as bigint),
      },
    names: () =>
      current()
        .names()
        .map((name) => ({ name, kind: 'variable' })),
  };
}
