// TI's COFF, version 2, as its application report SPRAAO8 lays it out.
import { InputError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import { cinitSegments } from './cinit';
import { ExecutableFile, isToolLabel } from './executable-file';
import type { Image, ImageSymbol, Section, Segment, SymbolKind } from './image';

const VERSION_1 = 0xc1;
const VERSION_2 = 0xc2;
const C6000 = 0x99;
const OTHER_TARGETS: Record<number, string> = {
  0x97: 'the TMS470 (ARM)',
  0x98: 'the C5400',
  0x9c: 'the C5500',
  0x9d: 'the C2800',
  0xa0: 'the MSP430',
  0xa1: 'the C5500+',
};

const FILE_HEADER_SIZE = 22;
const OPTIONAL_HEADER_SIZE = 28;
const SECTION_HEADER_SIZE = 48;
const SYMBOL_SIZE = 18;

const FileFlag = { executable: 0x2, littleEndian: 0x100, bigEndian: 0x200 };
const SectionFlag = { dummy: 0x1, noLoad: 0x2, copy: 0x10, text: 0x20 };
const StorageClass = { external: 2, static: 3, label: 6 };
const ABSOLUTE_SECTION = 0xffff;

interface CoffSection extends Section {
  offset: number;
  flags: number;
}

export function isCoff(bytes: Buffer): boolean {
  if (bytes.length < 2) return false;
  const isVersion = (value: number) => value === VERSION_1 || value === VERSION_2;
  const little = isVersion(bytes.readUInt16LE(0));
  if (!little && !isVersion(bytes.readUInt16BE(0))) return false;
  // Two bytes are a weak mark, which a boot table's entry address can share.
  if (bytes.length < FILE_HEADER_SIZE) return true;
  const [optionalSize, target] = [16, 20].map((at) =>
    little ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at),
  );
  return target === C6000 || target in OTHER_TARGETS || optionalSize === OPTIONAL_HEADER_SIZE;
}

export function isCoffProgram(start: Buffer): boolean {
  if (!isCoff(start) || start.length < FILE_HEADER_SIZE) return false;
  const file = open(start, '');
  return file.u16(20) === C6000 && isLinked(file);
}

function open(bytes: Buffer, path: string): ExecutableFile {
  return new ExecutableFile(path, bytes, 'coff', bytes[0] === 0 ? 'big' : 'little');
}

function isLinked(file: ExecutableFile): boolean {
  return (file.u16(18) & FileFlag.executable) !== 0 || file.u16(16) > 0;
}

export function parseCoff(bytes: Buffer, path: string): Image {
  const file = open(bytes, path);
  file.slice(0, FILE_HEADER_SIZE, 'the COFF header');
  const target = file.u16(20);
  if (target !== C6000) throw file.foreign(OTHER_TARGETS[target] ?? `target ${hex(target, 4)}`);
  if (file.u16(0) !== VERSION_2) {
    throw new InputError(`${path} is COFF version 1. Link it as version 2, which is the linker's default.`);
  }
  const flags = file.u16(18);
  const optionalSize = file.u16(16);
  if (!isLinked(file)) throw file.unlinked();
  file.slice(FILE_HEADER_SIZE, optionalSize, 'the optional header');

  const headers = file.table(
    FILE_HEADER_SIZE + optionalSize,
    file.u16(2),
    SECTION_HEADER_SIZE,
    'the section table',
  );
  const symbolEntries = file.table(file.u32(8), file.u32(12), SYMBOL_SIZE, 'the symbol table');
  const strings = stringTable(file);
  const sections = headers.map((at) => readSection(file, strings, at));
  // The headers are in the byte order of the machine that linked the file, which need not be the DSP's.
  const endian = flags & FileFlag.bigEndian ? 'big' : flags & FileFlag.littleEndian ? 'little' : file.endian;

  const contents = (section: CoffSection) =>
    file.slice(section.offset, section.size, `section ${section.name}`);
  const segments: Segment[] = sections
    .filter((section) => section.loaded)
    .map((section) => ({
      name: section.name,
      address: section.address,
      data: contents(section),
      isCode: section.isCode,
    }));
  const cinit = sections.find(isLeftForLoader);
  const image = file.image({
    entry: optionalSize >= OPTIONAL_HEADER_SIZE ? file.u32(FILE_HEADER_SIZE + 16) : undefined,
    sections: sections.map(({ name, address, runAddress, size, loaded, allocated, isCode }) => ({
      name,
      address,
      runAddress,
      size,
      loaded,
      allocated,
      isCode,
    })),
    segments: cinit ? segments.concat(cinitSegments(contents(cinit), endian, path)) : segments,
    symbols: readSymbols(file, strings, symbolEntries, sections),
  });
  return { ...image, endian };
}

