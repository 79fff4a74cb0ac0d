import { Range, TextEdit, type DocumentFormattingParams } from 'vscode-languageserver';
import { expressionsOf, forEachNode } from '../flow/resolve';
import { forEachStatement, type Statement } from '../flow/syntax';
import { remember } from '../symbols/dwarf/lazy';
import type { Token } from '../symbols/expression/lexer';
import { childrenOf, type Span } from '../symbols/expression/syntax';
import { scanLine } from './places';
import type { Server } from './server';
import type { Part } from './workspace';

/** A comment that stands further than this from its code has been lined up with others, and keeps its column. */
const PLAIN_COMMENT_GAP = 2;

const INFIX = new Set(['binary', 'assignment', 'conditional']);
const TIGHT_BEFORE = new Set([',', ')', ']']);
const TIGHT_AFTER = new Set(['(', '[']);
const SPACED = new Set(['{', '}', '=']);

/** The stretches between the operands of each infix operator. Only the parser can tell `a - b` from `(T) -b`. */
function infixGaps(statements: readonly Statement[]): Span[] {
  const gaps: Span[] = [];
  for (const expression of statements.flatMap(expressionsOf)) {
    forEachNode(expression, (node) => {
      const operands = INFIX.has(node.kind) ? childrenOf(node) : [];
      operands
        .slice(1)
        .forEach(({ start }, before) => gaps.push({ start: operands[before].end, end: start }));
    });
  }
  return gaps;
}

function respace(tokens: readonly Token[], statements: readonly Statement[]): string {
  const between = new Set<number>();
  for (const { start, end } of infixGaps(statements)) for (let at = start; at < end; at++) between.add(at);
  const isSpaced = ({ text, start }: Token) =>
    SPACED.has(text) || (between.has(start) && text !== '(' && text !== ')');
  const gapBetween = (left: Token, right: Token) => {
    if (TIGHT_BEFORE.has(right.text) || TIGHT_AFTER.has(left.text)) return '';
    return left.text === ',' || isSpaced(left) || isSpaced(right) || left.end < right.start ? ' ' : '';
  };
  return tokens.map((token, at) => (at > 0 ? gapBetween(tokens[at - 1], token) : '') + token.text).join('');
}

/** How many blocks lie around each line. Undefined if the braces do not match. */
function depthsOf(lines: readonly Token[][]): number[] | undefined {
  let depth = 0;
  const depths: number[] = [];
  for (const tokens of lines) {
    depths.push(depth - Number(tokens[0]?.text === '}'));
    for (const { text } of tokens) {
      depth += Number(text === '{') - Number(text === '}');
      if (depth < 0) return undefined;
    }
  }
  return depth === 0 ? depths : undefined;
}

/** Only spaces change, and no line moves. A line that has an error is just indented. */
function formatLines({ analysis, file }: Part, lines: readonly string[], indent: string): string[] {
  const { problems } = analysis.flow;
  const scanned = lines.map(scanLine);
  const depths = depthsOf(scanned.map(({ tokens }) => tokens));
  if (problems.full || problems.list.some(({ code }) => code === 'limit')) return [...lines];
  const faulty = new Set(problems.list.filter((one) => one.file === file.path).map(({ line }) => line));
  const statements = new Map<number, Statement[]>();
  forEachStatement(file.statements, (one) => remember(statements, one.line, () => []).push(one));

  return scanned.map(({ tokens, commentStart }, at) => {
    const text = lines[at];
    const margin = depths ? indent.repeat(depths[at]) : text.slice(0, tokens[0]?.start ?? commentStart);
    if (tokens.length === 0 || faulty.has(at + 1)) return (margin + text.trim()).trimEnd();
    const code = margin + respace(tokens, statements.get(at + 1) ?? []);
    const gap = commentStart - tokens.at(-1)!.end;
    const spaces = Math.max(gap > PLAIN_COMMENT_GAP ? commentStart - code.length : gap, 1);
    return (code + ' '.repeat(spaces) + text.slice(commentStart)).trimEnd();
  });
}

export function addFormatting({ connection, workspace, capabilities }: Server): void {
  Object.assign(capabilities, { documentFormattingProvider: true, documentRangeFormattingProvider: true });

  async function edits({ textDocument, options }: DocumentFormattingParams): Promise<TextEdit[]> {
    const part = await workspace.partAt(textDocument.uri);
    const lines = part.analysis.linesOf(part.file.path);
    const formatted = formatLines(part, lines, options.insertSpaces ? ' '.repeat(options.tabSize) : '\t');
    return formatted.flatMap((text, at) =>
      text === lines[at] ? [] : TextEdit.replace(Range.create(at, 0, at, lines[at].length), text),
    );
  }

  connection.onDocumentFormatting(edits);
  connection.onDocumentRangeFormatting(async (parameters) => {
    const { start, end } = parameters.range;
    // A selection of whole lines ends at the start of the next.
    const last = end.character === 0 && end.line > start.line ? end.line - 1 : end.line;
    return (await edits(parameters)).filter(
      ({ range }) => range.start.line >= start.line && range.start.line <= last,
    );
  });
}
