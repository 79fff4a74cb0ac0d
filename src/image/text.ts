import { isUtf8 } from 'node:buffer';
import { type FileLimit, readBytes } from './files';

type WideEncoding = { unit: 2 | 4; littleEndian: boolean };

const SAMPLE_BYTES = 4096;
const CR = 0x0d;
const LF = 0x0a;
const REPLACEMENT = 0xfffd;

/** Reads a text file by `decodeText`, or throws an InputError that names the cause. */
export function readText(file: string, limit: FileLimit): string {
  return decodeText(readBytes(file, limit));
}

/**
 * Decodes text as people save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else a legacy
 * code page, which is taken as Windows-1252. Every line of the result ends in `\n` alone.
 */
export function decodeText(bytes: Uint8Array): string {
  return tidyLines(decodeCharacters(bytes)).replace(/\cZ\n?$/, ''); // DOS tools end a file with Ctrl-Z.
}

/** By bytes, since a regular expression would keep every match of a large file in memory. */
function tidyLines(text: string): string {
  if (!/[\r\uFEFF]/.test(text)) return text;
  const bytes = Buffer.from(text);
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    const isMark = bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;
    // CR CR LF is CRLF that went through a text-mode copy.
    const beforeLf =
      bytes[at] === CR && (bytes[at + 1] === LF || (bytes[at + 1] === CR && bytes[at + 2] === LF));
    // Files joined by `cat` or `copy` keep a byte-order mark each.
    if (isMark && (size === 0 || bytes[size - 1] === LF)) at += 2;
    else if (!beforeLf) bytes[size++] = bytes[at] === CR ? LF : bytes[at];
  }
  return bytes.toString('utf8', 0, size);
}

function decodeCharacters(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wide = wideEncodingOf(buffer);
  if (wide?.unit === 4) return decodeUtf32(buffer, wide.littleEndian);
  if (wide) return new TextDecoder(wide.littleEndian ? 'utf-16le' : 'utf-16be').decode(buffer);
  const utf8 = buffer.toString('utf8');
  if (isUtf8(buffer) || utf8.startsWith('\uFEFF') || isMostlyIntact(utf8)) return utf8;
  // Without `stream`, some versions of Node decode this as Latin-1, which lacks the quotes and the euro sign.
  return new TextDecoder('windows-1252').decode(buffer, { stream: true });
}

/** A code page seldom spells valid UTF-8 by chance, so a stray byte must not turn every other letter to nonsense. */
function isMostlyIntact(utf8: string): boolean {
  let lead = 0;
  for (let at = 0; at < utf8.length; at++) {
    const code = utf8.charCodeAt(at);
    if (code > 0x7f) lead += code === REPLACEMENT ? -1 : 1;
  }
  return lead >= 0;
}

function wideEncodingOf(buffer: Buffer): WideEncoding | undefined {
  const start = buffer.toString('hex', 0, 4);
  if (start === 'fffe0000') return { unit: 4, littleEndian: true };
  if (start === '0000feff') return { unit: 4, littleEndian: false };
  if (start.startsWith('fffe')) return { unit: 2, littleEndian: true };
  if (start.startsWith('feff')) return { unit: 2, littleEndian: false };

  // With no mark, ASCII characters give a wide encoding away by their zero bytes.
  const sample = buffer.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  for (const unit of [4, 2] as const) {
    const [little, big] = [true, false].map((littleEndian) => asciiShare(sample, { unit, littleEndian }));
    if (Math.max(little, big) > 0.1) return { unit, littleEndian: little >= big };
  }
  return undefined;
}

function asciiShare(sample: Buffer, { unit, littleEndian }: WideEncoding): number {
  let count = 0;
  for (let at = 0; at + unit <= sample.length; at += unit) {
    const code = littleEndian ? sample.readUIntLE(at, unit) : sample.readUIntBE(at, unit);
    if (code >= 0x09 && code < 0x7f) count++;
  }
  return (count * unit) / sample.length;
}

function decodeUtf32(buffer: Buffer, littleEndian: boolean): string {
  const utf16 = Buffer.alloc(buffer.length);
  let size = 0;
  for (let at = 0; at + 4 <= buffer.length; at += 4) {
    const code = littleEndian ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
    size += utf16.write(String.fromCodePoint(code > 0x10ffff ? REPLACEMENT : code), size, 'utf16le');
  }
  return utf16.toString('utf16le', 0, size);
}
