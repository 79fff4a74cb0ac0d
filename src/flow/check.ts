import type { Width } from '../hpi/bus';
import type { Device } from '../hpi/device';
import { findDevice } from '../hpi/devices';
import { describeError, InputError } from '../hpi/errors';
import { readLinkerMemory } from '../image/linker-memory';
import { ExpressionError, type Span } from '../symbols/expression/syntax';
import { ExpressionChecker } from './check-expression';
import { defaultsOf } from './defaults';
import type { Flow } from './flow';
import { halfNeedsHpi16, needsEngine } from './machine';
import { LineError, Problems, type Problem } from './problem';
import { NO_PROGRAM, type Programs } from './programs';
import { expressionsOf, forEachNode, walkFlow, type Surroundings } from './resolve';
import { flowOperand, type HostRegister, type Proc, type Statement, type StatementOf } from './syntax';
import { PORT_FIELDS_ON_BOARD } from './vocabulary';

/** Where the flow would run. */
export interface CheckTarget {
  device: Device;
  width: Width;
  programs: Programs;
  onBoard: boolean;
  /** The settings are final, so a program that is not there now never will be. */
  aboutToRun: boolean;
}

/** Everything that is wrong with a flow, its syntax included, by file and line. */
export function checkFlow(flow: Flow, target: CheckTarget): Problem[] {
  const problems = new Problems(flow.problems.list);
  const checker = new Checker(flow, target);
  walkFlow(flow, {
    statement(statement, around) {
      if (problems.full) return;
      try {
        checker.check(statement, around);
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        problems.add(statement, error, 'type');
      }
    },
  });
  const order = new Map(flow.files.map(({ path }, i) => [path, i]));
  return problems.list.sort((a, b) => order.get(a.file)! - order.get(b.file)! || a.line - b.line);
}

class Checker {
  private readonly expressions: ExpressionChecker;
  /** By file and name. */
  private readonly settings = new Map<string, StatementOf<'setting'>>();

  constructor(
    private readonly flow: Flow,
    private readonly target: CheckTarget,
  ) {
    const { programs } = target;
    const lacksProgram = !programs.program && flow.loads.some(({ source }) => !source);
    const namesMissing = lacksProgram || programs.faults.size > 0 || flow.incomplete;
    this.expressions = new ExpressionChecker(flow, programs, namesMissing);
  }

  /** Throws an ExpressionError for the statement's first fault. */
  check(statement: Statement, around: Surroundings): void {
    checkPlace(statement, around);
    if (statement.kind === 'setting') this.checkSetting(statement);
    if (statement.kind === 'proc') this.checkProc(statement);
    if (statement.kind === 'load') this.checkLoad(statement);
    if (statement.kind === 'write') this.checkRegister(statement.register);
    if (statement.kind === 'cpu-write') this.requireEngine('cpu', statement);
    if (statement.kind === 'suspend' || statement.kind === 'resume')
      this.requireEngine(statement.kind, statement);
    if (statement.kind === 'handshake' && statement.handshake === 'poll' && !this.target.device.hrdyBit) {
      throw new LineError(
        'setting',
        `The ${this.target.device.name}'s HPIC has no HRDY bit to poll.`,
        statement,
      );
    }

    this.expressions.variables = around.variables;
    for (const expression of expressionsOf(statement)) {
      forEachNode(expression, (node) => {
        const own = flowOperand(node);
        if (own?.form === 'read') this.checkRegister(own.register);
        if (own?.form === 'cpu' || own?.form === 'cpu-read') this.requireEngine('cpu', own);
        if (own?.form === 'port' && !PORT_FIELDS_ON_BOARD.includes(own.field)) {
          this.requireEngine(`port.${own.field}`, own);
        }
      });
      this.expressions.check(expression, statement);
    }
  }

  private requireEngine(word: string, span: Span): void {
    if (this.target.onBoard) throw new LineError('needs-engine', needsEngine(`"${word}"`), span);
  }

  private checkRegister(register: HostRegister): void {
    if (!register.half || this.target.width === 16) return;
    throw new LineError('setting', halfNeedsHpi16(register.half), register);
  }

  private checkSetting(statement: StatementOf<'setting'>): void {
    const { name, value } = statement.setting;
    if (name === 'memory') return 'path' in value ? this.checkLinkerFile(value.path, value) : undefined;
    const key = `${statement.file}\n${name}`;
    const earlier = this.settings.get(key) ?? statement;
    this.settings.set(key, earlier);
    if (earlier.setting.value !== value) {
      const message = `The ${name} holds for the whole run, and line ${earlier.line} has already set it.`;
      throw new LineError('setting', message, statement);
    }
    if (name !== 'width') return;
    const defaults = defaultsOf(this.flow);
    const device = defaults.device === undefined ? undefined : findDevice(defaults.device);
    if (device && defaults.width === value && !device.widths.includes(value)) {
      throw new LineError('setting', `The ${device.name}'s HPI is ${device.widths[0]} bits wide.`, statement);
    }
  }

  private checkLinkerFile(path: string, span: Span): void {
    try {
      readLinkerMemory(path, this.target.device);
    } catch (error) {
      throw error instanceof InputError ? unreadable(error, span) : error;
    }
  }

  private checkProc(proc: Proc): void {
    const { name, parameters } = proc;
    const first = this.flow.procs.get(name.text)!;
    if (first !== proc) {
      throw new LineError('name', `"${name.text}" is already declared at ${first.file}:${first.line}.`, name);
    }
    const seen = new Set<string>();
    for (const parameter of parameters) {
      if (seen.has(parameter.text)) throw new LineError('name', 'Two parameters have this name.', parameter);
      seen.add(parameter.text);
    }
  }

  private checkLoad(load: StatementOf<'load'>): void {
    const { programs, aboutToRun } = this.target;
    const fault = programs.faults.get(load);
    if (fault) throw unreadable(fault, load.source!);
    if (!load.source && !programs.program && aboutToRun) throw new LineError('input', NO_PROGRAM, load);
  }
}

function unreadable(error: InputError, span: Span): LineError {
  return new LineError('input', describeError(error), span);
}

function checkPlace(statement: Statement, { topLevel, inLoop, inProc }: Surroundings): void {
  const { kind } = statement;
  const misplaced = (message: string) => new LineError('syntax', message, statement);
  if (kind === 'setting' && !topLevel) {
    throw misplaced(`"${statement.setting.name}" holds for the whole run, so it cannot stand in a block.`);
  }
  if (kind === 'proc' && !topLevel) throw misplaced('A procedure cannot be declared inside a block.');
  if (kind === 'include' && inProc) throw misplaced('"include" cannot stand in a procedure.');
  if (kind === 'return' && !inProc) throw misplaced('"return" can stand only in a procedure.');
  if ((kind === 'break' || kind === 'continue') && !inLoop)
    throw misplaced(`"${kind}" can stand only in a loop.`);
}
