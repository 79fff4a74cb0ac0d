import { setImmediate } from 'node:timers/promises';
import { HeldError } from '../host/host-port';
import { InputError, UserError } from '../hpi/errors';
import { MAX_NESTING } from '../hpi/limits';
import { LONG_LONG } from '../symbols/base-types';
import { then, type Eventually } from '../symbols/eventually';
import { compile, compileScalar, perform } from '../symbols/expression/compile';
import { isTrue } from '../symbols/expression/conversions';
import type { Layer, Scope } from '../symbols/expression/scope';
import type { Expression, NodeOf } from '../symbols/expression/syntax';
import type { Scalar } from '../symbols/values/scalars';
import { compileAction, compileInteger } from './actions';
import { procCalledBy } from './calls';
import { Environment, variablesLayer } from './environment';
import { heldFinding } from './finding-log';
import type { Flow } from './flow';
import { HpicCopies } from './hpic-copies';
import { hostMemory, type Machine } from './machine';
import { flowScope, machineLayer } from './operands';
import { FlowError } from './problem';
import { calleeOf, isExecutable, type Block, type Statement } from './syntax';

export type Variables = Environment<bigint>;

/** The flow's first file, an included file or a call of a procedure. */
export interface Frame {
  /** A procedure's name. */
  proc?: string;
  /** Missing until its first statement begins. */
  statement?: Statement;
  /** Those of the innermost block that is under way. */
  variables: Variables;
}

/** How a statement ended, if not by running to its end. */
type Jump = { kind: 'break' | 'continue' | 'return'; value?: bigint };
type Step = () => Eventually<Jump | void>;

const MILLISECONDS_BETWEEN_YIELDS = 5;

/** Runs a flow that has passed its checks. */
export class Interpreter {
  /** Outermost first. */
  readonly frames: Frame[];
  /** Called before each statement, and before each further round of a loop. The flow waits for it. */
  beforeStatement?: (statement: Statement) => Eventually<void>;
  /** The value of the last statement, if that was an expression. A console shows it. */
  result?: Scalar;

  /** Statements in loops and procedures, compiled. The rest run once, and are not worth the memory. */
  private readonly steps = new Map<Statement, Step>();
  private scope!: Scope;
  private namesKnown?: { programs: unknown; globals: number };
  private copies?: HpicCopies;
  private openLoops = 0;
  private nextYield = 0;

  /** `variables` is for a debugger, which runs statements among the variables of another interpreter's frame. */
  constructor(
    private readonly flow: Flow,
    private readonly machine: Machine,
    readonly globals: Variables = new Environment(),
    variables = globals,
  ) {
    this.frames = [{ variables }];
  }

  get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  /** Throws a FlowError, or the reason of the machine's signal. After that, `frames` shows where it was. */
  async run(statements: readonly Statement[] = this.flow.main.statements): Promise<void> {
    try {
      await this.runAll(statements);
      this.machine.signal.throwIfAborted();
    } catch (error) {
      throw error instanceof UserError ? this.placed(error) : error;
    }
  }

  /** The statements under way, innermost first. */
  get stack(): Statement[] {
    return this.frames.flatMap(({ statement }) => statement ?? []).reverse();
  }

  /** What the names in an expression mean, among the current frame's variables. */
  currentScope(): Scope {
    const { programs } = this.machine;
    const globals = this.globals.values.size;
    if (this.namesKnown?.programs !== programs.named || this.namesKnown.globals !== globals) {
      this.namesKnown = { programs: programs.named, globals };
      this.steps.clear();
      const own = this.ownLayer();
      this.scope = flowScope(programs.scope(hostMemory(this.machine)), own, machineLayer(this.machine, own));
    }
    return this.scope;
  }

  private placed(error: UserError): FlowError {
    const [at, ...callers] = this.stack;
    if (error instanceof FlowError) return new FlowError(error.code, error.message, at, callers);
    if (error instanceof HeldError) {
      const { cause, fix } = heldFinding(error.hold, this.machine.emulator?.portState());
      return new FlowError('hrdy-timeout', `${cause} ${fix}`, at, callers);
    }
    return new FlowError(error instanceof InputError ? 'bad-value' : 'target', error.message, at, callers);
  }

  private ownLayer(): Layer {
    return {
      ...variablesLayer(() => this.frame.variables),
      compileOwn: (node) => {
        if (node.kind !== 'call') return undefined;
        const call = this.compileCall(node);
        const required = (value: bigint | undefined) => {
          if (value !== undefined) return value;
          throw new InputError(`"${calleeOf(node)!.name}" returned no value.`);
        };
        return { type: LONG_LONG, hasEffects: true, get: () => call().then(required) };
      },
    };
  }

