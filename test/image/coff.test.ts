import assert from 'node:assert/strict';
import { isExecutable } from '../../src/image/read';
import { BSS, cinitTable, COPY, DATA, DSECT, NOLOAD, TEXT, writeCoff } from './coff-writer';
import { assertRefused, contents, parse } from './helpers';

const text = { name: '.text', address: 0x800000, flags: TEXT, data: Buffer.from('01020304', 'hex') };
const bss = { name: '.bss', address: 0x801000, flags: BSS, size: 64 };
const records = [
  { address: 0x801000, data: [0xaa, 0xbb, 0xcc] },
  { address: 0x801010, data: [1, 2, 3, 4, 5, 6, 7, 8, 9] },
];

describe('COFF programs', () => {
  for (const endian of ['little', 'big']) {
    for (const headerEndian of ['little', 'big']) {
      it(`applies the .cinit records of a ${endian}-endian program with ${headerEndian}-endian headers`, () => {
        const cinit = {
          name: '.cinit',
          address: 0x228,
          flags: DATA | COPY,
          data: cinitTable(records, endian),
        };
        const bytes = writeCoff({ endian, headerEndian, entry: 0x800000, sections: [cinit, text, bss] });
        const image = parse(bytes);
        assert.deepEqual([image.format, image.endian, image.entry], ['coff', endian, 0x800000]);
        assert.deepEqual(contents(image), [
          [0x800000, '01020304'],
          [0x801000, 'aabbcc'],
          [0x801010, '010203040506070809'],
        ]);
        assert.ok(isExecutable(bytes.subarray(0, 64)));
      });
    }
  }

  it("loads a ROM-model .cinit as it is, for the program's start-up code", () => {
    const data = cinitTable(records);
    const image = parse(writeCoff({ sections: [{ name: '.cinit', address: 0x802000, flags: DATA, data }] }));
    assert.deepEqual(contents(image), [[0x802000, data.toString('hex')]]);
  });

  it('refuses .cinit records that it cannot apply', () => {
    const withTable = (data) => () =>
      parse(writeCoff({ sections: [{ name: '.cinit', address: 0, flags: COPY, data }] }));
    assertRefused(withTable(cinitTable(records).subarray(0, 28)), /record at byte 16 runs past/);
    assertRefused(withTable(Buffer.from('fcffffff00108000', 'hex')), /patch pointers.*--rom_model/);
    assertRefused(withTable(cinitTable([{ address: 0xfffffffe, data: [1, 2, 3] }])), /address space/);
  });

  it('loads at load addresses, and skips COPY, DSECT, NOLOAD and uninitialised sections', () => {
    const skipped = [COPY, DSECT, NOLOAD].map((flag) => ({
      ...text,
      name: `.skip${flag}`,
      flags: DATA | flag,
    }));
    const moved = { ...text, name: '.text:a_long_name', address: 0xe0000000, runAddress: 0x800000 };
    const image = parse(writeCoff({ sections: [...skipped, bss, moved] }));
    assert.deepEqual(contents(image), [[0xe0000000, '01020304']]);
    assert.deepEqual(
      image.sections.map(({ allocated }) => allocated),
      [false, false, true, true, true],
    );
    assert.deepEqual(image.sections[4], {
      name: '.text:a_long_name',
      address: 0xe0000000,
      runAddress: 0x800000,
      size: 4,
      loaded: true,
      allocated: true,
      isCode: true,
    });
  });

  it('gives debug sections by name', () => {
    const debug = { name: '.debug_info', address: 0, flags: COPY, data: Buffer.from([7, 8]) };
    assert.deepEqual([...parse(writeCoff({ sections: [text, debug] })).debugSection('.debug_info')], [7, 8]);
  });

  it('reads symbols with and without their underscore, and leaves out files and sections', () => {
    const symbols = [
      { name: 'main.c', address: 0, storageClass: 103 },
      { name: 'vectors', address: 0x800000, section: '.text', storageClass: 3, auxiliaryEntries: 1 },
      { name: '_exactly', address: 0x800000, section: '.text' },
      { name: '_a_static_variable', address: 0x801004, section: '.bss', storageClass: 6 },
      { name: '$C$L1', address: 0x800004, section: '.text', storageClass: 6 },
      { name: '__STACK_SIZE', address: 0x400 },
    ];
    assert.deepEqual(
      parse(writeCoff({ sections: [text, bss], symbols })).symbols.map(
        ({ name, cName, address, kind, global }) => [name, cName, address, kind, global],
      ),
      [
        ['_exactly', 'exactly', 0x800000, 'function', true],
        ['_a_static_variable', 'a_static_variable', 0x801004, 'object', false],
        ['$C$L1', '$C$L1', 0x800004, 'label', false],
        ['__STACK_SIZE', '_STACK_SIZE', 0x400, 'absolute', true],
      ],
    );
  });

  it('says that a file is cut off, wherever it is cut', () => {
    const bytes = writeCoff({
      sections: [text],
      symbols: [{ name: '_a_long_name', address: 0, section: '.text' }],
    });
    for (let size = 2; size < bytes.length; size++)
      assertRefused(() => parse(bytes.subarray(0, size)), /cut off/);
  });

  it('refuses other processors and object files', () => {
    assertRefused(() => parse(writeCoff({ sections: [text], target: 0x9d })), /not a C6000 program.*C2800/);
    assertRefused(() => parse(writeCoff({ sections: [text], linked: false })), /object file/);
  });

  it('refuses sections that load the same bytes many times over', () => {
    const large = { ...text, data: Buffer.alloc(2 ** 20) };
    const bytes = writeCoff({ sections: [large, ...Array(256).fill({ ...text, size: 2 ** 20 })] });
    for (let index = 1; index <= 256; index++) bytes.writeUInt32LE(1, 50 + 48 * index + 20);
    assertRefused(() => parse(bytes), /limit is 256 MiB/);
  });
});
