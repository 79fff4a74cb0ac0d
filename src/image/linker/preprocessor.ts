import { existsSync } from 'node:fs';
import path from 'node:path';
import { MAX_NESTING } from '../../hpi/limits';
import { DIRECTIVE, END_OF_DIRECTIVE, type Token, tokenize } from '../c-tokens';
import { readText } from '../text';
import { evaluate } from './expression';
import { Macros } from './macros';
import { errorAt, TokenCursor } from './token-cursor';

export const COMMAND_FILE_LIMIT = { noun: 'linker command file', maxBytes: 16 * 2 ** 20 };
const MAX_TOKENS = 1_000_000;
const MAX_INCLUDES = 200;

/** A line that names another command file, as `-l board.cmd` does. */
const NESTED_FILE = /^[ \t]*(?:-l[ \t]*|--library=)?"?(\w[^\s"*]*\.cmd|\.[^\s"*]+\.cmd)"?[ \t]*$/gim;
const DEFINE_OPTION = /^[ \t]*--define[= ](\w+)(?:=(\S+))?/gm;

interface Branch {
  at: Token;
  active: boolean;
  /** Whether a later branch of the same `#if` can no longer be chosen. */
  settled: boolean;
  /** A name that the condition tested and nothing defined. The build may well define it. */
  unknown?: string;
}

/** The part of C's preprocessor that linker command files use. */
export class Preprocessor {
  readonly tokens: Token[] = [];
  readonly missingFiles: string[] = [];
  /** Names taken as undefined where that decided something about memory. */
  readonly assumedUndefined = new Set<string>();
  private readonly macros = new Macros((token) => this.spend(token));
  private tokensLeft = MAX_TOKENS;
  private includesLeft = MAX_INCLUDES;
  private textLeft = COMMAND_FILE_LIMIT.maxBytes;

  read(text: string, file: string): void {
    // These two options mean what the directives mean.
    const source = text
      .replace(NESTED_FILE, '#include "$1"')
      .replace(DEFINE_OPTION, (_, name, value = '1') => `#define ${name} ${value}`);
    const tokens: Token[] = [];
    for (const token of tokenize(source, file)) {
      this.spend(token);
      tokens.push(token);
    }

    const branches: Branch[] = [];
    for (const cursor = new TokenCursor(tokens, { file, line: 1 }); !cursor.done;) {
      const plain = cursor.until(DIRECTIVE);
      if (isActive(branches)) for (const token of this.macros.expand(plain)) this.tokens.push(token);
      else if (plain.some(({ text }) => /^(o|org|origin)$/i.test(text))) this.noteAssumption(branches);
      const [keyword, ...rest] = cursor.until(END_OF_DIRECTIVE);
      if (keyword) this.directive(keyword, rest, branches);
    }
    if (branches.length > 0) throw errorAt(branches[0].at, 'This #if has no #endif.');
  }

  private spend(token: Token): void {
    if (--this.tokensLeft < 0)
      throw errorAt(token, `With its macros expanded, the file passes the limit of ${MAX_TOKENS} words.`);
  }

  private noteAssumption(branches: Branch[]): void {
    for (const { unknown } of branches) if (unknown) this.assumedUndefined.add(unknown);
  }

  private directive(keyword: Token, rest: Token[], branches: Branch[]): void {
    const kind = keyword.text.toLowerCase();
    const active = isActive(branches);
    if (kind === 'if' || kind === 'ifdef' || kind === 'ifndef') {
      if (branches.length >= MAX_NESTING)
        throw errorAt(keyword, `#if nests deeper than the limit of ${MAX_NESTING}.`);
      branches.push({ at: keyword, active: false, settled: !active });
      this.choose(branches[branches.length - 1], kind, rest);
    } else if (kind === 'elif' || kind === 'else' || kind === 'endif') {
      const branch = branches.at(-1);
      if (!branch) throw errorAt(keyword, `This #${kind} has no #if.`);
      if (kind === 'endif') branches.pop();
      else this.choose(branch, kind, rest);
    } else if (!active) {
      if (kind === 'define' || kind === 'include') this.noteAssumption(branches);
    } else if (kind === 'define' && rest.length > 0) this.macros.define(rest[0], rest.slice(1));
    else if (kind === 'undef' && rest.length > 0) this.macros.remove(rest[0].text);
    else if (kind === 'include')
      this.include(keyword, spelled(this.macros.expand(rest), '').replace(/^["<]|[">]$/g, ''));
    else if (kind === 'error')
      throw errorAt(keyword, `The file stops with #error ${spelled(rest, ' ').slice(0, 200)}`);
  }

  private choose(branch: Branch, kind: string, condition: Token[]): void {
    branch.active = !branch.settled && (kind === 'else' || this.holds(branch, kind, condition));
    branch.settled ||= branch.active;
  }

  private holds(branch: Branch, kind: string, condition: Token[]): boolean {
    const isDefined = (name: string) => {
      if (!this.macros.has(name)) branch.unknown ??= name;
      return this.macros.has(name);
    };
    const cursor = new TokenCursor(condition, condition.at(-1) ?? branch.at);
    if (kind === 'ifdef' || kind === 'ifndef') return isDefined(cursor.name('a name')) === (kind === 'ifdef');

    const tested: Token[] = [];
    while (!cursor.done) {
      const token = cursor.next();
      if (token.text !== 'defined') tested.push(token);
      else {
        const bracketed = cursor.accept('(');
        tested.push({ ...token, text: isDefined(cursor.name('a name')) ? '1' : '0' });
        if (bracketed) cursor.expect(')');
      }
    }
    const resolve = (name: string) => {
      branch.unknown ??= name;
      return 0n;
    };
    return evaluate(new TokenCursor(this.macros.expand(tested), cursor.place), resolve) !== 0n;
  }

  /** Most included files list objects and are made by the build, so a missing one is not yet an error. */
  private include(at: Token, name: string): void {
    if (--this.includesLeft < 0) {
      throw errorAt(
        at,
        `More files are included than the limit of ${MAX_INCLUDES}. Does ${name} include itself?`,
      );
    }
    const file = path.resolve(path.dirname(at.file), name.replaceAll('\\', '/'));
    if (!existsSync(file)) {
      this.missingFiles.push(name);
      return;
    }
    const text = readText(file, COMMAND_FILE_LIMIT);
    this.textLeft -= text.length;
    if (this.textLeft < 0)
      throw errorAt(at, `The included files pass the limit of ${COMMAND_FILE_LIMIT.maxBytes / 2 ** 20} MiB.`);
    this.read(text, file);
  }
}

function isActive(branches: Branch[]): boolean {
  return branches.at(-1)?.active ?? true;
}

function spelled(tokens: Token[], separator: string): string {
  return tokens.map(({ text }) => text).join(separator);
}
