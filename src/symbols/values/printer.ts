import type { TargetMemory } from '../../hpi/memory';
import { ADDRESS_SPACE, hex } from '../../hpi/numbers';
import { addressIn } from '../expression/operand';
import type { ProgramNames } from '../program-names';
import { isRecord, isScalar, plain, sizeOf } from '../types';
import type { ArrayType, CType, PointerType, ScalarType } from '../types';
import { elementOf, lengthOf, membersOf } from './children';
import type { Format } from './format';
import { isCharacter, quote, scalarText } from './scalar-text';
import { fromBits, type Scalar } from './scalars';
import { readBytes, readScalar, unreadableAt, UnreadableError } from './storage';
import { referent, someLayer, type Value } from './value';

/** How much of a value its text holds. */
export interface Detail {
  /** Members and elements, at all depths. */
  parts: number;
  depth: number;
  characters: number;
  /** Whether a pointer inside a struct or an array shows what it points at, at the cost of a round trip. */
  innerNotes: boolean;
}

export const SUMMARY: Detail = { parts: 10, depth: 2, characters: 200, innerNotes: false };
export const FULL: Detail = { parts: 200, depth: 8, characters: 4096, innerNotes: true };
export const CLIPBOARD: Detail = {
  parts: 65536,
  depth: 16,
  characters: 65536,
  innerNotes: false,
};

export interface Printed {
  text: string;
  /** What was read, for a scalar. */
  scalar?: Scalar;
}

export interface PrintContext {
  memory: TargetMemory;
  names: ProgramNames;
}

/**
 * A value's text. All its reads begin at once, but for what a pointer leads to, so a memory that gathers makes
 * at most two round trips for any number of values. It throws a TargetError if nothing of the value can be read.
 */
export async function printValue(
  value: Value,
  context: PrintContext,
  format: Format = {},
  detail = SUMMARY,
): Promise<Printed> {
  const printed = await new Printer(context, format, detail).print(await referent(value, context.memory), 0);
  return value.caveat ? { ...printed, text: `${printed.text} (${value.caveat})` } : printed;
}

function looksLikeText(bytes: Uint8Array): boolean {
  return bytes.length > 0 && bytes.every((byte) => (byte >= 32 && byte < 127) || (byte >= 9 && byte <= 13));
}

/** An array of chars may be a table of numbers, most of which a string would hide behind its first zero. */
function holdsString(bytes: Uint8Array): boolean {
  if (bytes[0] === 0) return bytes.every((byte) => byte === 0);
  const [text] = Buffer.from(bytes).toString().split('\0');
  return text.replace(/[^\P{C}\t\n\r]|\uFFFD/gu, '').length > text.length / 2;
}

function withNote(text: string, note: string | undefined): string {
  return note ? `${text} ${note}` : text;
}

function inBraces(texts: string[], length: number): string {
  return `{${(texts.length < length ? [...texts, '…'] : texts).join(', ')}}`;
}

class Printer {
  private partsLeft: number;

  constructor(
    private readonly context: PrintContext,
    private readonly format: Format,
    private readonly detail: Detail,
  ) {
    this.partsLeft = detail.parts;
  }

  // Parts are counted before the first await, so that which ones are shown does not depend on timing.
  async print(value: Value, depth: number): Promise<Printed> {
    const { location } = value;
    const type = plain(value.type);
    if (location.kind === 'unavailable') throw new UnreadableError(location.reason);
    if (isScalar(type)) return this.scalar(value, type, depth);
    if (type.kind === 'array') return { text: await this.array(value, type, depth) };
    if (isRecord(type)) {
      if (type.size === undefined) return { text: '<declared and never defined>' };
      const members = membersOf(value);
      return { text: await this.list(members.length, (i) => members[i], depth) };
    }
    if (type.kind === 'void') return { text: 'void' };
    if (type.kind === 'unknown' && !type.symbolOnly) throw new UnreadableError(type.reason);
    const address = addressIn(location);
    const note = type.kind === 'function' ? this.symbolAt(address) : '(the address of a symbol with no type)';
    return { text: withNote(this.format.letter === 'd' ? String(address) : hex(address), note) };
  }

