import assert from 'node:assert/strict';
import { intelHexRecords, INTEL_HEX_END } from '../../../src/image/boot/intel-hex';
import type { ImageOptions } from '../../../src/image/image';
import { parseMemoryDirective } from '../../../src/image/linker/memory-directive';
import { parseImage } from '../../../src/image/read';
import { decodeText } from '../../../src/image/text';
import { cinitTable, coffFromElf, COPY, TEXT, writeCoff } from '../../image/coff-writer';
import { bytesOf, fixture } from '../../image/helpers';
import { mutantsOf, samplesUnder, type Target } from '../target';

const samples = (pattern: RegExp) => samplesUnder('test/fixtures/image', pattern);

const BOOT_SETTINGS: ImageOptions[] = [
  {},
  {},
  { endian: 'big' },
  { address: 0x800000 },
  { address: 0xffffff00, bootTable: false, order: 'big' },
  { bootTable: true },
  { bootTable: 0x22, order: 'little' },
];

function read(input: Buffer, options?: ImageOptions): void {
  const { segments, sections, symbols, entry = 0 } = parseImage(input, 'input', options);
  const isAddress = (value: number) => value >>> 0 === value;
  assert.ok(isAddress(entry) && [...sections, ...symbols].every(({ address }) => isAddress(address)));
  for (const { address, data } of segments)
    assert.ok(data.length > 0 && isAddress(address) && address + data.length <= 2 ** 32);
}

/** The input picks its settings, so that a saved input alone repeats a fault. */
function readBootFile(input: Buffer): void {
  read(input, BOOT_SETTINGS[input.reduce((sum, byte) => sum + byte, 0) % BOOT_SETTINGS.length]);
}

/** Most mutants of a checked format would stop at the checksum, so half get theirs mended. */
function bootFile(files: (Buffer | string)[], mend = (text: string) => text): Target {
  const mutant = mutantsOf(files, 'text');
  return {
    generate(random) {
      const text = mutant(random).toString('latin1');
      return Buffer.from(random(2) ? mend(text) : text, random(20) ? 'latin1' : 'utf16le');
    },
    run: readBootFile,
  };
}

const mendSums = (record: RegExp, total: number) => (text: string) =>
  text.replace(record, (_, start, digits) => {
    const sum = Buffer.from(digits, 'hex').reduce((before, byte) => before + byte, 0);
    return start + digits + Buffer.of(total - sum).toString('hex');
  });

function ramModelCoff(endian: 'little' | 'big'): Buffer {
  const data = cinitTable(
    [1, 4, 9].map((size) => ({ address: 0x801000 + 16 * size, data: Array(size).fill(size) })),
    endian,
  );
  const sections = [
    { name: '.text:a_long_name', address: 0x800000, flags: TEXT, data: Buffer.alloc(8, 1) },
    { name: '.cinit', address: 0, flags: COPY, data },
  ];
  return writeCoff({
    endian,
    headerEndian: endian,
    sections,
    symbols: [{ name: '_a_long_symbol', address: 1, auxiliaryEntries: 1 }],
  });
}

const table = bytesOf('table-swapped.bin');
const tableWords = table.toString('hex').replace(/.{8}/g, '0x$&\n');

export const targets: Record<string, () => Target> = {
  coff: () => ({
    generate: mutantsOf(
      [coffFromElf(fixture('overlay.out')), ramModelCoff('little'), ramModelCoff('big')],
      'binary',
    ),
    run: read,
  }),
  elf: () => ({ generate: mutantsOf(samples(/\.out$/), 'binary'), run: read }),
  'boot-table': () => ({
    generate: mutantsOf(
      [...samples(/\.bin$/), Buffer.concat([bytesOf('program-le.bin').subarray(0, 64), table])],
      'binary',
    ),
    run: readBootFile,
  }),
  'intel-hex': () =>
    bootFile(
      [...samples(/\.hex$/), intelHexRecords(0xffe0, table) + INTEL_HEX_END],
      mendSums(/^(:)(\w*)\w\w$/gm, 0),
    ),
  's-records': () => bootFile(samples(/\.srec$/), mendSums(/^(S\d)(\w*)\w\w$/gm, 0xff)),
  'ti-tagged': () => bootFile(samples(/\.tagged$/), (text) => text.replace(/7(....F)$/gm, '8$1')),
  'ti-txt': () => bootFile([...samples(/\.txt$/), '@10\n01 02 03\n@12\n03 04\n@FFFFFFFE\n05\nq\n']),
  'ascii-hex': () => bootFile(samples(/\.ascii$/), (text) => text.replace(/\$S.*/, '')),
  'c-array': () =>
    bootFile([
      ...samples(/\.h$/),
      tableWords.replaceAll('\n', ',\n'),
      '#pragma once\nshort a[3] = {(short)1, -2, 03};',
    ]),
  dat: () =>
    bootFile([
      `1651 1 0 0 0\n${tableWords}`,
      '1651 2 800 0 2\n-1\n7\n',
      '1651 4 800 0 2\n1.5e3\n-inf\n',
      '1651 9 800 0 3 c\n0A\n00\nFF\n',
    ]),
  'linker-file': () => ({
    generate: mutantsOf([...samples(/\.cmd$/), ...samplesUnder('test/fixtures/runtime', /\.ld$/)], 'text'),
    run(input) {
      for (const { address, size } of parseMemoryDirective(decodeText(input), fixture('input.cmd')).entries) {
        assert.ok(Number.isInteger(address + size) && address >= 0 && size >= 0 && address + size <= 2 ** 32);
      }
    },
  }),
};
