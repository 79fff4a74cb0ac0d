import { InputError } from '../../hpi/errors';
import type { TypeTag } from '../debug-info';

/** Offsets into the text that was given to the lexer. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** An expression that cannot be parsed, typed or worked out, with the part at fault. */
export class ExpressionError extends InputError {
  readonly span: Span;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.span = { start, end };
  }
}

export type ArithmeticOperator = '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '&' | '^' | '|';
export type ComparisonOperator = '<' | '>' | '<=' | '>=' | '==' | '!=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '&&' | '||' | ',';
export type UnaryOperator = '+' | '-' | '~' | '!' | '*' | '&';

/**
 * A node's span is its own text, so a name in parentheses has the span of the name alone.
 * The span of a node around it covers the parentheses.
 */
export type Expression = Span &
  (
    | { kind: 'integer'; value: bigint; decimal: boolean; unsigned: boolean; longs: number }
    | { kind: 'float'; value: number; single: boolean }
    | { kind: 'string'; bytes: Uint8Array }
    /** `file` comes from `'main.c'::count`. `asLinked` is set for a name in quotes. */
    | { kind: 'name'; name: string; file?: string; asLinked?: boolean }
    /** `mem8[a]`, `mem16[a]` or `mem32[a]`. */
    | { kind: 'memory'; size: 1 | 2 | 4; address: Expression }
    | { kind: 'member'; object: Expression; arrow: boolean; name: string }
    | { kind: 'index'; object: Expression; index: Expression }
    | { kind: 'call'; callee: Expression; args: readonly Expression[] }
    | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
    | { kind: 'increment'; operator: '+' | '-'; prefix: boolean; target: Expression }
    | { kind: 'sizeof'; operand: Expression }
    | { kind: 'sizeof-type'; type: TypeSyntax }
    | { kind: 'cast'; type: TypeSyntax; operand: Expression }
    | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
    | { kind: 'conditional'; condition: Expression; then: Expression; otherwise: Expression }
    /** `operator` is the `+` of `+=`. */
    | { kind: 'assignment'; operator?: ArithmeticOperator; target: Expression; value: Expression }
    /** An operand of a language built on this one, which may add fields of its own. */
    | { kind: 'extension'; form: string; operands: readonly Expression[] }
  );

export type NodeOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export type TypeSyntax =
  | (Span & { kind: 'keywords'; words: readonly string[] })
  | (Span & { kind: 'named'; name: string; tag?: TypeTag })
  | { kind: 'pointer'; target: TypeSyntax }
  | { kind: 'array'; element: TypeSyntax; length?: number }
  | { kind: 'function'; returns: TypeSyntax; parameters: readonly TypeSyntax[] };

/** The expressions directly inside a node, in source order. */
export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'memory':
      return [node.address];
    case 'member':
      return [node.object];
    case 'index':
      return [node.object, node.index];
    case 'call':
      return [node.callee, ...node.args];
    case 'unary':
    case 'sizeof':
    case 'cast':
      return [node.operand];
    case 'increment':
      return [node.target];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.condition, node.then, node.otherwise];
    case 'assignment':
      return [node.target, node.value];
    case 'extension':
      return node.operands;
    default:
      return [];
  }
}
