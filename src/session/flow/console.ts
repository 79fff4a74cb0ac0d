import path from 'node:path';
import { Environment } from '../../flow/environment';
import { readFlow, readFlowText, type Flow } from '../../flow/flow';
import { Interpreter, type Variables } from '../../flow/interpreter';
import { FlowError } from '../../flow/problem';
import { forEachNode } from '../../flow/resolve';
import { calleeOf, flowOperand, type Proc, type Statement } from '../../flow/syntax';
import { describeValue } from '../../flow/text';
import { isWordOf, KEYWORDS } from '../../flow/vocabulary';
import { InputError, TargetError } from '../../hpi/errors';
import { TokenStream } from '../../symbols/expression/lexer';
import type { Scope } from '../../symbols/expression/scope';
import type { Session } from '../session';
import { optional, text } from '../setting-values';
import { machineOf } from './machine';

/** Flow statements that the user types, with or without a flow. Their cycles go to the DSP's own port. */
export class FlowConsole {
  /** The flow's, or else those that were declared here. */
  readonly globals: Variables;
  private readonly procs: Map<string, Proc>;
  /** What is typed counts as a file beside the flow, which gives its paths their folder. */
  private readonly file: string;
  private running?: { interruption: AbortController; done: Promise<unknown> };

  constructor(private readonly session: Session) {
    const { flow, raw } = session.settings;
    this.globals = session.host?.interpreter.globals ?? new Environment();
    this.procs = new Map(flow?.procs);
    this.file = path.join(
      flow ? path.dirname(flow.main.path) : (optional(raw, 'cwd', text) ?? '.'),
      '<console>',
    );
    session.events.on('closed', () => void this.interrupt());
  }

  /** Undefined for a plain expression, which the debugger works out without disturbing the port. */
  run(typed: string, scope: Scope, variables: Variables, cancel: AbortSignal): Promise<string> | undefined {
    const flow = readFlow(this.file, (file) => (file === this.file ? typed : readFlowText(file)));
    if (!this.isForUs(typed, flow, scope)) return undefined;
    if (this.running) throw new TargetError('An earlier statement is still running. Pause to interrupt it.');
    const interruption = new AbortController();
    cancel.addEventListener('abort', () => interruption.abort());
    const result = this.execute(flow, variables, interruption.signal).finally(
      () => (this.running = undefined),
    );
    this.running = { interruption, done: result.catch(() => undefined) };
    return result;
  }

  /** Resolves once no statement is running. */
  async interrupt(): Promise<void> {
    this.running?.interruption.abort();
    await this.running?.done;
  }

  private isForUs(typed: string, { main }: Flow, scope: Scope): boolean {
    const tokens = new TokenStream(typed, '#');
    const { text: word } = tokens.next();
    const [first] = main.statements as (Statement | undefined)[];
    if (first?.kind !== 'expression') {
      // Looking at a variable named `start` or `reset` must not start or reset anything.
      const mayBeName = this.isVariable(word, scope) && (!first || tokens.peek().kind === 'end');
      return isWordOf(KEYWORDS, word) && !mayBeName;
    }
    let acts = main.statements.length > 1;
    forEachNode(first.expression, (node) => {
      acts ||= flowOperand(node)?.form === 'read' || this.procs.has(calleeOf(node)?.name ?? '');
    });
    return acts;
  }

  /** Start-up code often has a function or a label by such a name, which must not take the statement away. */
  private isVariable(name: string, scope: Scope): boolean {
    const kind = scope.find(name)?.type.kind;
    if (kind === 'unknown') return this.session.program.names.symbols.find(name)?.kind !== 'label';
    return kind !== undefined && kind !== 'function';
  }

  private async execute(flow: Flow, variables: Variables, signal: AbortSignal): Promise<string> {
    const { session } = this;
    const problem = flow.problems.list.at(0);
    if (problem) throw new InputError(problem.message, problem.file === this.file ? undefined : problem);
    if (flow.main.statements.some(({ kind }) => kind === 'setting')) {
      throw new InputError(
        'That setting holds for a whole session. Change it in the flow or in launch.json.',
      );
    }
    const host = session.host?.finished ? undefined : session.host;
    const stepper = host?.stepper;
    if (host && !stepper?.stop)
      throw new TargetError('The flow is using the port. Pause the Host thread first.');
    for (const [name, proc] of flow.procs) this.procs.set(name, proc);

    // The flow's driver knows its handshake and what it has loaded, but may be in the middle of a write.
    const borrows = stepper?.betweenStatements;
    const machine = machineOf(session, borrows ? host!.driver : session.driver, signal);
    const interpreter = new Interpreter({ ...flow, procs: this.procs }, machine, this.globals, variables);
    if (borrows) stepper.lent = signal;
    try {
      await interpreter.run();
      return interpreter.result === undefined ? '' : describeValue(interpreter.result);
    } catch (error) {
      if (signal.aborted) throw new TargetError('The statement was interrupted.');
      if (!(error instanceof FlowError)) throw error;
      throw new TargetError(error.message, error.at?.file === this.file ? undefined : error.at);
    } finally {
      if (borrows) stepper.lent = undefined;
      session.findings.tell();
      session.events.emit('accessChanged');
      session.events.emit('portChanged');
    }
  }
}
