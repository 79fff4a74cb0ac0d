import assert from 'node:assert/strict';
import { decodeText } from '../../src/image/text';

const TEXT = 'print "Größe: 5 €, 中文 😀"\nreset\n';

function utf32(text) {
  return Buffer.from(Uint32Array.from(text, (character: string) => character.codePointAt(0)).buffer);
}

describe('decodeText', () => {
  const encodings = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
    'UTF-32LE': utf32,
    'UTF-32BE': (text) => utf32(text).swap32(),
  };
  for (const [name, encode] of Object.entries(encodings)) {
    it(`reads ${name}, with and without a byte-order mark, and with any line ending`, () => {
      for (const mark of ['', '\uFEFF']) {
        for (const ending of ['\n', '\r\n', '\r', '\r\r\n']) {
          assert.equal(decodeText(encode(mark + TEXT.replaceAll('\n', ending))), TEXT);
        }
      }
    });
  }

  it('takes what is not UTF-8 as Windows-1252', () => {
    assert.equal(decodeText(Buffer.from('Gr\xf6\xdfe \x80 \x93a\x94', 'latin1')), 'Größe € “a”');
  });

  it('keeps the letters of UTF-8 that has a stray byte', () => {
    const bytes = Buffer.concat([Buffer.from('Größe # '), Buffer.of(0xa0)]);
    assert.equal(decodeText(bytes), 'Größe # \uFFFD');
  });

  it('keeps blank lines, so that line numbers hold', () => {
    assert.equal(decodeText(Buffer.from('a\r\n\r\nb\r\rc')), 'a\n\nb\n\nc');
  });

  it('drops the marks of joined files and a closing Ctrl-Z', () => {
    assert.equal(decodeText(Buffer.from('\uFEFFa\n\uFEFFb\n\x1a')), 'a\nb\n');
  });
});
