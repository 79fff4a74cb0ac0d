import assert from 'node:assert/strict';
import { intelHexRecords, INTEL_HEX_END } from '../../src/image/boot/intel-hex';
import { parseImageOptions } from '../../src/image/options';
import { readImage } from '../../src/image/read';
import { assertRefused, bytesOf, contents, fixture, parse } from './helpers';

function sectionsOf(suffix) {
  const program = bytesOf(`program-${suffix}.bin`);
  return [
    [0x800000, program.toString('hex', 0, 0x140)],
    [0x800140, program.toString('hex', 0x140, 0x14a)],
  ];
}

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const asHex = (address, bytes) => intelHexRecords(address, bytes) + INTEL_HEX_END;
const groups = (bytes, size) => bytes.toString('hex').match(new RegExp(`.{${2 * size}}`, 'g'));

describe('boot tables (H-85, H-86)', () => {
  const wrappers = {
    binary: (bytes) => bytes,
    'intel-hex': (bytes) => asHex(0x400, bytes),
    'ti-txt': (bytes) => `@0\n${groups(bytes, 1).join(' ')}\nq\n`,
    'ascii-hex': (bytes) => `\x02\n$A80000000,\n${groups(bytes, 1).join(' ')} \n\x03`,
    'ti-tagged': (bytes) => `90000B${groups(bytes, 2).join('B')}80000F\n:\n`,
    'c-array': (bytes) => `0x${groups(bytes, 1).join(', 0x')},\n`,
    dat: (bytes) => `1651 1 0 0 0\n0x${groups(bytes, 4).join('\n0x')}\n`,
  };
  for (const [format, wrap] of Object.entries(wrappers)) {
    it(`unpacks a table of either order from ${format}`, () => {
      for (const [name, order, endian] of [
        ['le', 'little', 'little'],
        ['swapped', 'big', 'little'],
        ['be', 'big', 'big'],
      ]) {
        const image = parse(wrap(bytesOf(`table-${name}.bin`)), { endian });
        assert.deepEqual([image.format, image.entry, image.bootTable.order], [format, 0x800000, order]);
        assert.deepEqual(contents(image), sectionsOf(endian === 'big' ? 'be' : 'le'));
        assert.deepEqual(
          image.segments.map(({ isCode }) => isCode),
          [true, false],
        );
      }
    });
  }

  it('unpacks an array of halfwords, whichever half comes first', () => {
    for (const bytes of [bytesOf('table-swapped.bin'), bytesOf('table-le.bin').swap16()]) {
      assert.deepEqual(
        contents(parse(`short t[] = {0x${groups(bytes, 2).join(', 0x')}};`)),
        sectionsOf('le'),
      );
    }
  });

  it("finds the DSP's byte order from the padding, or says what it assumed", () => {
    assert.deepEqual(contents(readImage(fixture('table-swapped.bin'))), sectionsOf('le'));
    const big = readImage(fixture('table-be.bin'));
    assert.deepEqual([big.endian, contents(big)], ['big', sectionsOf('be')]);
    const unknown = parse(words(0x800000, 4, 0x800000, 0x11223344, 0).swap32());
    assert.deepEqual([unknown.endian, contents(unknown)], [undefined, [[0x800000, '44332211']]]);
    assert.match(unknown.warnings[0], /unpacked for a little-endian one.*"endian"/);
  });

  it('ignores fill after the table, and warns of anything else', () => {
    const followedBy = (bytes) => Buffer.concat([bytesOf('table-le.bin'), bytes]);
    assert.deepEqual(parse(followedBy(Buffer.alloc(99, 0xff))).warnings, []);
    assert.match(parse(followedBy(words(0x12345678))).warnings[0], /followed by 4 bytes/);
  });

  it('names the setting where a file could be two things', () => {
    const table = bytesOf('table-le.bin');
    assertRefused(
      () => parse(table, { address: 0xb0000000 }),
      /could be a boot table, or plain bytes.*"bootTable"/,
    );
    assert.deepEqual(contents(parse(table, { address: 0xb0000000, bootTable: false })), [
      [0xb0000000, table.toString('hex')],
    ]);

    const dataOnly = asHex(0, words(0x900000, 4, 0x800000, 0x11223344, 0));
    assertRefused(() => parse(dataOnly), /entry point, 0x00900000, is in none.*"bootTable"/);
    assert.deepEqual(contents(parse(dataOnly, { bootTable: true })), [[0x800000, '44332211']]);

    const palindrome = Buffer.concat([
      words(0x00808000, 0x00010100, 0x00808000),
      Buffer.alloc(0x10100, 1),
      words(0),
    ]);
    assertRefused(() => parse(palindrome), /both byte orders.*"order"/);
    assert.equal(parse(palindrome, { order: 'big' }).bootTable.order, 'big');
  });

  it('does not take small numbers for a table', () => {
    for (const data of [words(0, 4, 0, 7, 0, 0, 0), words(1, 2, 3, 4, 0, 0), Buffer.alloc(64)]) {
      assert.deepEqual(contents(parse(asHex(0x800000, data))), [[0x800000, data.toString('hex')]]);
    }
  });

  it('says that a table is cut off, bare or wrapped', () => {
    const table = bytesOf('table-swapped.bin');
    for (let size = 12; size < table.length; size++) {
      assertRefused(() => parse(table.subarray(0, size)), /cut off/);
      assertRefused(() => parse(asHex(0, table.subarray(0, size))), /cut off/);
    }
    assertRefused(() => parse(bytesOf('program-le.bin'), { bootTable: true }), /no whole boot table/);
  });

  it('points to a table behind a second-stage loader', () => {
    const flash = Buffer.alloc(0x1000, 0xff);
    bytesOf('program-le.bin').copy(flash);
    bytesOf('table-le.bin').copy(flash, 0x400);
    assertRefused(() => parse(flash), /"bootTable" \(--boot-table\) to 0x400.*"address"/);
    assert.match(parse(asHex(0xb0000000, flash)).warnings[0], /to 0x400/);
    for (const file of [flash, asHex(0xb0000000, flash)])
      assert.deepEqual(contents(parse(file, { bootTable: 0x400 })), sectionsOf('le'));
  });
});

