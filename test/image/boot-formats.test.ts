import assert from 'node:assert/strict';
import { readImage } from '../../src/image/read';
import { assertRefused, bytesOf, contents, fixture, parse, textOf } from './helpers';

const PROGRAM = bytesOf('program-le.bin').toString('hex');

/** Written by objcopy and srec_cat: the name, format, address and entry point. */
const FILES = [
  ['objcopy.hex', 'intel-hex', 0x800000, 0x800000],
  ['program.hex', 'intel-hex', 0x800000, 0x800000],
  ['objcopy.srec', 's-records', 0x800000, 0x800000],
  ['program.srec', 's-records', 0x800000, 0x800000],
  ['program.txt', 'ti-txt', 0x800000, undefined],
  ['program.ascii', 'ascii-hex', 0x800000, undefined],
  ['program.tagged', 'ti-tagged', 0x1000, undefined],
  ['program.h', 'c-array', 0x800000, 0x800000],
] as const;

const SAVED_AS = {
  'as written': (text) => text,
  'in lower case': (text) => text.toLowerCase(),
  'in upper case': (text) => text.toUpperCase(),
  'with CRLF and a mark': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with blank lines and spaces': (text) => `\n \n${text.replaceAll('\n', ' \t\n\n  ')}`,
  'with no last newline': (text) => text.trimEnd(),
  'in UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'in unmarked UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
};

function changeLine(name, number, change) {
  return textOf(name)
    .split('\n')
    .map((line, index) => (index + 1 === number ? change(line) : line))
    .join('\n');
}

