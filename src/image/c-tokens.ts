import { InputError } from '../hpi/errors';

export interface Token {
  text: string;
  file: string;
  line: number;
  /** Where it starts in its file's text. */
  offset: number;
}

/** Starts a preprocessor line. A `#` in the middle of a line is a token of its own. */
export const DIRECTIVE = '\n#';
/** Ends a preprocessor line. No other newline is a token. */
export const END_OF_DIRECTIVE = '\n';

const TOKEN = /[\w$.]+|"[^"\n]*"|<<|>>|[<>=!]=|&&|\|\||\/[/*]|\\[^\S\n]*\n|\S|\n/g;

/** The words and punctuation of text in C's style, without its comments. C arrays and linker files are both that. */
export function* tokenize(text: string, file: string): Generator<Token, undefined> {
  const pattern = new RegExp(TOKEN);
  let line = 1;
  let atLineStart = true;
  let inDirective = false;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [found] = match;
    if (found === '/*') {
      const end = text.indexOf('*/', pattern.lastIndex);
      if (end < 0) throw new InputError('This comment never ends.', { file, line });
      for (let at = match.index; at < end; at++) if (text[at] === '\n') line++;
      pattern.lastIndex = end + 2;
    } else if (found === '//') {
      const end = text.indexOf('\n', match.index);
      pattern.lastIndex = end < 0 ? text.length : end;
    } else if (found === '\n') {
      if (inDirective) yield { text: END_OF_DIRECTIVE, file, line, offset: match.index };
      inDirective = false;
      atLineStart = true;
      line++;
    } else if (found.endsWith('\n')) line++;
    else {
      const startsDirective = atLineStart && found === '#';
      inDirective ||= startsDirective;
      atLineStart = false;
      yield { text: startsDirective ? DIRECTIVE : found, file, line, offset: match.index };
    }
  }
  if (inDirective) yield { text: END_OF_DIRECTIVE, file, line, offset: text.length };
}

/** A C integer constant, with any suffix. */
export function parseCInteger(text: string): number | undefined {
  const digits = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)[ul]{0,3}$/i.exec(text)?.[1];
  if (digits === undefined) return undefined;
  return /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
}
