// What hovers and completion say about a name, in Markdown.
import path from 'node:path';
import type { Declaration } from '../flow/resolve';
import { describeValue } from '../flow/text';
import { KEYWORDS, type Keyword } from '../flow/vocabulary';
import { hpiaFor } from '../hpi/device';
import { hex, plural } from '../hpi/numbers';
import type { Operand } from '../symbols/expression/operand';
import { typeName } from '../symbols/type-names';
import { sizeOf } from '../symbols/types';
import { addressOfValue, valueOf } from '../symbols/values/value';
import type { Analysis } from './analysis';
import type { KnownValues } from './known-values';
import { codeBlock, paragraphs, plainMarkdown } from './markdown';
import { scanLine } from './places';

const MAX_COMMENT_LINES = 20;

export function describeKeyword(keyword: Keyword): string {
  const [usage, meaning] = KEYWORDS[keyword];
  return paragraphs(codeBlock(usage, 'hpi'), meaning);
}

/** The comment at the end of a declaration's line, or else those just above it. */
function commentOn({ statement: { file, line, text } }: Declaration, analysis: Analysis): string {
  const own = text.slice(scanLine(text).commentStart);
  const above = analysis.linesOf(file).slice(Math.max(line - 1 - MAX_COMMENT_LINES, 0), line - 1);
  const comments = own ? [own] : above.slice(above.findLastIndex((one) => !/^\s*#/.test(one)) + 1);
  return comments.map((comment) => comment.replace(/^\s*#+/, '').trim()).join(' ');
}

export async function describeDeclaration(declaration: Declaration, analysis: Analysis, values: KnownValues) {
  const { kind, statement } = declaration;
  const value = await values.variable(declaration);
  const place = plainMarkdown(`${path.basename(statement.file)}:${statement.line}`);
  return paragraphs(
    codeBlock(statement.text.slice(statement.start, statement.end), 'hpi'),
    kind !== 'parameter' && plainMarkdown(commentOn(declaration, analysis)),
    `A ${kind}, declared at ${place}.${value === undefined ? '' : ` It is always ${describeValue(value)}.`}`,
  );
}

/** A variable, a member, a function or an enumerator of the program. `text` is the expression that gave it. */
export async function describeOperand(
  text: string,
  operand: Operand,
  { settings }: Analysis,
): Promise<string> {
  const heading = codeBlock(`(${typeName(operand.type)}) ${text}`, 'c');
  // What lies behind a pointer, or at an index that changes, has no address before the run.
  const value = await valueOf(operand).catch(() => undefined);
  if (value?.location.kind === 'constant' && 'get' in operand) {
    return paragraphs(heading, `It is ${describeValue(await operand.get())}.`);
  }
  const address = value && addressOfValue(value);
  if (address === undefined) return heading;
  const bytes = sizeOf(operand.type);
  const size = value?.bits ? plural(value.bits.width, 'bit') : bytes && plural(bytes, 'byte');
  const hpia = hex(hpiaFor(settings.device, address - (address % 4)));
  return paragraphs(
    heading,
    `${size ? `${size} at` : 'At'} ${hex(address)}. HPIA for its first word is ${hpia}.`,
  );
}
