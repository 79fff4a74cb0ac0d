import { InputError } from '../../hpi/errors';
import { reachableMembers } from '../members';
import { isRecord, plain } from '../types';
import { compile } from './compile';
import { TokenStream, type Token } from './lexer';
import { MEMORY_SIZES, parseExpression } from './parser';
import type { KnownName, Scope } from './scope';

const KEYWORDS = ['sizeof', ...MEMORY_SIZES.keys()].map((name): KnownName => ({ name, kind: 'keyword' }));
const LINKS = new Set(['.', '->', '::']);

export interface Completions {
  /** The part of a name that has been typed, which a chosen name replaces. */
  typed: string;
  names: KnownName[];
}

export function tokensOf(text: string): Token[] {
  const stream = new TokenStream(text);
  const tokens: Token[] = [];
  while (stream.peek().kind !== 'end') tokens.push(stream.next());
  return tokens;
}

/** The first token of the chain, such as `(*list).items[i]->next`, that ends with the token at `last`. */
function startOfChain(tokens: readonly Token[], last: number): number {
  let depth = 0;
  for (let at = last; at > 0; at--) {
    const { text } = tokens[at];
    if (text === ')' || text === ']') depth++;
    else if (text === '(' || text === '[') depth--;
    if (depth <= 0 && text !== '[' && !LINKS.has(text) && !LINKS.has(tokens[at - 1].text)) return at;
  }
  return 0;
}

function membersAfter(object: string, scope: Scope): KnownName[] {
  try {
    let type = plain(compile(parseExpression(object, scope.syntax), scope).type);
    if (type.kind === 'pointer') type = plain(type.target);
    else if (type.kind === 'array') type = plain(type.element);
    return isRecord(type) ? [...reachableMembers(type)].map(({ name }) => ({ name, kind: 'field' })) : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** What could go on from `text`, which ends at the cursor. Nothing is read from the DSP. */
export function complete(text: string, scope: Scope): Completions {
  const tokens = tokensOf(text);
  const touching = tokens.at(-1)?.end === text.length ? tokens.at(-1)?.kind : undefined;
  if (touching && touching !== 'name' && touching !== 'punctuation') return { typed: '', names: [] };
  const typed = touching === 'name' ? tokens.pop()!.text : '';

  const link = tokens.at(-1);
  let candidates: KnownName[];
  if (link && LINKS.has(link.text) && tokens.length > 1) {
    const object = text.slice(tokens[startOfChain(tokens, tokens.length - 2)].start, link.start);
    const inside = (known: KnownName) =>
      known.name.startsWith(`${object}::`) ? [{ ...known, name: known.name.slice(object.length + 2) }] : [];
    candidates = link.text === '::' ? [...scope.names()].flatMap(inside) : membersAfter(object, scope);
  } else {
    // Each enumerator can also be named through its enumeration, which would list it twice.
    const isScoped = ({ kind, name }: KnownName) => kind === 'constant' && name.includes('::');
    candidates = [...scope.names(), ...KEYWORDS].filter((known) => !isScoped(known));
  }

  const names = new Map<string, KnownName>();
  for (const known of candidates) {
    if (!names.has(known.name) && known.name.toLowerCase().startsWith(typed.toLowerCase())) {
      names.set(known.name, known);
    }
  }
  return { typed, names: [...names.values()] };
}
