import { InputError } from '../../hpi/errors';
import { MAX_IMAGE_BYTES } from '../../hpi/limits';
import { ADDRESS_SPACE, hex } from '../../hpi/numbers';
import { requireFewSegments } from '../segments';

/** Bytes at consecutive addresses. */
export interface Run {
  address: number;
  data: Buffer;
}

export type WordSize = 1 | 2 | 4;

/** What a boot file spells out, before it is known to be a boot table or plain memory. */
export interface Content {
  /** In address order, and apart from each other. */
  runs: Run[];
  /** False where the file gives no address. There is then one run, at 0. */
  addressed: boolean;
  entry?: number;
  /** Above 1 where the file lists numbers rather than bytes. The runs hold those most significant byte first. */
  wordSize: WordSize;
}

export interface RecordFormat {
  /** Whether a file that starts with these lines is in the format. They are trimmed, and none is blank or a comment. */
  recognises: (start: string) => boolean;
  parse: (reader: ContentReader) => Content;
}

interface Piece {
  address: number;
  /** Where it lies among the collected bytes. */
  start: number;
  end: number;
  line: number;
}

const COMMENT = /^(;|#|\/\/)/;

/** Hands a format its text, collects the bytes that it finds, and puts the line into its errors. */
export class ContentReader {
  line = 1;
  /** Where the next byte goes. */
  address = 0;
  private bytes = Buffer.alloc(4096);
  private size = 0;
  private readonly pieces: Piece[] = [];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  /** Each line that is not blank or a comment, trimmed. `line` follows them, and stays on the last. */
  *lines(): Generator<string> {
    for (let start = 0, number = 1; start < this.text.length; number++) {
      const newline = this.text.indexOf('\n', start);
      const end = newline < 0 ? this.text.length : newline;
      const line = this.text.slice(start, end).trim();
      start = end + 1;
      if (line === '' || COMMENT.test(line)) continue;
      this.line = number;
      yield line;
    }
  }

  error(message: string): InputError {
    return new InputError(message, { file: this.path, line: this.line });
  }

  unexpected(found: string, expected: string): InputError {
    const shown = found.length > 24 ? `${found.slice(0, 24)}...` : found;
    return this.error(`Expected ${expected}, and found ${JSON.stringify(shown)}.`);
  }

  cutOff(missing: string): InputError {
    return this.error(`The file is cut off: it ends without ${missing}.`);
  }

  requireChecksum(written: number, computed: number, digits: number): void {
    if (written === computed) return;
    throw this.error(
      `Bad checksum: the file says ${hex(written, digits)}, and the data gives ${hex(computed, digits)}.`,
    );
  }

  /** The bytes that a run of hex digits spells. */
  hexBytes(digits: string): Buffer {
    const wrong = /[^\da-f]/i.exec(digits);
    if (wrong) throw this.unexpected(wrong[0], 'a hex digit');
    if (digits.length % 2 !== 0) throw this.error('The line is cut off or damaged: it ends in half a byte.');
    return Buffer.from(digits, 'hex');
  }

  put(data: Uint8Array): void {
    const at = this.reserve(data.length);
    this.bytes.set(data, at);
  }

  /** A negative value goes in as two's complement. */
  putNumber(value: number, size: WordSize): void {
    const range = 2 ** (8 * size);
    if (value >= range || value < -range / 2) throw this.error(`${value} does not fit in ${8 * size} bits.`);
    const at = this.reserve(size);
    this.bytes.writeUIntBE(value < 0 ? value + range : value, at, size);
  }

  finish(more: Partial<Content> = {}): Content {
    return { runs: this.joinPieces(), addressed: true, wordSize: 1, ...more };
  }

  private reserve(count: number): number {
    const start = this.size;
    if (count === 0) return start;
    if (this.address + count > ADDRESS_SPACE)
      throw this.error('The data runs past the end of the 32-bit address space.');
    this.size += count;
    if (this.size > MAX_IMAGE_BYTES)
      throw this.error(`The data passes the limit of ${MAX_IMAGE_BYTES / 2 ** 20} MiB.`);
    if (this.size > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], Math.min(2 * this.size, MAX_IMAGE_BYTES));

    const last = this.pieces.at(-1);
    if (last && endAddress(last) === this.address) last.end = this.size;
    else
      requireFewSegments(
        this.pieces.push({ address: this.address, start, end: this.size, line: this.line }),
        this.path,
      );
    this.address += count;
    return start;
  }

  /** Records may come in any order, and may repeat each other, but must not disagree. */
  private joinPieces(): Run[] {
    const groups: { address: number; end: number; pieces: Piece[] }[] = [];
    for (const piece of this.pieces.toSorted((a, b) => a.address - b.address)) {
      const group = groups.at(-1);
      if (group && piece.address <= group.end) {
        group.pieces.push(piece);
        group.end = Math.max(group.end, endAddress(piece));
      } else groups.push({ address: piece.address, end: endAddress(piece), pieces: [piece] });
    }
    return groups.map(({ address, end, pieces }) => {
      if (pieces.length === 1) return { address, data: this.bytes.subarray(pieces[0].start, pieces[0].end) };
      const data = Buffer.alloc(end - address);
      let filled = 0;
      for (const piece of pieces) {
        const at = piece.address - address;
        const bytes = this.bytes.subarray(piece.start, piece.end);
        const differs = data
          .subarray(at, Math.min(filled, at + bytes.length))
          .findIndex((byte, index) => byte !== bytes[index]);
        if (differs >= 0) throw this.conflict(piece, piece.address + differs);
        data.set(bytes, at);
        filled = Math.max(filled, at + bytes.length);
      }
      return { address, data };
    });
  }

  private conflict(piece: Piece, address: number): InputError {
    this.line = piece.line;
    return this.error(
      `The file gives two values for ${hex(address)}, one in the data that starts here. ` +
        'If its addresses count words, convert it again with byte addresses (hex6x --byte).',
    );
  }
}

function endAddress({ address, start, end }: Piece): number {
  return address + end - start;
}

export function sumOf(bytes: Uint8Array): number {
  let sum = 0;
  for (const byte of bytes) sum += byte;
  return sum;
}
