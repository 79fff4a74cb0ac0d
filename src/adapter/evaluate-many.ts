import { InputError } from '../hpi/errors';
import type { Evaluation, FailedEvaluation } from '../hpi/evaluation';
import { text } from '../session/setting-values';
import type { Scope } from '../symbols/expression/scope';
import { isScalar, plain, sizeOf } from '../symbols/types';
import { arrayLayout } from '../symbols/values/array-layout';
import { childrenOf } from '../symbols/values/children';
import { canAssign, compileQuery, refuseEffects, runQuery } from '../symbols/values/evaluate';
import { formatSuffix } from '../symbols/values/format';
import { printValue } from '../symbols/values/printer';
import { numberOf } from '../symbols/values/scalar-text';
import { UnreadableError } from '../symbols/values/storage';
import { addressOfValue } from '../symbols/values/value';
import type { Adapter } from './adapter';
import { frameOf, scopeAt } from './frame-scope';
import { printContext, rowOf } from './value-rows';

const MAX_EXPRESSIONS = 10_000;
const MAX_ELEMENTS = 100;

function textList(value: unknown, what: string): string[] {
  if (Array.isArray(value) && value.length <= MAX_EXPRESSIONS) return value as string[];
  throw new InputError(`${what} must be a list of at most ${MAX_EXPRESSIONS} expressions.`);
}

function failure(error: unknown): FailedEvaluation {
  if (error instanceof InputError || error instanceof UnreadableError) return { error: error.message };
  throw error;
}

/** The request behind the Live watch view. */
export function addEvaluateMany(adapter: Adapter): void {
  async function evaluate(
    expression: string,
    scope: Scope,
    hex: boolean,
    unfold: boolean,
  ): Promise<Evaluation> {
    const query = compileQuery(text(expression, 'An expression'), scope);
    refuseEffects(query);
    const { format } = query;
    const named = await runQuery(query);
    const { value } = named;
    const [printed, children] = await Promise.all([
      printValue(value, printContext(adapter), { ...format, hex }),
      unfold ? childrenOf(named, scope.memory, 0, MAX_ELEMENTS) : undefined,
    ]);
    const row = rowOf(adapter, named, format, printed);
    const { scalar } = printed;
    const type = plain(value.type);
    const number = scalar !== undefined && isScalar(type) ? numberOf(scalar, type, format) : undefined;
    const hasChildren = row.children !== undefined;
    return {
      text: row.value,
      type: row.type!,
      number: Number.isFinite(number) ? number : undefined,
      address: addressOfValue(value),
      size: value.bits ? undefined : sizeOf(type),
      writable: canAssign(query, value),
      array: arrayLayout(value, scalar, format),
      memoryReference: row.memoryReference,
      hasChildren,
      children: children?.flatMap(({ name, expression }) =>
        hasChildren && expression ? { name, expression: expression + formatSuffix(format) } : [],
      ),
    };
  }

  adapter.handleCustom('hpi/evaluate', async (args) => {
    const expressions = textList(args.expressions, '"expressions"');
    const unfolded = new Set(textList(args.unfold ?? [], '"unfold"'));
    const scope = await scopeAt(adapter, frameOf(args));
    const results = expressions.map((one) =>
      evaluate(one, scope, args.hex === true, unfolded.has(one)).catch(failure),
    );
    return { results: await Promise.all(results) };
  });
}