  private async scalar(value: Value, type: ScalarType, depth: number): Promise<Printed> {
    const scalar = await readScalar(this.context.memory, value.location, type, value.bits);
    const { value: text, note } = scalarText(scalar, value.type, this.format, value.bits?.width);
    if (depth > 0 && !this.detail.innerNotes) return { text, scalar };
    const target = type.kind === 'pointer' ? await this.pointerNote(Number(scalar), type) : undefined;
    return { text: withNote(text, target ?? note), scalar };
  }

  private symbolAt(address: number): string | undefined {
    const name = this.context.names.describeAddress(address);
    return name && `<${name}>`;
  }

  private async pointerNote(address: number, { target }: PointerType): Promise<string | undefined> {
    if (address === 0) return undefined;
    // A pointer to volatile may lead to a device, where reading ahead for a string's end does harm.
    const isDevice = someLayer(
      target,
      (layer) => layer.kind === 'qualified' && layer.qualifier === 'volatile',
    );
    if (!this.mayBeText(target) || (isDevice && this.format.letter !== 's')) return this.symbolAt(address);

    const { memory } = this.context;
    const size = Math.min(this.detail.characters, ADDRESS_SPACE - address);
    const [bytes] = await memory.read([{ address, size }]);
    if (bytes.length === 0) return `<${unreadableAt(memory, address).message}>`;
    return this.stringText(bytes, target, true) ?? this.symbolAt(address);
  }

  private mayBeText(element: CType): boolean {
    const { letter, q } = this.format;
    if (letter === 's') return sizeOf(element) === 1 || plain(element).kind === 'void';
    return letter === undefined && q === undefined && isCharacter(element);
  }

  /** Undefined for unsigned chars that are not plainly text: those are mostly data. */
  private stringText(bytes: Uint8Array, element: CType, goesOn: boolean): string | undefined {
    const end = bytes.indexOf(0);
    const characters = end < 0 ? bytes : bytes.subarray(0, end);
    const type = plain(element);
    const isText = this.format.letter === 's' || (type.kind === 'integer' && type.name !== 'unsigned char');
    if (!isText && !looksLikeText(characters)) return undefined;
    const cutShort = end < 0 && goesOn;
    return quote(characters, '"', cutShort) + (cutShort ? '…' : '');
  }

  private async array(value: Value, type: ArrayType, depth: number): Promise<string> {
    const length = lengthOf(type);
    if (!length)
      return withNote(hex(addressIn(value.location)), '(the address of an array of unknown length)');
    if (!this.mayBeText(type.element))
      return this.list(length, (i) => ({ value: elementOf(value, i) }), depth);

    const inMemory = value.location.kind === 'memory';
    const size = inMemory ? Math.min(length, this.detail.characters) : length;
    const bytes = await readBytes(this.context.memory, value.location, size);
    const mayBeString = this.format.letter === 's' || holdsString(bytes);
    const text = mayBeString && this.stringText(bytes, type.element, size < length);
    if (text) return text;
    const element = plain(type.element) as ScalarType;
    const shown = [...bytes.subarray(0, this.detail.parts)];
    const numbers = shown.map(
      (byte) => scalarText(fromBits(BigInt(byte), element), element, this.format).value,
    );
    return inBraces(numbers, length);
  }

  private async list(length: number, partAt: (i: number) => { name?: string; value: Value }, depth: number) {
    const parts: Promise<Printed>[] = [];
    const labels: string[] = [];
    while (parts.length < length && depth < this.detail.depth && this.partsLeft > 0) {
      this.partsLeft--;
      const { name, value } = partAt(parts.length);
      labels.push(name === undefined ? '' : `${name} = `);
      parts.push(this.print(value, depth + 1));
    }
    const results = await Promise.allSettled(parts);
    const errors = results.flatMap((result) =>
      result.status === 'rejected' ? [result.reason as Error] : [],
    );
    const fatal = errors.find((error) => !(error instanceof UnreadableError));
    if (errors.length > 0 && (fatal || errors.length === parts.length)) throw fatal ?? errors[0];

    const texts = results.map(
      (result, i) => labels[i] + (result.status === 'fulfilled' ? result.value.text : '?'),
    );
    return inBraces(texts, length);
  }
}
