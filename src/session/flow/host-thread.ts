import path from 'node:path';
import type { Flow } from '../../flow/flow';
import { Interpreter } from '../../flow/interpreter';
import { FlowError } from '../../flow/problem';
import type { Statement } from '../../flow/syntax';
import type { SourceLine } from '../../hpi/errors';
import type { Session } from '../session';
import { machineOf } from './machine';

/** The flow, as a thread. */
export class HostThread {
  private interpreter?: Interpreter;
  private readonly ending = new AbortController();

  constructor(
    private readonly session: Session,
    private readonly flow: Flow,
  ) {
    session.events.on('closed', () => this.end());
  }

  get statement(): Statement | undefined {
    return this.interpreter?.frame.statement;
  }

  get line(): SourceLine | undefined {
    const { statement } = this;
    return statement && { file: path.resolve(statement.file), line: statement.line };
  }

  /** Resolves to why the flow failed, if it did. */
  async run(): Promise<FlowError | undefined> {
    const { session, flow, ending } = this;
    this.interpreter = new Interpreter(flow, machineOf(session, session.beginFlow(), ending.signal));
    try {
      await this.interpreter.run();
      return undefined;
    } catch (error) {
      if (error instanceof FlowError) return error;
      if (ending.signal.aborted) return undefined;
      throw error;
    }
  }

  end(): void {
    this.ending.abort();
  }
}
