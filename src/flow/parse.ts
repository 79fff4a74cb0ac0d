import type { SourceLine } from '../hpi/errors';
import { MAX_NESTING } from '../hpi/limits';
import { excerpt, TokenStream, type Token } from '../symbols/expression/lexer';
import type { ParserOptions } from '../symbols/expression/parser';
import { BIT_MASKS } from '../symbols/expression/scope';
import { ExpressionError, type Span } from '../symbols/expression/syntax';
import { parseFlowOperand, STOP_WORDS } from './parse-operands';
import { emptyBlock, StatementParser } from './parse-statement';
import { closestTo, LineError, misspelling, type Problems } from './problem';
import type { Block, FlowFile, Statement, StatementOf } from './syntax';
import { KEYWORDS, wordsOf } from './vocabulary';

export interface ParseContext {
  problems: Problems;
  /** The flow variables seen so far, which tell `(n) & 1` from a cast. The parser adds to them. */
  variables: Set<string>;
  /** How many blocks and includes lie around the text. */
  depth: number;
  /** Reads an included file as soon as its line is parsed. Throws a LineError if it cannot. */
  include(statement: StatementOf<'include'>, depth: number): FlowFile;
}

interface OpenBlock {
  block: Block;
  /** Missing where the line that opened it could not be parsed. */
  owner?: Statement;
  brace: SourceLine & Span;
  /** `else-if` has no brace of its own, and `assumed` lacks the one that it should have. */
  opening: 'brace' | 'else-if' | 'assumed';
}

export function expressionOptions(isVariable: (name: string) => boolean): ParserOptions {
  const isType = (name: string) => (isVariable(name) || BIT_MASKS.find(name) ? false : undefined);
  return { stopWords: STOP_WORDS, operand: parseFlowOperand, isType };
}

/** Never throws for bad text. A line gives one error at most, and costs no more than its own statement. */
export function parseFlow(text: string, file: string, context: ParseContext): FlowFile {
  return new FileParser(file, context).parse(text);
}

class FileParser {
  private readonly statements: Statement[] = [];
  private readonly open: OpenBlock[] = [];
  private readonly options: ParserOptions;
  private tokens = new TokenStream('');
  private line = 0;
  private lineFailed = false;
  private tooDeep = false;
  /** The blocks that the last brace closed, innermost first, while an `else` may still follow. */
  private justClosed: OpenBlock[] = [];

  constructor(
    private readonly file: string,
    private readonly context: ParseContext,
  ) {
    this.options = expressionOptions((name) => context.variables.has(name));
  }

  parse(text: string): FlowFile {
    const { problems } = this.context;
    for (let start = 0; start < text.length && !problems.full && !this.tooDeep;) {
      const newline = text.indexOf('\n', start);
      const end = newline < 0 ? text.length : newline;
      this.line++;
      if (end > start) this.parseLine(text.slice(start, end));
      start = end + 1;
    }
    for (const { block, brace, opening } of this.open) {
      block.endLine = this.line + 1;
      if (opening !== 'brace' || this.tooDeep) continue;
      problems.add(brace, new LineError('syntax', 'This block is never closed: a "}" is missing.', brace));
    }
    return { path: this.file, statements: this.statements };
  }

  private parseLine(text: string): void {
    const tokens = (this.tokens = new TokenStream(text, '#'));
    this.lineFailed = false;
    while (tokens.peek().kind !== 'end' && !this.tooDeep) {
      try {
        this.parsePart();
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        this.recover(error);
        if (tokens.peek().text === '{') this.push(emptyBlock(), undefined, tokens.next(), 'brace');
      }
    }
  }

  /** Reports the error, and skips to the next brace so that the blocks still match. */
  private recover(error: ExpressionError): void {
    const { tokens } = this;
    if (!this.lineFailed)
      this.context.problems.add({ file: this.file, line: this.line }, this.improve(error));
    this.lineFailed = true;
    while (tokens.peek().kind !== 'end' && tokens.peek().text !== '{' && tokens.peek().text !== '}') {
      tokens.next();
    }
  }

