import {
  CompletionItemKind as Kind,
  InsertTextFormat,
  MarkupKind,
  Range,
  type CompletionItem,
  type CompletionParams,
  type Position,
} from 'vscode-languageserver';
import { expressionOptions } from '../flow/parse';
import { walkFlow, type Declaration, type Surroundings } from '../flow/resolve';
import { KEYWORDS, NANOSECONDS_IN, wordsOf, type Keyword } from '../flow/vocabulary';
import { complete } from '../symbols/expression/completion';
import type { Token } from '../symbols/expression/lexer';
import type { KnownName } from '../symbols/expression/scope';
import { completeInQuotes } from './complete-paths';
import { describeKeyword, describeOperand } from './describe-names';
import { describeMemoryAccess, OTHER_WORDS } from './describe-words';
import { scopeWith } from './known-values';
import { parameterList } from './outline';
import { scanLine } from './places';
import { describeMask, fieldsOf } from './register-values';
import type { Server } from './server';
import { lastStatement, shapeOf, wordsAfter, type Words } from './word-slots';
import type { Part } from './workspace';

const KINDS: Record<KnownName['kind'], Kind> = {
  variable: Kind.Variable,
  function: Kind.Function,
  constant: Kind.Constant,
  field: Kind.Field,
  keyword: Kind.Keyword,
};

/** After these, a statement has ended or a new name is due. */
const NOTHING_FOLLOWS =
  /^(let( \S+)?|proc( .*)?|(memory|include|load)( .*)?(?<! at| entry)|(device|width|endian|handshake) \S+|reset|start|ack|dspint|suspend|resume|break|continue)$/;