/** In the RAM model (`-cr`) the linker marks .cinit as a COPY section, for the loader to apply. */
function isLeftForLoader({ name, flags, offset, size }: CoffSection): boolean {
  return name === '.cinit' && (flags & SectionFlag.copy) !== 0 && offset !== 0 && size > 0;
}

/** It follows the symbols and starts with its own size. A file with no long names may lack it. */
function stringTable(file: ExecutableFile): Buffer {
  const offset = file.u32(8) + file.u32(12) * SYMBOL_SIZE;
  if (file.u32(8) === 0 || offset === file.size) return Buffer.alloc(0);
  file.slice(offset, 4, 'the string table');
  return file.slice(offset, file.u32(offset), 'the string table');
}

/** Eight characters in place, or a zero word and an offset into the string table. */
function readName(file: ExecutableFile, strings: Buffer, at: number): string {
  if (file.u32(at) !== 0) return file.name(file.slice(at, 8, 'a name'), 0);
  const offset = file.u32(at + 4);
  if (offset === 0) return '';
  if (strings.length === 0) file.slice(file.size, 4, 'the string table');
  return file.name(strings, offset);
}

function readSection(file: ExecutableFile, strings: Buffer, at: number): CoffSection {
  const name = readName(file, strings, at);
  const size = file.u32(at + 16);
  const offset = file.u32(at + 20);
  const flags = file.u32(at + 40);
  const allocated = !(flags & (SectionFlag.dummy | SectionFlag.copy)) && !name.startsWith('.debug_');
  if (offset !== 0) file.noteDebugSection(name, offset, size);
  return {
    name,
    // TI calls the run address "physical" and the load address "virtual", the other way round from ELF.
    runAddress: file.u32(at + 8),
    address: file.u32(at + 12),
    size,
    allocated,
    loaded: allocated && !(flags & SectionFlag.noLoad) && offset !== 0 && size > 0,
    isCode: (flags & SectionFlag.text) !== 0,
    offset,
    flags,
  };
}

function readSymbols(
  file: ExecutableFile,
  strings: Buffer,
  entries: number[],
  sections: Section[],
): ImageSymbol[] {
  const symbols: ImageSymbol[] = [];
  for (let index = 0; index < entries.length; index++) {
    const at = entries[index];
    const storageClass = file.u8(at + 16);
    const auxiliaryEntries = file.u8(at + 17);
    index += auxiliaryEntries;
    const global = storageClass === StorageClass.external;
    const local = storageClass === StorageClass.label || storageClass === StorageClass.static;
    const sectionNumber = file.u16(at + 12);
    const section = sections[sectionNumber - 1] as Section | undefined;
    if (!(global || local) || !(section || sectionNumber === ABSOLUTE_SECTION)) continue;

    const name = readName(file, strings, at);
    const namesSection = local && (name.startsWith('.') || (auxiliaryEntries > 0 && file.u16(at + 14) === 0));
    if (name === '' || namesSection) continue;
    const kind = section ? kindOf(name, section, global && file.u16(at + 14) !== 0) : 'absolute';
    symbols.push({
      name,
      cName: name.replace(/^_(?=.)/, ''),
      address: file.u32(at + 8),
      size: 0,
      kind,
      global,
    });
  }
  return symbols;
}

/** COFF has no kinds. A name from C has an underscore, and what the linker defines has no type. */
function kindOf(name: string, section: Section, exportedByAssembler: boolean): SymbolKind {
  const fromC = name.startsWith('_') && !/^___\w+__$/.test(name);
  if (isToolLabel(name) || !(fromC || exportedByAssembler)) return 'label';
  return section.isCode ? 'function' : 'object';
}
