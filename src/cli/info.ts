import type { Command } from 'commander';
import { hex, plural } from '../hpi/numbers';
import { describeFormat, type Image, loadedBytes, type Section } from '../image/image';
import { parseImageOptions, type RawImageOptions } from '../image/options';
import { readImage } from '../image/read';
import { addImageFlags } from './image-flags';

export function addInfoCommand(program: Command): void {
  const command = program
    .command('info')
    .description('describe a program file: its format, byte order, entry point and sections')
    .argument('<image>', 'an executable or a boot file')
    .option('--json', 'print JSON')
    .option('--endian <little|big>', "the DSP's byte order, where the file does not say");
  addImageFlags(command).action((path: string, flags: RawImageOptions & { json?: boolean }) => {
    const image = readImage(path, parseImageOptions(flags));
    for (const warning of image.warnings) console.error(`warning: ${printable(warning)}`);
    console.log(flags.json ? JSON.stringify(asJson(image), undefined, 2) : asText(image));
  });
}

function asJson(image: Image): object {
  return {
    format: image.format,
    bootTable: image.bootTable ?? null,
    endian: image.endian ?? null,
    entry: image.entry ?? null,
    loadedBytes: loadedBytes(image),
    symbols: image.symbols.length,
    debugInformation: hasDebugInformation(image),
    sections: image.sections,
  };
}

function asText(image: Image): string {
  const facts = [
    ['Format', describeFormat(image)],
    ['Byte order', image.endian ? `${image.endian}-endian` : 'not given by the file'],
    ['Entry point', describeEntry(image)],
    ['Loads', plural(loadedBytes(image), 'byte')],
    [
      'Symbols',
      `${image.symbols.length}, ${hasDebugInformation(image) ? 'with' : 'without'} debug information`,
    ],
  ];
  const sections = image.sections
    .filter(({ size }) => size > 0)
    .sort((a, b) => Number(b.allocated) - Number(a.allocated) || a.address - b.address);
  const width = Math.min(
    40,
    sections.reduce((widest, { name }) => Math.max(widest, name.length), 7),
  );
  const row = (name: string, address: string, size: string, use: string) =>
    `${printable(name).padEnd(width)}  ${address.padEnd(10)}  ${size.padStart(9)}  ${use}`;
  return [
    ...facts.map(([label, value]) => `${label.padEnd(12)} ${value}`),
    '',
    row('Section', 'Address', 'Bytes', 'Use'),
    ...sections.map((section) =>
      row(section.name, hex(section.address), String(section.size), describeUse(section, image)),
    ),
  ].join('\n');
}

function describeEntry({ entry, symbols }: Image): string {
  if (entry === undefined) return 'not given by the file';
  const symbol = symbols.find(({ address, kind }) => address === entry && kind === 'function');
  return symbol ? `${hex(entry)} (${printable(symbol.name)})` : hex(entry);
}

function describeUse(section: Section, image: Image): string {
  if (section.loaded) {
    const runs = section.runAddress === section.address ? '' : `, runs at ${hex(section.runAddress)}`;
    return `loaded${section.isCode ? ', code' : ''}${runs}`;
  }
  if (section.allocated) return 'reserved';
  const records =
    section.name === '.cinit'
      ? image.segments.length - image.sections.filter(({ loaded }) => loaded).length
      : 0;
  return records > 0 ? `${plural(records, 'record')} applied by the loader` : 'not loaded';
}

function hasDebugInformation(image: Image): boolean {
  return Boolean(image.debugSection('.debug_info')?.length);
}

/** A name from a file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
