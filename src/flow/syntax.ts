import type { Access, Half, Handshake, Width } from '../hpi/bus';
import type { SourceLine } from '../hpi/errors';
import type { Endian } from '../hpi/memory';
import type { ExtraMemory } from '../hpi/memory-map';
import type { CpuSideRegister } from '../hpi/registers';
import type { ImageOptions } from '../image/image';
import type { Expression, NodeOf, Span } from '../symbols/expression/syntax';
import type { PortField } from './vocabulary';

// Every span is a pair of columns in one line.

export interface Name extends Span {
  text: string;
}

/** A quoted path, resolved against the folder of the file that holds it. */
export interface FilePath extends Span {
  path: string;
}

export interface HostRegister extends Span {
  access: Access;
  half?: Half;
}

export interface Duration {
  amount: Expression;
  unitNs: number;
}

export interface Block {
  statements: Statement[];
  /** The line of its closing brace. */
  endLine: number;
}

export interface FlowFile {
  path: string;
  statements: Statement[];
}

export interface LoadOptions extends Pick<ImageOptions, 'format' | 'order'> {
  at?: Expression;
  entry?: Expression;
  symbols?: FilePath;
}

export type Setting =
  | { name: 'device'; value: string }
  | { name: 'width'; value: Width }
  | { name: 'endian'; value: Endian }
  | { name: 'memory'; value: ExtraMemory | FilePath };

export type StatementBody =
  | { kind: 'setting'; setting: Setting }
  | { kind: 'let'; name: Name; value: Expression }
  | { kind: 'expression'; expression: Expression }
  | { kind: 'write'; register: HostRegister; values: Expression[] }
  | { kind: 'cpu-write'; register: CpuSideRegister; value: Expression }
  | { kind: 'handshake'; handshake: Handshake }
  | { kind: 'delay'; duration: Duration }
  | { kind: 'wait'; condition: Expression | 'hint'; timeout?: Duration }
  | { kind: 'expect'; condition: Expression; message: Expression[] }
  | { kind: 'print'; values: Expression[] }
  /** With no `source`, it loads the session's program. */
  | { kind: 'load'; source?: FilePath; options: LoadOptions }
  | { kind: 'reset' | 'start' | 'ack' | 'dspint' | 'suspend' | 'resume' }
  | { kind: 'break' | 'continue' }
  /** An `else if` is an `otherwise` that holds just that `if`. */
  | { kind: 'if'; condition: Expression; body: Block; otherwise?: Block }
  | { kind: 'while'; condition: Expression; body: Block }
  | { kind: 'repeat'; count: Expression; body: Block }
  | { kind: 'proc'; name: Name; parameters: Name[]; body: Block }
  | { kind: 'return'; value?: Expression }
  /** `included` is missing where the file could not be read. */
  | { kind: 'include'; source: FilePath; included?: FlowFile };

/** `text` is the whole line. */
export type Statement = SourceLine & Span & { text: string } & StatementBody;

export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };
export type Proc = StatementOf<'proc'>;

/** The operands that flows add to C. */
export type FlowOperand = NodeOf<'extension'> &
  (
    | { form: 'read'; register: HostRegister }
    | { form: 'cpu-read'; register: CpuSideRegister }
    /** The CPU makes the accesses of the one operand. */
    | { form: 'cpu' }
    | { form: 'port'; field: PortField }
    /** Stands where an expression could not be parsed. */
    | { form: 'invalid' }
  );

export function flowOperand(node: Expression): FlowOperand | undefined {
  return node.kind === 'extension' ? (node as FlowOperand) : undefined;
}

/** The name of the procedure or built-in function that a node calls. */
export function calleeOf(node: Expression): NodeOf<'name'> | undefined {
  return node.kind === 'call' && node.callee.kind === 'name' ? node.callee : undefined;
}

export function blocksOf(statement: StatementBody): Block[] {
  if (statement.kind === 'if' && statement.otherwise) return [statement.body, statement.otherwise];
  return 'body' in statement ? [statement.body] : [];
}

/** Settings and procedures are declarations: a run passes over them. */
export function isExecutable({ kind }: Statement): boolean {
  return kind !== 'setting' && kind !== 'proc';
}

/** Visits the statements of one file in source order, those inside blocks too. */
export function forEachStatement(statements: readonly Statement[], visit: (one: Statement) => void): void {
  for (const statement of statements) {
    visit(statement);
    for (const block of blocksOf(statement)) forEachStatement(block.statements, visit);
  }
}
