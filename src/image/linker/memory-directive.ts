import { InputError, type SourceLine } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import { ADDRESS_SPACE, hex } from '../../hpi/numbers';
import { evaluate } from './expression';
import { Preprocessor } from './preprocessor';
import { errorAt, isName, TokenCursor } from './token-cursor';

export interface MemoryEntry extends ByteRange {
  name: string;
}

export interface MemoryDirective {
  entries: MemoryEntry[];
  warnings: string[];
}

const MAX_ENTRIES = 1000;

const FIELDS = new Map([
  ...['origin', 'org', 'o'].map((word) => [word, 'origin'] as const),
  ...['length', 'len', 'l'].map((word) => [word, 'length'] as const),
  ...['fill', 'f', 'vfill'].map((word) => [word, 'fill'] as const),
]);

/** TI's operators on an earlier entry, and GNU's. */
const OPERATORS = new Map<string, (entry: MemoryEntry) => number>([
  ['start', ({ address }) => address],
  ['origin', ({ address }) => address],
  ['size', ({ size }) => size],
  ['length', ({ size }) => size],
  ['end', ({ address, size }) => address + size],
]);

/** Reads every MEMORY directive of a linker command file, and of the files that it includes. */
export function parseMemoryDirective(text: string, file: string): MemoryDirective {
  const source = new Preprocessor();
  source.read(text, file);
  const missing =
    source.missingFiles.length > 0
      ? `${file} includes ${list(source.missingFiles)}, which cannot be found.`
      : '';
  const reader = new DirectiveReader(
    new TokenCursor(source.tokens, source.tokens.at(-1) ?? { file, line: 1 }),
    missing,
  );
  const entries = reader.read();
  const warnings = missing ? [missing] : [];
  if (source.assumedUndefined.size > 0) {
    warnings.push(
      `${file} is read with ${list([...source.assumedUndefined])} undefined. If your build defines that, ` +
        'name a small file that has the #define and then includes this one.',
    );
  }
  if (entries.length > 0) return { entries, warnings };
  throw new InputError([`${file} has no MEMORY directive with an entry.`, ...warnings].join(' '));
}

function list(names: string[]): string {
  return names.slice(0, 5).join(', ') + (names.length > 5 ? ' and more' : '');
}

class DirectiveReader {
  private readonly entries: MemoryEntry[] = [];

  /** `hint` is a sentence on why a name might be unknown. */
  constructor(
    private readonly cursor: TokenCursor,
    private readonly hint: string,
  ) {}

  read(): MemoryEntry[] {
    const { cursor } = this;
    for (let depth = 0; !cursor.done;) {
      const { text } = cursor.next();
      if (depth === 0 && text.toUpperCase() === 'MEMORY' && cursor.accept('{')) this.readEntries();
      else depth = Math.max(0, depth + (text === '{' ? 1 : text === '}' ? -1 : 0));
    }
    return this.entries;
  }

  private readEntries(): void {
    const { cursor } = this;
    while (!cursor.accept('}')) {
      if (cursor.accept(',') || cursor.accept(';')) continue;
      // The C6000 has one address space, so pages change nothing.
      if (cursor.peek().toUpperCase() === 'PAGE' && /^\d/.test(cursor.peek(1))) {
        cursor.next();
        cursor.next();
        cursor.accept(':');
      } else if (this.entries.push(this.readEntry()) > MAX_ENTRIES) {
        throw errorAt(cursor.place, `MEMORY has more entries than the limit of ${MAX_ENTRIES}.`);
      }
    }
  }

  private readEntry(): MemoryEntry {
    const { cursor } = this;
    const place = cursor.place;
    const quoted = /^".+"$/.test(cursor.peek());
    const name = quoted ? cursor.next().text.slice(1, -1) : cursor.name('the name of a memory range, or "}"');
    if (cursor.accept('(')) {
      while (isName(cursor.peek()) || cursor.peek() === '!') cursor.next();
      cursor.expect(')');
    }
    cursor.accept(':');

    const values = new Map<string, bigint>();
    for (;;) {
      const field = FIELDS.get(cursor.peek().toLowerCase());
      if (field && cursor.peek(1) === '=') {
        if (values.has(field)) throw errorAt(cursor.place, `${name} gives its ${field} twice.`);
        cursor.next();
        cursor.next();
        values.set(
          field,
          evaluate(cursor, (word) => this.resolve(word, place)),
        );
      } else if (cursor.peek().toUpperCase() === 'LAST' && cursor.peek(1) === '(' && cursor.peek(4) !== ':')
        cursor.until(')');
      else if (!cursor.accept(',')) break;
    }

    const [address, size] = ['origin', 'length'].map((field) => {
      const value = values.get(field);
      if (value === undefined)
        throw errorAt(place, `${name} has no ${field}. ${cursor.expected(`"${field} ="`).message}`);
      if (value < 0n) throw errorAt(place, `The ${field} of ${name} is negative: ${value}.`);
      return Number(value);
    });
    if (address + size > ADDRESS_SPACE) {
      throw errorAt(
        place,
        `${name}, ${hex(size)} bytes at ${hex(address)}, runs past the end of the 32-bit address space.`,
      );
    }
    return { name, address, size };
  }

  private resolve(word: string, place: SourceLine): bigint {
    const { cursor } = this;
    const operator = OPERATORS.get(word.toLowerCase());
    if (!operator || !cursor.accept('(')) {
      const number = /^[\da-f]+h$/i.test(word) ? ` A number starts with a digit: 0${word}.` : '';
      throw errorAt(place, `"${word}" is not defined.${number} ${this.hint}`.trim());
    }
    const name = cursor.name('the name of a memory range');
    if (cursor.accept(',')) cursor.next();
    cursor.expect(')');
    const entry = this.entries.find((earlier) => earlier.name === name);
    if (!entry) throw errorAt(place, `No memory range named ${name} comes before this one.`);
    return BigInt(operator(entry));
  }
}
