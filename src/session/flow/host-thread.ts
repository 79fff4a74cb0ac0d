import path from 'node:path';
import type { Flow } from '../../flow/flow';
import { Interpreter } from '../../flow/interpreter';
import { FlowError } from '../../flow/problem';
import type { Statement } from '../../flow/syntax';
import type { HostDriver } from '../../host/host-driver';
import type { SourceLine } from '../../hpi/errors';
import type { Finding } from '../../hpi/findings';
import type { Session } from '../session';
import { machineOf } from './machine';
import { Stepper } from './stepper';

/** The session's flow, as a thread. It has the port and the clock from its creation to its end. */
export class HostThread {
  readonly interpreter: Interpreter;
  readonly driver: HostDriver;
  /** Missing in a run without debugging, which nothing stops. */
  readonly stepper?: Stepper;
  finished = false;

  private readonly ending = new AbortController();
  private readonly absolutePaths = new Map<string, string>();

  constructor(session: Session, flow: Flow) {
    const { signal } = this.ending;
    const stepper = (this.stepper = session.settings.raw.noDebug
      ? undefined
      : new Stepper(session, this, signal));
    this.driver = session.beginFlow(stepper && (() => stepper.bus));
    this.interpreter = new Interpreter(flow, machineOf(session, this.driver, signal));
    this.interpreter.beforeStatement = stepper && ((statement) => stepper.beforeStatement(statement));
    session.events.on('closed', () => this.end());
  }

  /** The statement under way, or about to begin. */
  get statement(): Statement | undefined {
    return this.finished || this.stepper?.lent ? undefined : this.interpreter.frame.statement;
  }

  /** The same, with an absolute path. */
  get line(): SourceLine | undefined {
    const { statement } = this;
    if (!statement) return undefined;
    const { file, line } = statement;
    if (!this.absolutePaths.has(file)) this.absolutePaths.set(file, path.resolve(file));
    return { file: this.absolutePaths.get(file)!, line };
  }

  /** No line is at fault for a cycle that the user sent from a view. */
  statementAtFault({ code }: Finding): Statement | undefined {
    const isTheFlows = code === 'dsp-fault' || (this.stepper?.bus.transferring ?? true);
    return isTheFlows ? this.statement : undefined;
  }

  /** Resolves to why the flow failed, if it did. It then stays where it was, until `end`. */
  async run(): Promise<FlowError | undefined> {
    try {
      await this.interpreter.run();
      return undefined;
    } catch (error) {
      if (this.ending.signal.aborted) return undefined;
      if (error instanceof FlowError) return error;
      throw error;
    }
  }

  /** Makes the flow give up at its next statement, or in the middle of a wait. */
  interrupt(): void {
    this.ending.abort();
  }

  end(): void {
    this.interrupt();
    this.finished = true;
  }
}
