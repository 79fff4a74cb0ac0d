import { childrenOf, type Expression, type Span } from '../symbols/expression/syntax';
import { Environment } from './environment';
import type { Flow } from './flow';
import { blocksOf, calleeOf, type FlowFile, type Name, type Proc, type Statement } from './syntax';

/** Where a flow variable, a parameter or a procedure gets its name. */
export interface Declaration {
  kind: 'variable' | 'parameter' | 'procedure';
  name: Name;
  statement: Statement;
}

/** What lies around a statement. */
export interface Surroundings {
  variables: Environment<Declaration>;
  topLevel: boolean;
  inLoop: boolean;
  inProc: boolean;
}

export interface Visitor {
  /** Called before the statement declares anything. */
  statement?(statement: Statement, around: Surroundings): void;
  /** Called for each declaration of a name of the flow's own, and for each use. */
  name?(statement: Statement, span: Span, declaration: Declaration): void;
}

/** A statement's own expressions, without those of its blocks. */
export function expressionsOf(statement: Statement): Expression[] {
  const present = (...nodes: (Expression | 'hint' | undefined)[]) =>
    nodes.filter((node) => typeof node === 'object');
  switch (statement.kind) {
    case 'let':
    case 'return':
    case 'cpu-write':
      return present(statement.value);
    case 'expression':
      return [statement.expression];
    case 'write':
    case 'print':
      return statement.values;
    case 'delay':
      return [statement.duration.amount];
    case 'wait':
      return present(statement.condition, statement.timeout?.amount);
    case 'expect':
      return [statement.condition, ...statement.message];
    case 'load':
      return present(statement.options.at, statement.options.entry);
    case 'if':
    case 'while':
      return [statement.condition];
    case 'repeat':
      return [statement.count];
    default:
      return [];
  }
}

/** Visits the node and all that is inside it, but for the name that a call calls. */
export function forEachNode(node: Expression, visit: (node: Expression) => void): void {
  visit(node);
  const callee = calleeOf(node);
  for (const child of childrenOf(node)) if (child !== callee) forEachNode(child, visit);
}

/** Visits each statement once, in the order of a run, and the procedures last: they see every global. */
export function walkFlow(flow: Flow, visitor: Visitor): void {
  const globals = new Environment<Declaration>();
  const procs = new Map<Proc, Declaration>();
  const pending: Proc[] = [];
  const walked = new Set<FlowFile>();

  function declarationOf(proc: Proc): Declaration {
    if (!procs.has(proc)) procs.set(proc, { kind: 'procedure', name: proc.name, statement: proc });
    return procs.get(proc)!;
  }

  /** A second `let` of a name in one block is the same variable. */
  function declare(variables: Environment<Declaration>, declaration: Declaration): void {
    const { name, statement } = declaration;
    if (!variables.values.has(name.text)) variables.values.set(name.text, declaration);
    visitor.name?.(statement, name, variables.values.get(name.text)!);
  }

  function visitUse(statement: Statement, node: Expression, { variables }: Surroundings): void {
    const callee = calleeOf(node);
    const proc = callee && flow.procs.get(callee.name);
    if (proc) visitor.name!(statement, callee, declarationOf(proc));
    const variable = node.kind === 'name' && node.file === undefined && variables.get(node.name);
    if (variable) visitor.name!(statement, node, variable);
  }

  function walk(statements: readonly Statement[], around: Surroundings): void {
    for (const statement of statements) {
      visitor.statement?.(statement, around);
      for (const expression of visitor.name ? expressionsOf(statement) : []) {
        forEachNode(expression, (node) => visitUse(statement, node, around));
      }
      if (statement.kind === 'let') {
        declare(around.variables, { kind: 'variable', name: statement.name, statement });
      } else if (statement.kind === 'proc') {
        pending.push(statement);
      } else if (statement.kind === 'include') {
        if (statement.included && !around.inProc) walkFile(statement.included);
      } else {
        const inLoop = around.inLoop || statement.kind !== 'if';
        for (const block of blocksOf(statement)) {
          const variables = new Environment(around.variables);
          walk(block.statements, { ...around, variables, topLevel: false, inLoop });
        }
      }
    }
  }

  function walkFile(file: FlowFile): void {
    if (walked.has(file)) return;
    walked.add(file);
    walk(file.statements, { variables: globals, topLevel: true, inLoop: false, inProc: false });
  }

  walkFile(flow.main);
  for (const proc of pending) {
    visitor.name?.(proc, proc.name, declarationOf(proc));
    const variables = new Environment(globals);
    for (const name of proc.parameters) declare(variables, { kind: 'parameter', name, statement: proc });
    walk(proc.body.statements, { variables, topLevel: false, inLoop: false, inProc: true });
  }
}