describe('boot file formats', () => {
  for (const [name, format, address, entry] of FILES) {
    it(`reads ${name}, however it is saved`, () => {
      for (const [how, save] of Object.entries(SAVED_AS)) {
        const image = parse(save(textOf(name)));
        assert.deepEqual(
          [image.format, image.entry, image.endian, contents(image)],
          [format, entry, undefined, [[address, PROGRAM]]],
          how,
        );
      }
    });

    it(`says that ${name} is cut off`, () => {
      const lines = textOf(name).split('\n');
      assertRefused(() => parse(lines.slice(0, 6).join('\n')), /^input:6: .*cut off/);
    });
  }

  it('gives the line of a bad checksum', () => {
    const flip = (line) => line.slice(0, 16) + (line[16] === '1' ? '2' : '1') + line.slice(17);
    for (const name of ['program.hex', 'program.srec', 'program.tagged']) {
      assertRefused(() => parse(changeLine(name, 3, flip)), /^input:3: Bad checksum/);
    }
    assertRefused(() => parse(changeLine('program.ascii', 3, flip)), /^input:25: Bad checksum/);
  });

  it('gives the line of a stray character', () => {
    for (const [name] of FILES) {
      assertRefused(
        () => parse(changeLine(name, 5, (line) => `${line.slice(0, 9)}?${line.slice(10)}`)),
        /^input:5: /,
      );
    }
  });

  it('passes over a comment above the records, and gives the line of any other title', () => {
    for (const [name, , address] of FILES.filter(([, format]) => format !== 'c-array')) {
      assert.deepEqual(contents(parse(`; Größe\n${textOf(name)}`)), [[address, PROGRAM]], name);
      assertRefused(() => parse(`\nSent on Monday\n${textOf(name)}`), /^input:2: Expected .*"Sent/);
    }
  });

  it('does not take a coloured terminal log for binary', () => {
    assertRefused(() => parse('\x1b[32mok\x1b[0m\n@10\n01\nq\n', { address: 0 }), /^input:1: Expected/);
  });

  it('notices a lost S-record by the count', () => {
    assertRefused(() => parse(changeLine('program.srec', 3, () => '')), /counts 12 data records, and 11/);
  });

  it('moves a file and its entry point to `address`', () => {
    const image = readImage(fixture('program.hex'), { address: 0xe0000000 });
    assert.deepEqual([image.entry, contents(image)], [0xe0000000, [[0xe0000000, PROGRAM]]]);
  });

  it('loads raw binary only with an address', () => {
    assertRefused(() => readImage(fixture('program-le.bin')), /gives no address.*"address"/);
    const image = readImage(fixture('program-le.bin'), { address: 0x800000, entry: 0x800020 });
    assert.deepEqual([image.format, image.entry, image.segments[0].isCode], ['binary', 0x800020, true]);
    assert.deepEqual(contents(image), [[0x800000, PROGRAM]]);
  });

  it('swaps words whose `order` is not the DSP’s', () => {
    assert.deepEqual(contents(parse('@100\n01 02 03 04\nq', { order: 'big' })), [[0x100, '04030201']]);
    assert.deepEqual(contents(parse('@100\n01 02 03 04\nq', { order: 'big', endian: 'big' })), [
      [0x100, '01020304'],
    ]);
    assertRefused(() => parse('@100\n01 02 03\nq', { order: 'big' }), /whole words/);
  });

  it('never takes text for binary unless told', () => {
    assertRefused(() => parse('Dear diary\n', { address: 0 }), /no known format.*"format"/);
    assert.deepEqual(contents(parse(':00000001FF', { address: 4, format: 'binary' })), [
      [4, '3a30303030303030314646'],
    ]);
  });

  it('names files that are something else', () => {
    assertRefused(() => parse('!<arch>\n/  '), /it is a library/);
    assertRefused(() => parse(Buffer.alloc(128, 0xff)), /erased flash/);
    assertRefused(() => parse(':00000001FF\n'), /holds no data/);
  });

  it('joins records in any order, and refuses those that disagree', () => {
    assert.deepEqual(contents(parse('@12\n03 04\n@20\n05\n@10\n01 02 03\nq\n')), [
      [0x10, '01020304'],
      [0x20, '05'],
    ]);
    assertRefused(() => parse('@10\n01 02\n@11\n03\nq\n'), /^input:4: .*two values for 0x00000011/);
    assertRefused(() => parse('@FFFFFFFF\n01 02\nq\n'), /^input:2: .*address space/);
  });

  it('reads segment addresses and joined files in Intel hex', () => {
    const image = parse(
      ':020000021000EC\n:01000400AA51\n:0400000310000004E5\n:00000001FF\n:01000800BB3C\n:00000001FF\n',
    );
    assert.deepEqual(
      [image.entry, contents(image)],
      [
        0x10004,
        [
          [8, 'bb'],
          [0x10004, 'aa'],
        ],
      ],
    );
  });

  it('reads ASCII-hex as hex6x writes it, and without its control characters', () => {
    assert.deepEqual(contents(parse('\x02\r\nF6 30 \r\n\x03')), [[0, 'f630']]);
    assert.deepEqual(contents(parse('\x02\n$A80000000,\n01 02 \n$A80000010,\n03 \n\x03')), [
      [0x80000000, '0102'],
      [0x80000010, '03'],
    ]);
    assert.deepEqual(contents(parse('$A0100,\n01 02\n')), [[0x100, '0102']]);
  });

  describe('C arrays', () => {
    const loaded = (text, options = {}) => contents(parse(text, { address: 0, ...options }))[0][1];

    it("reads srec_cat's sections", () => {
      assert.deepEqual(contents(readImage(fixture('sections.h'))), [
        [0x800000, PROGRAM.slice(0, 0x40)],
        [0x800040, PROGRAM.slice(0x80)],
      ]);
    });

    it('reads declarations as people write them', () => {
      assert.equal(
        loaded(
          '#include <stdint.h>\n#pragma X(a, "b")\n/* {9,} */ static const uint8_t a[5] = { 1, 0x2u, // 7,\n 010, -1, (char)0x80 };\nunsigned a_len = 5;',
        ),
        '010208ff80',
      );
      assert.equal(
        loaded('extern "C" {\nconst Uint32 boot[] __attribute__((aligned(4))) = {0x11223344UL};\n}'),
        '44332211',
      );
      assert.equal(loaded('unsigned short a[] = {0x1122, 3,};'), '22110300');
      assert.equal(loaded('unsigned int a[] = {0x11223344};', { endian: 'big' }), '11223344');
    });

    it('reads bare numbers by their digits', () => {
      assert.equal(loaded('0x80, 0x00,\n0xCB, \n'), '8000cb');
      assert.equal(loaded('0x00000001, 0x00000002'), '0100000002000000');
    });

    it('refuses what it could misread', () => {
      assertRefused(() => loaded('char a[] = {1,\n256};'), /^input:2: 256 does not fit in 8 bits/);
      assertRefused(() => loaded('char a[3] = {1, 2};'), /declared with 3 elements, and has 2/);
      assertRefused(() => loaded('char a[] = {1}; char b[] = {2};'), /2 arrays \(a, b\)/);
      assertRefused(
        () => loaded('char a[] = {1,\n#if X\n2,\n#endif\n};'),
        /^input:2: Expected a whole number/,
      );
      assertRefused(
        () => loaded(textOf('program.h').replace('{', '{\0')),
        /^input:3: Expected a whole number/,
      );
      for (const name of ['a_start', 'a_termination']) {
        assertRefused(
          () => loaded(`char a[] = {1};\nlong ${name} = 0x100000000;`),
          /^input:2: .*32-bit address/,
        );
      }
      assertRefused(() => loaded('float a[] = {1, 2};'), /integers/);
      assertRefused(() => parse('char a[] = {1, 2};'), /"address"/);
    });
  });

  describe("Code Composer's .dat", () => {
    it('reads hex, integer and float samples as words', () => {
      assert.deepEqual(contents(parse('1651 1 800000 0 2\n0x11223344\n0000ABCD\n')), [
        [0x800000, '44332211cdab0000'],
      ]);
      assert.deepEqual(contents(parse('1651 2 800000 0 2\n-2\n258\n', { endian: 'big' })), [
        [0x800000, 'fffffffe00000102'],
      ]);
      assert.deepEqual(contents(parse('1651 4 10 0 2\n1.0\n-2.5e-1\n', { endian: 'big' })), [
        [0x10, '3f800000be800000'],
      ]);
    });

    it('reads format 9 where the digits show the size', () => {
      assert.deepEqual(contents(parse('1651 9 10 0 2 c\n0A\n00\n')), [[0x10, '0a00']]);
      assert.deepEqual(contents(parse('1651 9 10 0 1 1\n0x00001234\n')), [[0x10, '34120000']]);
      assertRefused(() => parse('1651 9 10 0 2 4\n12\n34\n'), /how wide/);
    });

    it('holds a file to the length in its header, unless that is 0', () => {
      assertRefused(
        () => parse('1651 2 10 0 10\n1\n2\n'),
        /cut off: it has 2 samples, and its header says 16/,
      );
      assertRefused(() => parse('1651 4 10 0 1\n1,5\n'), /^input:2: Expected a 32-bit float/);
      assertRefused(() => parse('1651 2 0 0 0\n7\n'), /"address"/);
      assert.deepEqual(contents(parse('1651 2 0 0 0\n7\n', { address: 8 })), [[8, '07000000']]);
    });
  });
});