  private async runAll(statements: readonly Statement[]): Promise<Jump | void> {
    for (const statement of statements) {
      if (!isExecutable(statement)) continue;
      await this.arriveAt(statement);
      const jump = await this.stepOf(statement)();
      if (jump) return jump;
    }
  }

  /** Awaiting a promise lets no signal or request in, so an endless loop has to give way now and then. */
  private arriveAt(statement: Statement): Eventually<void> {
    this.machine.signal.throwIfAborted();
    this.frame.statement = statement;
    this.result = undefined;
    if (performance.now() < this.nextYield) return this.beforeStatement?.(statement);
    return setImmediate().then(() => {
      this.nextYield = performance.now() + MILLISECONDS_BETWEEN_YIELDS;
      return this.arriveAt(statement);
    });
  }

  private stepOf(statement: Statement): Step {
    const scope = this.currentScope();
    const step = this.steps.get(statement) ?? this.compile(statement, scope);
    if (this.openLoops > 0 || this.frame.proc) this.steps.set(statement, step);
    return step;
  }

  private compile(statement: Statement, scope: Scope): Step {
    const integer = (node: Expression) => compileInteger(node, scope, LONG_LONG);
    const truth = (node: Expression) => {
      const { get } = compileScalar(node, scope);
      return () => then(get(), isTrue);
    };
    switch (statement.kind) {
      case 'setting':
      case 'proc':
        return () => {};
      case 'let': {
        const value = integer(statement.value);
        return () =>
          then(value(), (value) => void this.frame.variables.values.set(statement.name.text, value));
      }
      case 'expression': {
        const { expression } = statement;
        const work = expression.kind === 'call' ? this.compileCall(expression) : effectsOf(expression, scope);
        return () => then(work(), (value) => void (this.result = isScalarValue(value) ? value : undefined));
      }
      case 'if': {
        const holds = truth(statement.condition);
        return () => then(holds(), (yes) => this.runBlock(yes ? statement.body : statement.otherwise));
      }
      case 'while': {
        const holds = truth(statement.condition);
        return () => this.loop(statement, holds);
      }
      case 'repeat': {
        const count = integer(statement.count);
        return async () => {
          let left = await count();
          if (left < 0n) throw new InputError(`"repeat" needs a count of 0 or more, not ${left}.`);
          return this.loop(statement, () => left-- > 0n);
        };
      }
      case 'break':
      case 'continue':
        return () => ({ kind: statement.kind });
      case 'return': {
        const value = statement.value && integer(statement.value);
        return async () => ({ kind: 'return', value: await value?.() });
      }
      case 'include':
        return () => this.runFrame({ variables: this.globals }, statement.included!.statements);
      default: {
        const act = compileAction(
          statement,
          scope,
          this.machine,
          () => (this.copies ??= new HpicCopies(this.flow)),
        );
        return () => then(act(), () => {});
      }
    }
  }

  private async runBlock(block: Block | undefined): Promise<Jump | void> {
    if (!block) return;
    const { frame } = this;
    const outer = frame.variables;
    frame.variables = new Environment(outer);
    const jump = await this.runAll(block.statements);
    frame.variables = outer;
    return jump;
  }

  private async loop(statement: Statement & { body: Block }, goesOn: () => Eventually<boolean>) {
    let jump: Jump | void = undefined;
    this.openLoops++;
    while (await goesOn()) {
      jump = await this.runBlock(statement.body);
      if (jump && jump.kind !== 'continue') break;
      await this.arriveAt(statement);
    }
    this.openLoops--;
    return jump?.kind === 'return' ? jump : undefined;
  }

  private compileCall(call: NodeOf<'call'>): () => Promise<bigint | undefined> {
    const { name, parameters, body } = procCalledBy(call, this.flow);
    const args = call.args.map((arg) => compileInteger(arg, this.scope, LONG_LONG));
    return async () => {
      const variables = new Environment(this.globals);
      for (const [i, arg] of args.entries()) variables.values.set(parameters[i].text, await arg());
      return (await this.runFrame({ proc: name.text, variables }, body.statements))?.value;
    };
  }

  private async runFrame(frame: Frame, statements: readonly Statement[]): Promise<Jump | undefined> {
    if (this.frames.length > MAX_NESTING) {
      const advice = frame.proc ? ` Does the recursion of "${frame.proc}" ever end?` : '';
      throw new FlowError(
        'limit',
        `The nesting of calls is deeper than the limit of ${MAX_NESTING}.${advice}`,
      );
    }
    this.frames.push(frame);
    const jump = await this.runAll(statements);
    this.frames.pop();
    return jump ?? undefined;
  }
}

function isScalarValue(value: unknown): value is Scalar {
  return typeof value === 'bigint' || typeof value === 'number';
}

function effectsOf(node: Expression, scope: Scope): () => Eventually<unknown> {
  const operand = compile(node, scope);
  return () => perform(operand);
}
