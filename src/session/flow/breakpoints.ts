import { isDeepStrictEqual } from 'node:util';
import { fileIdentity, type Flow } from '../../flow/flow';
import { forEachStatement, isExecutable, type Statement } from '../../flow/syntax';
import { describeError, InputError } from '../../hpi/errors';
import { Trigger, type TriggerSpec } from '../breakpoint-trigger';

export interface FlowBreakpointSpec extends TriggerSpec {
  id: number;
  line: number;
}

export interface FlowBreakpoint {
  spec: FlowBreakpointSpec;
  trigger: Trigger;
}

export type Placement = { id: number } & ({ line: number } | { problem: string });

/** The breakpoints in a flow's files, by the statement that each stops before. */
export class FlowBreakpoints {
  private readonly byStatement = new Map<Statement, FlowBreakpoint[]>();

  constructor(private readonly flow: Flow) {}

  at(statement: Statement): FlowBreakpoint[] | undefined {
    return this.byStatement.get(statement);
  }

  /** Replaces a file's breakpoints. One on a line with nothing to run moves down to the next that has. */
  set(path: string, specs: readonly FlowBreakpointSpec[]): Placement[] {
    const identity = fileIdentity(path);
    const file = this.flow.files.find((candidate) => fileIdentity(candidate.path) === identity);
    if (!file)
      return specs.map(({ id }) => ({ id, problem: "This file is not a part of the session's flow." }));

    const statements: Statement[] = [];
    const earlier: FlowBreakpoint[] = [];
    forEachStatement(file.statements, (statement) => {
      if (isExecutable(statement)) statements.push(statement);
      earlier.push(...(this.byStatement.get(statement) ?? []));
      this.byStatement.delete(statement);
    });
    return specs.map((spec) => {
      const { id } = spec;
      const statement = statements.find(({ line }) => line >= spec.line);
      if (!statement) return { id, problem: 'There is no statement on this line, or after it.' };
      try {
        // One that stays keeps its count of hits.
        const kept = earlier.find((old) => isDeepStrictEqual(old.spec, spec));
        const others = this.byStatement.get(statement) ?? [];
        this.byStatement.set(statement, [...others, kept ?? { spec, trigger: new Trigger(spec) }]);
        return { id, line: statement.line };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { id, problem: describeError(error) };
      }
    });
  }
}