describe('the settings of a program file', () => {
  it('takes names, byte order, debug information and a missing entry point from `symbols`', () => {
    const image = readImage(fixture('program-be.bin'), {
      address: 0x800000,
      symbols: fixture('program-be.out'),
    });
    assert.deepEqual(
      [image.endian, image.entry, image.symbolFormat, image.warnings],
      ['big', 0x800000, 'elf', []],
    );
    assert.equal(image.symbols.find(({ name }) => name === 'gain').address, 0x800160);
    assert.ok(image.debugSection('.debug_info').length > 0);
  });

  it('warns when `symbols` is another build, and refuses a file with none', () => {
    assert.match(
      readImage(fixture('program.hex'), { symbols: fixture('overlay.out'), address: 0xe0000000 }).warnings[0],
      /another build/,
    );
    assertRefused(
      () => readImage(fixture('program.hex'), { symbols: fixture('program.hex') }),
      /COFF or ELF/,
    );
  });

  it('takes `entry` as an address or a name', () => {
    assert.equal(readImage(fixture('program-le.out'), { entry: 'main' }).entry, 0x8000a4);
    assert.equal(
      readImage(fixture('program.txt'), { entry: 'main', symbols: fixture('program-le.out') }).entry,
      0x8000a4,
    );
    assertRefused(() => readImage(fixture('program.txt'), { entry: 'main' }), /not a symbol.*"symbols"/);
  });

  it('checks their values', () => {
    assert.deepEqual(
      parseImageOptions({
        address: '0080 0000h',
        entry: 'each',
        bootTable: 'false',
        order: 'Big',
        format: 'dat',
      }),
      {
        address: 0x800000,
        entry: 'each',
        bootTable: false,
        order: 'big',
        format: 'dat',
        endian: undefined,
        symbols: undefined,
      },
    );
    assert.equal(parseImageOptions({ entry: 'E0000000h' }).entry, 0xe0000000);
    assertRefused(() => parseImageOptions({ format: 'zip' }), /"format" must be one of coff/);
    assertRefused(() => parseImageOptions({ bootTable: 'maybe' }), /"bootTable"/);
    assertRefused(() => readImage(fixture('program-le.out'), { address: 0 }), /addresses of its own/);
    assertRefused(() => readImage(fixture('program-le.out'), { bootTable: true }), /not a boot table/);
    assertRefused(() => readImage(fixture('program-le.out'), { format: 'coff' }), /is not TI COFF2/);
  });
});
