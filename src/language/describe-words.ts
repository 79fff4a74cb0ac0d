import { flowOperand, type Statement } from '../flow/syntax';
import { expressionsOf, forEachNode } from '../flow/resolve';
import { CPU_REGISTERS, HOST_REGISTERS, isWordOf, KEYWORDS } from '../flow/vocabulary';
import type { Access } from '../hpi/bus';
import { hex, plural } from '../hpi/numbers';
import { CPU_REGISTER_OFFSETS } from '../hpi/registers';
import { describeFormat, loadedBytes } from '../image/image';
import type { Token } from '../symbols/expression/lexer';
import { MEMORY_SIZES } from '../symbols/expression/parser';
import type { Analysis } from './analysis';
import { describeKeyword } from './describe-names';
import { paragraphs } from './markdown';
import { bitTable, fieldsOf } from './register-values';
import { wordsAfter } from './word-slots';

/** The words that are neither a statement's keyword nor in a slot of their own. */
export const OTHER_WORDS = {
  else: 'Runs its block if the condition of the `if` before it is 0.',
  hint: 'Waits until the DSP has set HINT. `ack` clears it.',
  within: 'The longest time to wait, in `ns`, `us`, `ms` or `s`. After that, the flow fails.',
  port: 'Looks at the port with no cycle, as in `port.writeFifo`.',
  hex: '`hex(value)` or `hex(value, digits)` gives hexadecimal, for `print` and the message of `expect`.',
};

export function describeMemoryAccess(word: string): string | undefined {
  const size = MEMORY_SIZES.get(word);
  return (
    size && `\`${word}[address]\` is the unsigned ${8 * size}-bit value at a byte address, by HPI cycles.`
  );
}

function describeHostRegister(access: Access, { settings: { device } }: Analysis): string {
  const code = device.hcntl.indexOf(access).toString(2).padStart(2, '0');
  const heading = `**${access.toUpperCase()}**, which HCNTL = ${code} selects on the ${device.name}`;
  return paragraphs(heading, HOST_REGISTERS[access], bitTable(fieldsOf(access)));
}

function describeCpuRegister(
  register: keyof typeof CPU_REGISTERS,
  { settings: { device } }: Analysis,
): string {
  const address = hex(device.registerBase + CPU_REGISTER_OFFSETS[register]);
  const heading = `**${register.toUpperCase()}**, which the CPU of the ${device.name} finds at ${address}`;
  return paragraphs(heading, CPU_REGISTERS[register], bitTable(fieldsOf(register)));
}

/** What the file of a `load` holds. */
function describeLoaded(statement: Statement, token: Token, { programs }: Analysis): string | undefined {
  if (statement.kind !== 'load' || statement.source?.start !== token.start) return undefined;
  if (programs.faults.has(statement) || statement.options.at || statement.options.entry) return undefined;
  const image = programs.imageOf(statement);
  const entry = image.entry === undefined ? 'no entry point' : `its entry point at ${hex(image.entry)}`;
  const order = image.endian ? `, ${image.endian}-endian` : '';
  return `${describeFormat(image)}${order}: ${plural(loadedBytes(image), 'byte')} to load, with ${entry}.`;
}

/** Whether a keyword starts its statement or an operand, and so is not a name that looks like one. */
function isKeywordHere(token: Token, statement: Statement): boolean {
  let isKeyword = token.start === statement.start && statement.kind !== 'expression';
  for (const expression of expressionsOf(statement)) {
    forEachNode(expression, (node) => (isKeyword ||= !!flowOperand(node) && node.start === token.start));
  }
  return isKeyword;
}

/** A word of the language in Markdown, by what it means at its place in the line. */
export function describeWord(token: Token, line: readonly Token[], statement: Statement, analysis: Analysis) {
  const at = line.indexOf(token);
  const { text } = token;
  const words = wordsAfter(line.slice(0, at));
  const access = text === 'hpid' && line[at + 1]?.text === '++' ? 'hpid++' : text;
  if (words === HOST_REGISTERS && isWordOf(HOST_REGISTERS, access))
    return describeHostRegister(access, analysis);
  if (words === CPU_REGISTERS && isWordOf(CPU_REGISTERS, text)) return describeCpuRegister(text, analysis);
  if (words && isWordOf(words, text)) return words[text];
  if (line[at - 1]?.text === 'cpu' && (text === 'read' || text === 'write')) return describeKeyword('cpu');
  if (isWordOf(KEYWORDS, text) && isKeywordHere(token, statement)) return describeKeyword(text);
  if (isWordOf(OTHER_WORDS, text)) return OTHER_WORDS[text];
  return describeMemoryAccess(text) ?? describeLoaded(statement, token, analysis);
}
