// A C array's initialiser, or only its numbers, as a file meant for #include has them.
import { ADDRESS_SPACE } from '../../hpi/numbers';
import { DIRECTIVE, END_OF_DIRECTIVE, parseCInteger, tokenize } from '../c-tokens';
import { type Content, ContentReader, type Run, type WordSize } from './content';

interface CArray {
  name: string;
  data: Buffer;
  wordSize: WordSize;
}

const MAX_DECLARATION_TOKENS = 64;
const MAX_NAMES = 100;
const CONSTANT_NAME = /_(start|termination)$/i;

export function hasCArray(start: string): boolean {
  const code = start.replace(/\/\*[^]*?(\*\/|$)|\/\/.*|^[^\S\n]*#.*/gm, ' ');
  return /^\s*(\{\s*)?\d\w*\s*,/.test(code) || /\][^;{}[\]]{0,200}=\s*\{/.test(code);
}

export function parseCArray(reader: ContentReader): Content {
  const { arrays, constants } = new Declarations(reader).read();
  const [first, ...others] = arrays;
  if (!first) throw reader.error('The file has no array of numbers.');

  // srec_cat writes the addresses beside the data, under names that start with the array's.
  const prefix = first.name.toLowerCase();
  const [addresses, sizes] = ['address', 'length_of_sections'].map((suffix) =>
    others.find(({ name }) => name.toLowerCase() === `${prefix}_${suffix}`),
  );
  const [start, entry] = ['start', 'termination'].map((suffix) => constants.get(`${prefix}_${suffix}`));
  const content = { wordSize: first.wordSize, entry: entry || undefined, addressed: start !== undefined };
  if (others.length === 0) return { ...content, runs: [{ address: start ?? 0, data: first.data }] };
  if (addresses && sizes && first.wordSize === 1)
    return { ...splitIntoSections(reader, first, addresses, sizes), entry: content.entry };
  const names = arrays.slice(0, 4).map(({ name }) => name);
  throw reader.error(
    `The file has ${arrays.length} arrays (${names.join(', ')}). Put the one to load in a file of its own.`,
  );
}

function splitIntoSections(
  reader: ContentReader,
  { name, data }: CArray,
  addresses: CArray,
  sizes: CArray,
): Content {
  let used = 0;
  const matched =
    addresses.wordSize === 4 && sizes.wordSize === 4 && addresses.data.length === sizes.data.length;
  for (let at = 0; matched && at < sizes.data.length; at += 4) {
    reader.address = addresses.data.readUInt32BE(at);
    reader.put(data.subarray(used, (used += sizes.data.readUInt32BE(at))));
  }
  if (used !== data.length)
    throw reader.error(`${addresses.name} and ${sizes.name} do not add up to ${name}.`);
  return reader.finish();
}

class Declarations {
  private readonly tokens;
  /** Undefined at the end of the file. */
  private token: string | undefined;

  constructor(private readonly reader: ContentReader) {
    this.tokens = tokenize(reader.text, reader.path);
    this.advance();
  }

  read(): { arrays: CArray[]; constants: Map<string, number> } {
    const arrays: CArray[] = [];
    const constants = new Map<string, number>();
    let declaration: string[] = [];
    while (this.token !== undefined) {
      const assigns = declaration.at(-1) === '=';
      if (this.token === DIRECTIVE) this.skipDirective();
      else if (declaration.length === 0 && /^[\d{]/.test(this.token)) arrays.push(this.readArray([]));
      else if (assigns && this.token === '{' && declaration.includes('[')) {
        arrays.push(this.readArray(declaration));
        declaration = [];
      } else {
        const value = assigns ? parseCInteger(this.token) : undefined;
        const name = declaration.at(-2) ?? '';
        if (value !== undefined && CONSTANT_NAME.test(name) && constants.size < MAX_NAMES) {
          if (value >= ADDRESS_SPACE) throw this.reader.unexpected(this.token, 'a 32-bit address');
          constants.set(name.toLowerCase(), value);
        }
        if (this.token === ';') declaration = [];
        else if (declaration.push(this.token) > MAX_DECLARATION_TOKENS) declaration.shift();
        this.advance();
      }
      if (arrays.length > MAX_NAMES) break;
    }
    return { arrays, constants };
  }

  private advance(): void {
    const token = this.tokens.next().value;
    this.token = token?.text;
    if (token) this.reader.line = token.line;
  }

  private accept(text: string): boolean {
    const found = this.token === text;
    if (found) this.advance();
    return found;
  }

  private skipDirective(): void {
    while (!this.accept(END_OF_DIRECTIVE) && this.token !== undefined) this.advance();
  }

  private readArray(declaration: string[]): CArray {
    const bracket = declaration.lastIndexOf('[');
    const name = declaration[bracket - 1] ?? 'unnamed';
    const type = declaration.slice(0, Math.max(0, bracket - 1)).join(' ');
    if (/\b(float|double|long long|\w*int64(_t)?)\b/i.test(type))
      throw this.reader.error(`${name} must be an array of 8-, 16- or 32-bit integers.`);

    const braced = this.accept('{');
    const wordSize = sizeOfType(type) ?? this.sizeByDigits();
    const collector = new ContentReader(this.reader.path, '');
    let count = 0;
    while (braced ? !this.accept('}') : this.token !== undefined && this.token !== DIRECTIVE) {
      collector.line = this.reader.line;
      collector.putNumber(this.readNumber(), wordSize);
      count++;
      if (!this.accept(',') && this.token !== '}' && this.token !== undefined)
        throw this.reader.unexpected(this.token, '","');
    }

    // C would fill a short initialiser with zeros, but a converter never writes one: numbers have been lost.
    const declared = parseCInteger(declaration[bracket + 1] ?? '');
    if (declared !== undefined && declaration[bracket + 2] === ']' && declared !== count) {
      throw this.reader.error(`${name} is declared with ${declared} elements, and has ${count}.`);
    }
    const [run] = collector.finish().runs as (Run | undefined)[];
    return { name, wordSize, data: run?.data ?? Buffer.alloc(0) };
  }

  private readNumber(): number {
    // A cast, as in `(char)0x80`, changes no bit that is kept.
    if (this.accept('(')) {
      while (/^[a-z_]/i.test(this.token ?? '')) this.advance();
      if (!this.accept(')')) throw this.reader.unexpected(this.token ?? '', 'a cast');
    }
    const sign = this.accept('-') ? -1 : 1;
    if (this.token === undefined) throw this.reader.cutOff('the "}" that closes the array');
    const value = parseCInteger(this.token);
    if (value === undefined) throw this.reader.unexpected(this.token, 'a whole number');
    this.advance();
    return sign * value;
  }

  /** With no type to go by, `0x00000001` is a word and `0x01` a byte. */
  private sizeByDigits(): WordSize {
    const digits = /^0x([\da-f]*)/i.exec(this.token ?? '')?.[1].length ?? 0;
    return digits > 4 ? 4 : digits > 2 ? 2 : 1;
  }
}

/** `long` counts as 32 bits: converters mean that by it. */
function sizeOfType(type: string): WordSize | undefined {
  if (/\b(u_?)?(char|byte)\b|\b\w*(int|u|s)_?8(_t)?\b/i.test(type)) return 1;
  if (/\bu?short\b|\bword\b|\b\w*(int|u|s)_?16(_t)?\b/i.test(type)) return 2;
  return /\b(u?int|u?long|unsigned|dword|\w*(int|u|s)_?32(_t)?)\b/i.test(type) ? 4 : undefined;
}
