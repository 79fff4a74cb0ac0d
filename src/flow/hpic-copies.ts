import { HINT } from '../hpi/registers';
import { childrenOf, type Expression } from '../symbols/expression/syntax';
import type { Flow } from './flow';
import { expressionsOf, forEachNode, walkFlow } from './resolve';
import { calleeOf, flowOperand, forEachStatement } from './syntax';

/** Stands for `read hpic` among the names that a value is made from. No variable can be called this. */
const READ = 'read hpic';
const GIVES_TRUTH = new Set(['==', '!=', '<', '>', '<=', '>=', '&&', '||', '!']);

/**
 * Knows which values come from a read of HPIC. On the bus, `write hpic read hpic | HWOB` can be the very
 * cycles of a poll and a deliberate `write hpic HINT | HWOB`, so only the flow's text tells them apart.
 */
export class HpicCopies {
  /** Variables, parameters and procedures' results. Two of one name count as one. */
  private readonly copies = new Set([READ]);

  constructor(flow: Flow) {
    const fedBy = new Map<string, string[]>();
    const feed = (name: string | undefined, value: Expression | undefined) => {
      if (name === undefined || !value) return;
      for (const source of sourcesOf(value)) {
        if (!fedBy.has(source)) fedBy.set(source, []);
        fedBy.get(source)!.push(name);
      }
    };
    const visit = (node: Expression) => {
      if (node.kind === 'assignment' && node.target.kind === 'name') feed(node.target.name, node.value);
      if (node.kind !== 'call') return;
      const parameters = flow.procs.get(calleeOf(node)?.name ?? '')?.parameters ?? [];
      parameters.forEach(({ text }, i) => feed(text, node.args[i]));
    };
    walkFlow(flow, {
      statement(statement) {
        if (statement.kind === 'let') feed(statement.name.text, statement.value);
        for (const expression of expressionsOf(statement)) forEachNode(expression, visit);
      },
    });
    for (const { name, body } of flow.procs.values()) {
      forEachStatement(body.statements, (one) => one.kind === 'return' && feed(name.text, one.value));
    }
    for (const copy of this.copies) for (const name of fedBy.get(copy) ?? []) this.copies.add(name);
  }

  /** Whether HINT in these values would be a copy. Undefined where they are made from a read, but name HINT too. */
  carryHint(values: readonly Expression[]): boolean | undefined {
    if (!values.flatMap(sourcesOf).some((name) => this.copies.has(name))) return false;
    return values.some(namesHint) ? undefined : true;
  }
}

function sourcesOf(node: Expression): string[] {
  const own = flowOperand(node);
  if (own?.form === 'read') return own.register.access === 'hpic' ? [READ] : [];
  if (node.kind === 'name') return [node.name];
  if (node.kind === 'call') return sourcesOf(node.callee);
  if (node.kind === 'conditional') return [node.then, node.otherwise].flatMap(sourcesOf);
  if ((node.kind === 'binary' || node.kind === 'unary') && GIVES_TRUTH.has(node.operator)) return [];
  return childrenOf(node).flatMap(sourcesOf);
}

/** As in `x | HINT`, `x | 4` and `x & HINT`. */
function namesHint(node: Expression): boolean {
  if (node.kind === 'name') return node.name === 'HINT';
  if (node.kind === 'integer') return (node.value & BigInt(HINT)) !== 0n;
  if (node.kind !== 'binary') return false;
  const sides = [node.left, node.right];
  if (node.operator === '|' || node.operator === '+') return sides.some(namesHint);
  return (
    node.operator === '&' &&
    sides.some((side) => (side.kind === 'integer' ? side.value === BigInt(HINT) : namesHint(side)))
  );
}
