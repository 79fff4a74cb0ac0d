import assert from 'node:assert/strict';
import { isExecutable, readImage } from '../../src/image/read';
import { assertRefused, bytesOf, contents, fixture, parse, textOf } from './helpers';

describe('ELF programs', () => {
  for (const [suffix, endian] of [
    ['le', 'little'],
    ['be', 'big'],
  ]) {
    it(`loads the bytes that objcopy extracts, ${endian}-endian`, () => {
      const image = readImage(fixture(`program-${suffix}.out`));
      assert.deepEqual([image.format, image.endian, image.entry], ['elf', endian, 0x800000]);
      assert.deepEqual(
        Buffer.concat(image.segments.map(({ data }) => data)),
        bytesOf(`program-${suffix}.bin`),
      );
      assert.deepEqual(
        image.segments.map(({ name, isCode }) => [name, isCode]),
        [
          ['.text', true],
          ['.const', false],
          ['.fardata', false],
          ['.neardata', false],
        ],
      );
    });

    it(`has the symbols that nm lists, ${endian}-endian`, () => {
      const listed = textOf(`program-${suffix}.nm`)
        .trim()
        .split('\n')
        .map((line) => line.split(' '));
      assert.deepEqual(
        readImage(fixture(`program-${suffix}.out`))
          .symbols.map(({ name, address, global }) => [name, address, global])
          .sort(),
        listed.map(([address, letter, name]) => [name, parseInt(address, 16), !/[a-z]/.test(letter)]).sort(),
      );
    });
  }

  it('gives the kind and size of symbols', () => {
    const { symbols } = readImage(fixture('program-le.out'));
    const find = (name) => symbols.find((symbol) => symbol.name === name);
    assert.deepEqual([find('greeting').kind, find('greeting').size], ['object', 11]);
    assert.equal(find('twice').kind, 'function');
    assert.equal(find('C$$EXIT').kind, 'label');
  });

  it('honours load addresses, and leaves out COPY sections and .bss', () => {
    const { sections, segments } = readImage(fixture('overlay.out'));
    assert.deepEqual(
      segments.map(({ name, address }) => [name, address]),
      [
        ['.text', 0xe0000000],
        ['.const', 0x810000],
        ['.neardata', 0x830000],
      ],
    );
    const find = (name) => sections.find((section) => section.name === name);
    assert.equal(find('.text').runAddress, 0x800000);
    assert.deepEqual([find('.fardata').loaded, find('.fardata').allocated], [false, false]);
    assert.deepEqual([find('.bss').loaded, find('.bss').allocated], [false, true]);
  });

  it('loads the segments of a file that has no section table', () => {
    const bytes = bytesOf('program-le.out');
    bytes.writeUInt32LE(0, 32);
    assert.deepEqual(contents(parse(bytes)), [[0x800000, bytesOf('program-le.bin').toString('hex')]]);
  });

  it('keeps the program when a debug section lies outside the file', () => {
    const bytes = bytesOf('program-le.out');
    const index = 1 + parse(bytes).sections.findIndex(({ name }) => name === '.debug_info');
    bytes.writeUInt32LE(0x7fffffff, bytes.readUInt32LE(32) + index * 40 + 20);
    const image = parse(bytes);
    assert.equal(image.debugSection('.debug_info'), undefined);
    assert.ok(image.debugSection('.debug_line').length > 0);
    assert.match(image.warnings[0], /\.debug_info .* past the end/);
  });

  it('says that a file is cut off, wherever it is cut', () => {
    const bytes = bytesOf('overlay.out');
    for (let size = 4; size < bytes.length; size++)
      assertRefused(() => parse(bytes.subarray(0, size)), /cut off/);
  });

  it('refuses other processors, object files and the wrong byte order', () => {
    const arm = bytesOf('program-le.out');
    arm.writeUInt16LE(40, 18);
    assertRefused(() => parse(arm), /not a C6000 program: it is an ELF file for ARM/);
    assertRefused(() => readImage(fixture('unlinked.out')), /object file/);
    assertRefused(
      () => readImage(fixture('program-be.out'), { endian: 'little' }),
      /is big-endian.*"endian"/,
    );
    assert.deepEqual(
      [arm, bytesOf('unlinked.out'), bytesOf('program.hex'), bytesOf('program-be.out')].map((bytes) =>
        isExecutable(bytes.subarray(0, 64)),
      ),
      [false, false, false, true],
    );
  });
});
