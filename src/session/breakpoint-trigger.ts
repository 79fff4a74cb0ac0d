import { describeError, InputError, UserError } from '../hpi/errors';
import { compileScalar } from '../symbols/expression/compile';
import type { Scope } from '../symbols/expression/scope';
import type { ProgramNames } from '../symbols/program-names';
import { compileQuery, refuseEffects, runQuery } from '../symbols/values/evaluate';
import { printValue } from '../symbols/values/printer';

export interface TriggerSpec {
  condition?: string;
  /** `5`, `>= 5` or `% 5`. It counts the arrivals at which the condition holds. */
  hitCondition?: string;
  /** Text with `{expressions}`, which is printed in place of stopping. */
  logMessage?: string;
}

export interface Outcome {
  stops: boolean;
  /** A line for the Debug Console. */
  output?: string;
}

const HIT_TESTS: Record<string, (hits: number, count: number) => boolean> = {
  '': (hits, count) => hits === count,
  '=': (hits, count) => hits === count,
  '==': (hits, count) => hits === count,
  '!=': (hits, count) => hits !== count,
  '>': (hits, count) => hits > count,
  '>=': (hits, count) => hits >= count,
  '<': (hits, count) => hits < count,
  '<=': (hits, count) => hits <= count,
  '%': (hits, count) => hits % count === 0,
};

/** What a breakpoint does when it is reached, in either thread. */
export class Trigger {
  private readonly condition?: string;
  private readonly isDue: (hits: number) => boolean;
  /** Text and expressions by turns, starting with text. */
  private readonly message?: string[];
  private hits = 0;

  /** Throws an InputError for a hit count or a log message that cannot be read. */
  constructor({ condition, hitCondition, logMessage }: TriggerSpec) {
    this.condition = condition?.trim() || undefined;
    this.isDue = hitCondition?.trim() ? parseHitCondition(hitCondition) : () => true;
    this.message = logMessage ? splitMessage(logMessage) : undefined;
  }

  /** `scope` is asked for only if there is something to evaluate. A condition that fails stops, and says why. */
  async reach(scope: () => Scope | Promise<Scope>, names: ProgramNames): Promise<Outcome> {
    try {
      if (this.condition && !(await isTrue(this.condition, await scope()))) return { stops: false };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return {
        stops: true,
        output: `The condition "${this.condition}" could not be tested. ${describeError(error)}`,
      };
    }
    if (!this.isDue(++this.hits)) return { stops: false };
    if (!this.message) return { stops: true };
    const parts = this.message.map((part, index) =>
      index % 2 === 0 ? Promise.resolve(part) : show(part, scope, names),
    );
    return { stops: false, output: (await Promise.all(parts)).join('') };
  }
}

function parseHitCondition(text: string): (hits: number) => boolean {
  const [, operator = '', digits] =
    /^([<>=!]=|[<>=%])?\s*(\d+|0x[\da-f]+)(?:\s*==\s*0)?$/i.exec(text.trim()) ?? [];
  const count = Number(digits);
  if (count > 0 || (count === 0 && operator.startsWith('>')))
    return (hits) => HIT_TESTS[operator](hits, count);
  throw new InputError(
    `"${text}" is not a hit count. Write 5 for the fifth time, >= 5 for each from then on, or % 5 for every fifth.`,
  );
}

/** A brace is doubled to stand for itself. */
function splitMessage(message: string): string[] {
  const parts = [''];
  for (const [piece, expression] of message.matchAll(/\{\{|\}\}|\{([^{}]*)\}|[^{}]+|[{}]/g)) {
    if (piece === '{') throw new InputError('The log message has a { with no }. Write {{ for a brace.');
    if (expression !== undefined) parts.push(expression, '');
    else parts[parts.length - 1] += piece === '{{' || piece === '}}' ? piece[0] : piece;
  }
  return parts;
}

async function isTrue(condition: string, scope: Scope): Promise<boolean> {
  const query = compileQuery(condition, scope);
  refuseEffects(query);
  return Boolean(await compileScalar(query.node, scope).get());
}

async function show(
  expression: string,
  scopeOf: () => Scope | Promise<Scope>,
  names: ProgramNames,
): Promise<string> {
  try {
    const scope = await scopeOf();
    const query = compileQuery(expression, scope);
    refuseEffects(query);
    return (await printValue((await runQuery(query)).value, { memory: scope.memory, names }, query.format))
      .text;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `<${describeError(error)}>`;
  }
}
