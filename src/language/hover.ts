import path from 'node:path';
import { MarkupKind, type Position } from 'vscode-languageserver';
import { expressionsOf, forEachNode } from '../flow/resolve';
import { flowOperand, type Statement } from '../flow/syntax';
import { describeValue } from '../flow/text';
import { childrenOf, type Expression, type Span } from '../symbols/expression/syntax';
import { statementAt, type Analysis } from './analysis';
import { describeDeclaration, describeOperand } from './describe-names';
import { describeWord } from './describe-words';
import { KnownValues } from './known-values';
import { paragraphs, plainMarkdown } from './markdown';
import { rangeOf, scanLine } from './places';
import { describeBitValue, describeHpiaValue, describeMask, fieldsOf, type Side } from './register-values';
import type { Server } from './server';

/** A value that is written to a register, or compared with one that was read. */
interface RegisterValue {
  register: string;
  node: Expression;
  writer?: Side;
}

function covers(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The nodes around a token, outermost first. */
function nodesAround(statement: Statement, token: Span): Expression[] {
  const nodes: Expression[] = [];
  for (const expression of expressionsOf(statement)) {
    forEachNode(expression, (node) => covers(node, token) && nodes.push(node));
  }
  return nodes;
}

/** The register with named bits that an expression reads, as in `read hpic & 0x208`. */
function bitRegisterIn(node: Expression): string | undefined {
  const own = flowOperand(node);
  const register = own?.form === 'read' ? own.register.access : own?.form === 'cpu-read' && own.register;
  if (register) return fieldsOf(register).length > 0 ? register : undefined;
  const masks = node.kind === 'binary' && ['&', '|'].includes(node.operator);
  return masks ? (bitRegisterIn(node.left) ?? bitRegisterIn(node.right)) : undefined;
}

function registerValueAt(statement: Statement, token: Span): RegisterValue | undefined {
  const nodes = nodesAround(statement, token);
  for (const node of nodes.toReversed()) {
    if (node.kind !== 'binary' || !['&', '|', '==', '!='].includes(node.operator)) continue;
    const register = bitRegisterIn(node.left) ?? bitRegisterIn(node.right);
    const other = childrenOf(node).find((side) => covers(side, token) && !bitRegisterIn(side));
    if (register && other) return { register, node: other };
  }
  if (nodes.length === 0) return undefined;
  if (statement.kind === 'cpu-write') return { register: statement.register, node: nodes[0], writer: 'cpu' };
  if (statement.kind !== 'write') return undefined;
  const { access, half } = statement.register;
  return access === 'hpia' && half ? undefined : { register: access, node: nodes[0], writer: 'host' };
}

class Explainer {
  private readonly values: KnownValues;

  constructor(
    private readonly analysis: Analysis,
    private readonly statement: Statement,
  ) {
    this.values = new KnownValues(analysis);
  }

  /** The name, the member or the number that a token is. */
  async operand(token: Span): Promise<string | undefined> {
    const { analysis, statement, values } = this;
    const mention = analysis
      .names()
      .in(statement)
      .find((one) => covers(one, token));
    if (mention?.declaration) return describeDeclaration(mention.declaration, analysis, values);
    const node = nodesAround(statement, token).at(-1);
    if (node?.kind === 'integer' && node.value > 9n) return describeValue(node.value);
    if (node?.kind !== 'name' && (node?.kind !== 'member' || node.end !== token.end)) return undefined;
    const mask = node.kind === 'name' && describeMask(node.name);
    if (mask) return mask;
    const operand = values.operandOf(node, statement);
    return operand && describeOperand(statement.text.slice(node.start, node.end), operand, analysis);
  }

  /** What the whole value around a token means to its register. */
  async registerValue(token: Span): Promise<string | undefined> {
    const found = registerValueAt(this.statement, token);
    const value = found && (await this.values.integerOf(found.node, this.statement));
    if (!found || value === undefined || value < -(2n ** 31n) || value >= 2n ** 32n) return undefined;
    const { register, writer } = found;
    const word = Number(BigInt.asUintN(32, value));
    if (register === 'hpia') return describeHpiaValue(word, this.analysis);
    if (fieldsOf(register).length === 0) return undefined;
    return describeBitValue(register, word, writer, this.analysis.settings.width);
  }
}

/** Of two tokens that meet at the position, the one that is a word or a number. */
function tokenAt(line: string, { character }: Position) {
  const { tokens } = scanLine(line);
  const touched = tokens.filter(({ start, end }) => start <= character && character <= end);
  const token = touched.findLast(({ kind }) => kind !== 'punctuation') ?? touched.at(-1);
  return token && { token, tokens };
}

export function addHover({ connection, workspace, capabilities }: Server): void {
  capabilities.hoverProvider = true;

  connection.onHover(async ({ textDocument, position }) => {
    const { analysis, file } = await workspace.partAt(textDocument.uri);
    const statement = statementAt(file, position);
    const { token, tokens } = (statement && tokenAt(statement.text, position)) ?? {};
    if (!statement || !token || !tokens) return null;

    const explainer = new Explainer(analysis, statement);
    const operand = await explainer.operand(token);
    const value = await explainer.registerValue(token);
    const word = operand ? undefined : describeWord(token, tokens, statement, analysis);
    const { main } = analysis.flow;
    // An included file may mean something else in each flow that includes it.
    const context = file !== main && (operand ?? value) && `As a part of ${path.basename(main.path)}.`;
    const sections = [value, operand, word].filter(Boolean).join('\n\n---\n\n');
    if (!sections) return null;
    return {
      contents: { kind: MarkupKind.Markdown, value: paragraphs(sections, context && plainMarkdown(context)) },
      range: rangeOf({ ...token, line: statement.line }),
    };
  });
}
