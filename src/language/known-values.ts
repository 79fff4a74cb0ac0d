import path from 'node:path';
import { ExpressionChecker } from '../flow/check-expression';
import { Environment } from '../flow/environment';
import type { Programs } from '../flow/programs';
import type { Declaration } from '../flow/resolve';
import type { Statement } from '../flow/syntax';
import { InputError } from '../hpi/errors';
import { LONG_LONG } from '../symbols/base-types';
import { remember } from '../symbols/dwarf/lazy';
import { compile, compileScalar } from '../symbols/expression/compile';
import type { Operand } from '../symbols/expression/operand';
import { extendScope, type Scope } from '../symbols/expression/scope';
import type { Expression } from '../symbols/expression/syntax';
import type { Analysis } from './analysis';

function unknown(): never {
  throw new InputError('Only a run can tell.');
}

/** What a name of several programs means depends on which of them was loaded last. */
function isInSeveral(name: string, { named }: Programs): boolean {
  const holders = named.filter(({ symbols }) => symbols.some(({ cName }) => cName === name));
  return new Set(holders.map((image) => path.resolve(image.path))).size > 1;
}

/** The scope that the checks use, where these variables of the flow are in sight. It can read nothing. */
export function scopeWith({ flow, programs }: Analysis, variables: Iterable<Declaration>): Scope {
  const checker = new ExpressionChecker(flow, programs, false);
  checker.variables = new Environment();
  for (const variable of variables) checker.variables.values.set(variable.name.text, variable);
  const find: Scope['find'] = (name, asLinked) => {
    const operand = checker.scope.find(name, asLinked);
    const mayMove = operand && 'locate' in operand && isInSeveral(name, programs);
    return mayMove ? { type: operand.type, locate: unknown } : operand;
  };
  return { ...checker.scope, find };
}

/** What is known of expressions without a run: their types, and the values of those that are always the same. */
export class KnownValues {
  private readonly variables = new Map<Declaration, Promise<bigint | undefined>>();

  constructor(private readonly analysis: Analysis) {}

  operandOf(node: Expression, statement: Statement): Operand | undefined {
    try {
      return compile(node, this.scopeOf(statement));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  async integerOf(node: Expression, statement: Statement): Promise<bigint | undefined> {
    try {
      const { get, hasEffects } = compileScalar(node, this.scopeOf(statement));
      const value = hasEffects ? undefined : await get();
      return typeof value === 'bigint' ? value : undefined;
    } catch {
      // Whatever needs the DSP or the port throws, as does an expression with an error.
      return undefined;
    }
  }

  /** The value of a variable that one `let` gives a known value, and that nothing changes. */
  variable(declaration: Declaration): Promise<bigint | undefined> {
    const work = async () => {
      const { statement } = declaration;
      const mentions = this.analysis.names().of(declaration);
      if (statement.kind !== 'let' || mentions.filter(({ role }) => role !== 'uses').length > 1)
        return undefined;
      const value = await this.integerOf(statement.value, statement);
      return value === undefined ? undefined : BigInt.asIntN(64, value);
    };
    // Begun from a promise, a long chain of variables needs no deep stack.
    return remember(this.variables, declaration, () => Promise.resolve().then(work));
  }

  private scopeOf(statement: Statement): Scope {
    const used = new Map<string, Declaration>();
    for (const { name, role, declaration } of this.analysis.names().in(statement)) {
      if (declaration && declaration.kind !== 'procedure' && role !== 'declares') used.set(name, declaration);
    }
    const operandOf = (declaration?: Declaration) =>
      declaration && { type: LONG_LONG, get: async () => (await this.variable(declaration)) ?? unknown() };
    return extendScope(scopeWith(this.analysis, []), {
      find: (name) => operandOf(used.get(name)),
      names: () => [],
    });
  }
}
