import type { TargetMemory } from '../hpi/memory';
import { LONG_LONG } from '../symbols/base-types';
import { compile, compileScalar } from '../symbols/expression/compile';
import { excerpt } from '../symbols/expression/lexer';
import { toRvalue } from '../symbols/expression/operand';
import type { Layer, Scope } from '../symbols/expression/scope';
import { ExpressionError, type Expression, type NodeOf } from '../symbols/expression/syntax';
import { procCalledBy } from './calls';
import { Environment } from './environment';
import type { Flow } from './flow';
import { flowScope, typeOfOperand } from './operands';
import { closestTo, LineError, misspelling } from './problem';
import type { Programs } from './programs';
import { forEachNode, type Declaration } from './resolve';
import { calleeOf, flowOperand, type Statement } from './syntax';
import { compileText } from './text';
import { KEYWORDS, PORT_FIELDS, wordsOf } from './vocabulary';

function notRun(): never {
  throw new Error('A check compiles expressions, and runs none.');
}

const NO_MEMORY: TargetMemory = { endian: 'little', read: notRun, write: notRun, obstacleAt: notRun };

/** Compiles expressions as a run would, to find what is wrong with their names and types. */
export class ExpressionChecker {
  /** Those that the expression being checked can see. */
  variables = new Environment<Declaration>();
  readonly scope: Scope;

  /** `namesMissing`: the flow has a program whose names cannot be had, so any unknown name may be one of those. */
  constructor(
    private readonly flow: Flow,
    private readonly programs: Programs,
    private readonly namesMissing: boolean,
  ) {
    this.scope = flowScope(programs.scope(NO_MEMORY), this.ownLayer());
  }

  /** Throws an ExpressionError. */
  check(node: Expression, statement: Statement): void {
    if (!this.namesAreKnown(node, statement)) return;
    const isText =
      statement.kind === 'print' || (statement.kind === 'expect' && node !== statement.condition);
    try {
      if (isText) compileText([node], this.scope, this.programs.names);
      else if (statement.kind !== 'expression') compileScalar(node, this.scope);
      else if (!compile(node, this.scope).hasEffects) throw withoutEffect(node);
    } catch (error) {
      const needsProgram =
        error instanceof ExpressionError && /^Unknown type|^There is no/.test(error.message);
      if (!needsProgram || !this.namesMissing) throw error;
    }
  }

  private namesAreKnown(root: Expression, statement: Statement): boolean {
    let known = true;
    forEachNode(root, (node) => {
      if (node.kind === 'member' && node.object.kind === 'name' && this.isUnknown(node.object, 'port')) {
        const message = `The port has no "${excerpt(node.name)}". It has ${wordsOf(PORT_FIELDS).join(', ')}.`;
        const span = { start: node.end - node.name.length, end: node.end };
        const meant = closestTo(node.name, wordsOf(PORT_FIELDS));
        if (meant || !this.namesMissing) throw misspelling('name', message, span, meant);
      }
      if (node.kind !== 'name' || !this.isUnknown(node)) return;
      known = false;
      const isStatement = statement.kind === 'expression' && node === root;
      if (isStatement || !this.namesMissing) throw this.unknownName(node, statement, isStatement);
    });
    return known;
  }

  private isUnknown({ name, file }: NodeOf<'name'>, spelled = name): boolean {
    if (name !== spelled || file !== undefined || this.scope.find(name)) return false;
    try {
      // `sizeof(Config)` holds a type where a value could stand.
      const operand = { kind: 'name', name, start: 0, end: 0 } as const;
      compile({ kind: 'sizeof', operand, start: 0, end: 0 }, this.scope);
      return false;
    } catch {
      return true;
    }
  }

  private unknownName(node: NodeOf<'name'>, statement: Statement, isStatement: boolean): LineError {
    const { name, start, end } = node;
    const quoted = `"${excerpt(name)}"`;
    if (this.flow.procs.has(name)) {
      const fix = { title: 'Add "()"', start: end, end, text: '()' };
      return new LineError('name', `${quoted} is a procedure. Call it as ${excerpt(name)}(...).`, node, fix);
    }
    if (isStatement) {
      return misspelling('syntax', `${quoted} is not a statement.`, node, closestTo(name, wordsOf(KEYWORDS)));
    }
    if (name === 'hint') return misspelling('name', 'Only "wait" takes "hint".', node, 'port.hint');
    if (/^hpi[cad]$/.test(name)) return misspelling('name', `${quoted} is a register.`, node, `read ${name}`);
    const meant = closestTo(
      name,
      [...this.scope.names()].map((known) => known.name),
    );
    if (meant) return misspelling('name', `Unknown name ${quoted}.`, node, meant);

    const where =
      this.programs.named.length > 0 ? '' : ' If it is a C name, load its program or set "program".';
    const expression = statement.kind === 'expression' ? statement.expression : undefined;
    const isAssigned =
      expression?.kind === 'assignment' && !expression.operator && expression.target === node;
    if (!isAssigned) return new LineError('name', `Unknown name ${quoted}.${where}`, node);
    const fix = { title: 'Declare it with "let"', start, end: start, text: 'let ' };
    return new LineError(
      'name',
      `Unknown name ${quoted}. Declare a flow variable with "let".${where}`,
      node,
      fix,
    );
  }

  private ownLayer(): Layer {
    const variable = { type: LONG_LONG, get: notRun, set: notRun };
    return {
      find: (name) => this.variables.get(name) && variable,
      names: () => this.variables.names().map((name) => ({ name, kind: 'variable' })),
      compileOwn: (node, compile) => {
        if (node.kind === 'call') {
          const mayBeIncluded = this.flow.incomplete && !this.flow.procs.has(calleeOf(node)?.name ?? '');
          if (!mayBeIncluded) procCalledBy(node, this.flow);
          for (const arg of node.args) toRvalue(compile(arg), NO_MEMORY);
          return { type: LONG_LONG, hasEffects: true, get: notRun };
        }
        const own = flowOperand(node)!;
        if (own.form === 'cpu') return compile(own.operands[0]);
        return { type: typeOfOperand(own), hasEffects: own.form !== 'port', get: notRun };
      },
    };
  }
}

function withoutEffect(node: Expression): LineError {
  const { start } = node;
  const word = node.kind === 'binary' && /^[=!<>]=?$/.test(node.operator) ? 'expect' : 'print';
  const fix = { title: `Put "${word}" in front`, start, end: start, text: `${word} ` };
  return new LineError(
    'no-effect',
    `This changes nothing, and its value is not used. Is "${word}" missing?`,
    node,
    fix,
  );
}
