import { compileScalar } from '../symbols/expression/compile';
import { isTrue } from '../symbols/expression/conversions';
import { excerpt } from '../symbols/expression/lexer';
import { toRvalue } from '../symbols/expression/operand';
import { extendScope, type Scope } from '../symbols/expression/scope';
import type { Expression } from '../symbols/expression/syntax';
import { then } from '../symbols/eventually';
import type { Scalar } from '../symbols/values/scalars';
import { describeValue } from './text';

const COMPARISONS = new Set(['==', '!=', '<', '>', '<=', '>=']);

/** A condition that can say which values made it false, without working anything out twice. */
export interface Condition {
  holds(): Promise<boolean>;
  /** About the last time that it was false: `x == 3 is false: the left side is 2, and the right side is 3`. */
  explain(): string;
}

/** `text` is the line that the node's spans point into. */
export function compileCondition(root: Expression, text: string, scope: Scope): Condition {
  const values = new Map<Expression, Scalar>();
  const terms: Expression[] = [];

  const recorded = (node: Expression): Expression => ({
    kind: 'extension',
    form: 'recorded',
    operands: [node],
    start: node.start,
    end: node.end,
  });
  const instrument = (node: Expression): Expression => {
    if (node.kind === 'binary' && (node.operator === '&&' || node.operator === '||')) {
      return { ...node, left: instrument(node.left), right: instrument(node.right) };
    }
    let term = node;
    if (node.kind === 'binary') term = { ...node, left: recorded(node.left), right: recorded(node.right) };
    if (node.kind === 'unary' && node.operator === '!') term = { ...node, operand: recorded(node.operand) };
    terms.push(term);
    return recorded(term);
  };
  const recording = extendScope(scope, {
    find: () => undefined,
    names: () => [],
    compileOwn(node, compile) {
      if (node.kind !== 'extension' || node.form !== 'recorded') return undefined;
      const [inner] = node.operands;
      const operand = toRvalue(compile(inner), scope.memory);
      const record = (value: Scalar) => (values.set(inner, value), value);
      return { ...operand, get: () => then(operand.get(), record) };
    },
  });
  const { get } = compileScalar(instrument(root), recording);

  const valueIn = (wrapper: Expression) =>
    describeValue(values.get(wrapper.kind === 'extension' ? wrapper.operands[0] : wrapper)!);
  const source = (node: Expression) => `\`${excerpt(text.slice(node.start, node.end))}\``;
  const explainTerm = (term: Expression) => {
    if (term.kind === 'binary') {
      const outcome = COMPARISONS.has(term.operator) ? 'false' : '0';
      return `${source(term)} is ${outcome}: the left side is ${valueIn(term.left)}, and the right side is ${valueIn(term.right)}.`;
    }
    if (term.kind !== 'unary' || term.operator !== '!') return `${source(term)} is 0.`;
    return `${source(term.operand)} is ${valueIn(term.operand)}, not 0.`;
  };

  return {
    async holds() {
      values.clear();
      return isTrue(await get());
    },
    explain: () =>
      terms
        .filter((term) => values.has(term) && !isTrue(values.get(term)!))
        .map(explainTerm)
        .join(' '),
  };
}