  private parsePart(): void {
    const { tokens } = this;
    const closed = this.justClosed;
    this.justClosed = [];
    const innermost = this.open.at(-1);
    if (tokens.peek().text === '}') return this.close(tokens.next());
    if (tokens.peek().text === 'else') return this.parseElse(tokens.next(), closed);
    if (innermost?.opening === 'assumed' && innermost.block.statements.length === 0 && tokens.accept('{')) {
      innermost.opening = 'brace';
      return;
    }

    const { start } = tokens.peek();
    const body = new StatementParser(tokens, this.file, this.options, (e) => this.recover(e)).statement();
    const statement = {
      file: this.file,
      line: this.line,
      text: tokens.text,
      start,
      end: tokens.lastEnd,
      ...body,
    };
    if (statement.kind === 'let') this.context.variables.add(statement.name.text);
    if (statement.kind === 'proc')
      for (const { text } of statement.parameters) this.context.variables.add(text);
    // A misspelt keyword parses as a name, which would be reported a second time as unknown.
    if (statement.kind === 'expression') this.expectEnd();
    (innermost?.block.statements ?? this.statements).push(statement);
    if ('body' in statement) return this.openBlock(statement.body, statement);
    this.expectEnd();
    if (statement.kind === 'include') statement.included = this.context.include(statement, this.depth);
  }

  private get depth(): number {
    return this.context.depth + this.open.length;
  }

  private expectEnd(): void {
    const { kind, text } = this.tokens.peek();
    if (kind !== 'end' && text !== '}') this.tokens.fail('the end of the line');
  }

  private openBlock(block: Block, owner: Statement | undefined): void {
    const { tokens } = this;
    if (tokens.peek().kind === 'end') {
      const end = { start: tokens.lastEnd, end: tokens.lastEnd };
      const fix = { title: 'Add "{"', text: ' {', ...end };
      this.recover(new LineError('syntax', 'Expected "{" at the end of this line.', end, fix));
      return this.push(block, owner, end, 'assumed');
    }
    if (tokens.peek().text !== '{') {
      const found = tokens.peek();
      this.recover(new ExpressionError(`Expected "{", not "${excerpt(found.text)}".`, found));
    }
    block.endLine = this.line;
    if (tokens.peek().text === '{') this.push(block, owner, tokens.next(), 'brace');
  }

  private push(
    block: Block,
    owner: Statement | undefined,
    { start, end }: Span,
    opening: OpenBlock['opening'],
  ) {
    const brace = { file: this.file, line: this.line, start, end };
    this.open.push({ block, owner, brace, opening });
    if (this.depth <= MAX_NESTING) return;
    this.tooDeep = true;
    const message = `The nesting of blocks is deeper than the limit of ${MAX_NESTING}.`;
    this.context.problems.add(brace, new LineError('limit', message, brace));
  }

  private close(brace: Token): void {
    if (this.open.length === 0) {
      const fix = { title: 'Remove "}"', start: brace.start, end: brace.end, text: '' };
      throw new LineError('syntax', 'This "}" closes no block.', brace, fix);
    }
    do this.justClosed.push(this.open.pop()!);
    while (this.open.at(-1)?.opening === 'else-if');
    for (const { block } of this.justClosed) block.endLine = this.line;
  }

  private parseElse(keyword: Token, [last, ...chain]: OpenBlock[]): void {
    const owner = last?.owner;
    const otherwise = emptyBlock();
    if (owner?.kind === 'if' && !owner.otherwise) owner.otherwise = otherwise;
    else if (!last || owner) throw new LineError('syntax', 'This "else" follows no "if" block.', keyword);
    this.open.push(...chain.reverse());
    if (this.tokens.peek().text === 'if') this.push(otherwise, owner, keyword, 'else-if');
    else this.openBlock(otherwise, owner);
  }

  /** Names the habits of other languages, and a misspelt keyword. */
  private improve(error: ExpressionError): ExpressionError {
    if (error instanceof LineError) return error;
    const { text } = this.tokens;
    const { start } = error.span;
    if (text[start] === ';') {
      const fix = { title: 'Remove ";"', start, end: start + 1, text: '' };
      const isLast = /^\s*(#|$)/.test(text.slice(start + 1));
      return new LineError(
        'syntax',
        'A statement ends with its line, not with ";".',
        fix,
        isLast ? fix : undefined,
      );
    }
    const slashes = [start - 1, start].find((at) => at >= 0 && text.startsWith('//', at));
    if (slashes !== undefined) {
      const fix = { title: 'Change to "#"', start: slashes, end: slashes + 2, text: '#' };
      return new LineError('syntax', 'A comment starts with "#".', fix, fix);
    }
    const words = new TokenStream(text, '#');
    const first = words.next();
    if (first.kind !== 'name' || words.peek().start !== start || words.peek().kind === 'end') return error;
    if (Object.hasOwn(KEYWORDS, first.text) || this.context.variables.has(first.text)) return error;
    const meant = closestTo(first.text, wordsOf(KEYWORDS));
    return misspelling('syntax', `"${excerpt(first.text)}" is not a statement.`, first, meant);
  }
}
