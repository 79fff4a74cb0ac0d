import { Range, type Position } from 'vscode-languageserver';
import type { SourceLine } from '../hpi/errors';
import { TokenStream, type Token } from '../symbols/expression/lexer';
import type { Span } from '../symbols/expression/syntax';

/** A part of one line of a file. Lines count from 1 here, and from 0 in the protocol. */
export type Place = SourceLine & Span;

export function placeOf({ file, line }: SourceLine, { start, end }: Span): Place {
  return { file, line, start, end };
}

export function rangeOf({ line, start, end }: Omit<Place, 'file'>): Range {
  return Range.create(line - 1, start, line - 1, end);
}

/** A cursor just after a word is still on it. */
export function touches({ start, end }: Span, { character }: Position): boolean {
  return start <= character && character <= end;
}

/** The tokens of a line, and where its comment starts. With no comment, that is the line's end. */
export function scanLine(text: string): { tokens: Token[]; commentStart: number } {
  const stream = new TokenStream(text, '#');
  const tokens: Token[] = [];
  while (stream.peek().kind !== 'end') tokens.push(stream.next());
  return { tokens, commentStart: stream.peek().start };
}