const ENDS_IN_OPERAND = /([\w")\]]|\+\+)$/;

type Around = Omit<Surroundings, 'variables'> & { variables: Declaration[] };

function markdown(value: string | undefined) {
  return value === undefined ? undefined : { kind: MarkupKind.Markdown, value };
}

/** Without a rank, the editor lists what matches equally well by the alphabet. */
function ranked(rank: number, items: CompletionItem[]): CompletionItem[] {
  return items.map((item) => ({ ...item, sortText: `${rank}${item.label}` }));
}

function wordItems(words: Words, kind: Kind = Kind.Keyword): CompletionItem[] {
  return Object.entries(words).map(([label, meaning]) => ({ label, kind, documentation: markdown(meaning) }));
}

function keywordItems(keywords: readonly Keyword[]): CompletionItem[] {
  return wordItems(Object.fromEntries(keywords.map((keyword) => [keyword, describeKeyword(keyword)])));
}

/** The statement being typed rarely parses, so one that does is put in its place. */
function surroundingsAt({ analysis, file }: Part, line: number, start: number): Around {
  const flow = analysis.flowAfter((path, lines) => {
    if (path !== file.path) return;
    const text = lines[line] ?? '';
    const brace = scanLine(text).tokens.find((one) => one.start >= start && /^[{}]$/.test(one.text));
    lines[line] = `${text.slice(0, start)} ack ${brace ? text.slice(brace.start) : ''}`;
  });
  let found: Around = { variables: [], topLevel: true, inLoop: false, inProc: false };
  walkFlow(flow, {
    statement(statement, { variables, ...rest }) {
      if (statement.file !== file.path || statement.line !== line + 1 || statement.start !== start + 1)
        return;
      found = { ...rest, variables: variables.names().map((name) => variables.get(name)!) };
    },
  });
  return found;
}

function statementKeywords({ topLevel, inLoop, inProc }: Around): Keyword[] {
  const allowed: Partial<Record<Keyword, boolean>> = {
    ...{ device: topLevel, width: topLevel, endian: topLevel, memory: topLevel, proc: topLevel },
    ...{ break: inLoop, continue: inLoop, return: inProc, include: !inProc },
  };
  return wordsOf(KEYWORDS).filter((keyword) => allowed[keyword] ?? true);
}

function procItems({ analysis }: Part): CompletionItem[] {
  return [...analysis.flow.procs].map(([label, proc]) => {
    const escape = (name: string) => name.replaceAll('$', '\\$');
    const places = proc.parameters.map(({ text }, at) => `\${${at + 1}:${escape(text)}}`);
    return {
      label,
      kind: Kind.Function,
      labelDetails: { detail: parameterList(proc) },
      textEditText: `${escape(label)}(${places.join(', ')})`,
      insertTextFormat: InsertTextFormat.Snippet,
    };
  });
}

/** The flow's variables, the bit masks and the program's names, or the members after `.` and `->`. */
function nameItems(
  part: Part,
  text: string,
  around: Around,
  masksFirst: readonly string[],
): CompletionItem[] {
  const own = new Set(around.variables.map(({ name }) => name.text));
  const syntax = expressionOptions((name) => own.has(name));
  const { names } = complete(text, { ...scopeWith(part.analysis, around.variables), syntax });
  return names.flatMap(({ name, kind }) => {
    const isField = kind === 'field';
    const meaning = isField ? undefined : (describeMask(name) ?? describeMemoryAccess(name));
    const isProgramName = !isField && !meaning && !own.has(name);
    const item = { label: name, kind: KINDS[kind], documentation: markdown(meaning) };
    // Run-time libraries have hundreds of names that start with an underscore.
    const rank = masksFirst.includes(name) ? 0 : own.has(name) ? 1 : name.startsWith('_') ? 5 : 3;
    return ranked(rank, [isProgramName ? { ...item, data: { file: part.file.path } } : item]);
  });
}

/** Words that go on from a whole operand. */
function continuations(shape: string): CompletionItem[] | undefined {
  if (!ENDS_IN_OPERAND.test(shape)) return undefined;
  if (/^(delay|wait .* within) ./.test(shape)) {
    return wordsOf(NANOSECONDS_IN).map((label) => ({ label, kind: Kind.Unit }));
  }
  const mayTimeOut = /^wait .*(?<!within|cpu|sizeof|\(unsigned\))$/.test(shape);
  return mayTimeOut ? wordItems({ within: OTHER_WORDS.within }) : undefined;
}

/** `before` are the whole tokens in front of the word that is being typed. */
function itemsAfter(before: readonly Token[], part: Part, line: number, text: string): CompletionItem[] {
  const tokens = lastStatement(before);
  const brace = before.at(-1 - tokens.length);
  const shape = shapeOf(tokens);
  if (brace?.text === '}' && shape === '') return wordItems({ else: OTHER_WORDS.else });
  if (shape === 'else') return keywordItems(['if']);
  if (NOTHING_FOLLOWS.test(shape)) return [];
  const following = continuations(shape);
  if (following) return following;

  const around = surroundingsAt(part, line, brace?.end ?? 0);
  const register = /^.*\b(?:read|write) (\w+)/.exec(shape)?.[1] ?? '';
  const masks = fieldsOf(register).map(({ name }) => name);
  const names = nameItems(part, text, around, masks);
  if (/(\.|->|::)$/.test(shape)) return names;

  const { hint, port, hex } = OTHER_WORDS;
  const words = [
    ...keywordItems(shape === '' ? statementKeywords(around) : ['read', shape === 'cpu' ? 'write' : 'cpu']),
    ...wordItems({ ...(shape === 'wait' && { hint }), ...(shape !== '' && { port }) }),
    ...wordItems(/^(print|expect .*,)/.test(shape) ? { hex } : {}, Kind.Function),
  ];
  const wordsLead = ['', 'cpu', 'wait'].includes(shape);
  return [...ranked(wordsLead ? 0 : 4, words), ...ranked(2, procItems(part)), ...names];
}

/** The items, and where the text that they replace starts. */
function completionsAt(part: Part, { position, context }: CompletionParams) {
  const text = (part.analysis.linesOf(part.file.path)[position.line] ?? '').slice(0, position.character);
  const { tokens, commentStart } = scanLine(text);
  const last = tokens.at(-1)?.end === text.length ? tokens.at(-1) : undefined;
  if (commentStart < text.length) return undefined;
  if (last?.kind === 'unterminated' && last.text.startsWith('"')) {
    const written = /^"(.*[/\\])?/.exec(last.text)![0];
    const items = completeInQuotes(tokens.at(-2)?.text, written.slice(1), part.file.path);
    return { items, start: last.start + written.length };
  }

  const isTyped = last !== undefined && last.kind !== 'punctuation';
  const before = isTyped ? tokens.slice(0, -1) : tokens;
  const start = isTyped ? last.start : text.length;
  const words = wordsAfter(before);
  const trigger = context?.triggerCharacter;
  // A list that opens by itself takes the next Enter, so it opens only where the statement cannot end.
  if (trigger === ' ' && (!words || before[0]?.text === 'load')) return undefined;
  if (trigger === '"' || trigger === '/' || (trigger === '>' && last?.text !== '->')) return undefined;
  const members = () => itemsAfter(before, part, position.line, text.slice(0, start));
  if (words) {
    const items = wordItems(words, Kind.EnumMember);
    // The program may have a struct that is named `port`.
    return { items: before.at(-2)?.text === 'port' ? [...items, ...members()] : items, start };
  }
  return isTyped && last.kind !== 'name' ? undefined : { items: members(), start };
}

function withEdit({ textEditText, ...item }: CompletionItem, start: number, end: Position): CompletionItem {
  const range = Range.create(end.line, start, end.line, end.character);
  return { ...item, textEdit: { range, newText: textEditText ?? item.label } };
}

export function addCompletion({ connection, workspace, capabilities }: Server): void {
  capabilities.completionProvider = { triggerCharacters: [' ', '.', '>', '"', '/'], resolveProvider: true };

  connection.onCompletion(async (parameters) => {
    const found = completionsAt(await workspace.partAt(parameters.textDocument.uri), parameters);
    return found?.items.map((item) => withEdit(item, found.start, parameters.position)) ?? [];
  });

  // A type is read only for the name that is selected: a program may have thousands.
  connection.onCompletionResolve(async (item) => {
    const { file } = (item.data ?? {}) as { file?: string };
    if (file === undefined) return item;
    const [{ analysis }] = workspace.partsOf(file);
    const operand = scopeWith(analysis, []).find(item.label);
    return {
      ...item,
      documentation: markdown(operand && (await describeOperand(item.label, operand, analysis))),
    };
  });
}
