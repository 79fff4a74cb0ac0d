// 32-bit ELF for the C6000, from TI's linker or from GNU's.
import { ExecutableFile, isToolLabel } from './executable-file';
import type { Image, ImageSymbol, Section, Segment, SymbolKind } from './image';

const C6000 = 140;
const OTHER_MACHINES: Record<number, string> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  40: 'ARM',
  62: 'x86-64',
  105: 'the MSP430',
  141: 'the C2000',
  142: 'the C5500',
  144: 'the PRU',
  145: 'the C7000',
  183: 'AArch64',
  243: 'RISC-V',
};

const HEADER_SIZE = 52;
const PROGRAM_HEADER_SIZE = 32;
const SECTION_HEADER_SIZE = 40;
const SYMBOL_SIZE = 16;
const MAX_PROGRAM_HEADERS = 4096;

const RELOCATABLE_FILE = 1;
const LOAD_SEGMENT = 1;
const EXECUTABLE_SEGMENT = 0x1;
const SectionType = { null: 0, symbols: 2, noBits: 8 };
const SectionFlag = { alloc: 0x2, code: 0x4, compressed: 0x800 };
const SymbolType = { object: 1, function: 2, section: 3, file: 4 };
const SectionIndex = { undefined: 0, absolute: 0xfff1 };

interface ProgramHeader {
  offset: number;
  runAddress: number;
  address: number;
  size: number;
  isCode: boolean;
}

interface SectionHeader {
  name: string;
  type: number;
  flags: number;
  runAddress: number;
  offset: number;
  size: number;
  link: number;
}

export function isElf(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === '\x7fELF';
}

export function isElfProgram(start: Buffer): boolean {
  if (!isElf(start) || start.length < HEADER_SIZE) return false;
  const file = open(start, '');
  return file.u16(18) === C6000 && file.u16(16) !== RELOCATABLE_FILE;
}

function open(bytes: Buffer, path: string): ExecutableFile {
  return new ExecutableFile(path, bytes, 'elf', bytes[5] === 2 ? 'big' : 'little');
}

export function parseElf(bytes: Buffer, path: string): Image {
  const file = open(bytes, path);
  file.slice(0, HEADER_SIZE, 'the ELF header');
  const machine = file.u16(18);
  if (machine !== C6000) throw file.foreign(OTHER_MACHINES[machine] ?? `machine ${machine}`);
  if (file.u8(4) !== 1) throw file.damaged('its class is not 32-bit');
  if (file.u16(16) === RELOCATABLE_FILE) throw file.unlinked();

  const programHeaders = readProgramHeaders(file);
  const headers = readSectionHeaders(file);
  const sections: Section[] = [];
  const segments: Segment[] = [];
  const add = (section: Section, offset: number) => {
    const { name, address, size, isCode } = section;
    sections.push(section);
    if (section.loaded)
      segments.push({ name, address, isCode, data: file.slice(offset, size, `section ${name}`) });
  };

  for (const header of headers.filter(({ type }) => type !== SectionType.null)) {
    add(describeSection(header, programHeaders), header.offset);
    if (header.flags & SectionFlag.compressed) {
      file.warnings.push(
        `Section ${header.name} of ${path} is compressed, and is left out. Build without -gz.`,
      );
    } else if (header.type !== SectionType.noBits) {
      file.noteDebugSection(header.name, header.offset, header.size);
    }
  }
  // Sections give names for the user. A file stripped of them still has its segments.
  if (segments.length === 0) {
    programHeaders.forEach(({ offset, ...header }, index) =>
      add({ name: `segment ${index}`, ...header, loaded: true, allocated: true }, offset),
    );
  }
  return file.image({ entry: file.u32(24), sections, segments, symbols: readSymbols(file, headers) });
}

/** Only those that load bytes from the file. */
function readProgramHeaders(file: ExecutableFile): ProgramHeader[] {
  const count = file.u16(44);
  if (count > MAX_PROGRAM_HEADERS) throw file.damaged(`it claims ${count} program headers`);
  if (count > 0 && file.u16(42) < PROGRAM_HEADER_SIZE)
    throw file.damaged('its program headers are too short');
  return file
    .table(file.u32(28), count, file.u16(42), 'the program header table')
    .filter((at) => file.u32(at) === LOAD_SEGMENT && file.u32(at + 16) > 0)
    .map((at) => ({
      offset: file.u32(at + 4),
      runAddress: file.u32(at + 8),
      address: file.u32(at + 12),
      size: file.u32(at + 16),
      isCode: (file.u32(at + 24) & EXECUTABLE_SEGMENT) !== 0,
    }));
}

function readSectionHeaders(file: ExecutableFile): SectionHeader[] {
  const count = file.u32(32) === 0 ? 0 : file.u16(48);
  if (count > 0 && file.u16(46) < SECTION_HEADER_SIZE)
    throw file.damaged('its section headers are too short');
  const entries = file.table(file.u32(32), count, file.u16(46), 'the section table');
  const namesAt = entries[file.u16(50)] as number | undefined;
  const names =
    namesAt === undefined
      ? Buffer.alloc(0)
      : file.slice(file.u32(namesAt + 16), file.u32(namesAt + 20), 'the table of section names');
  return entries.map((at, index) => ({
    name: file.name(names, file.u32(at)) || `section ${index}`,
    type: file.u32(at + 4),
    flags: file.u32(at + 8),
    runAddress: file.u32(at + 12),
    offset: file.u32(at + 16),
    size: file.u32(at + 20),
    link: file.u32(at + 24),
  }));
}

function describeSection(header: SectionHeader, programHeaders: ProgramHeader[]): Section {
  const { name, runAddress, offset, size, flags } = header;
  const allocated = (flags & SectionFlag.alloc) !== 0;
  const hasBytes = allocated && header.type !== SectionType.noBits && size > 0;
  // Only the segment around a section knows its load address, and a section in no segment is not loaded.
  const segment = hasBytes
    ? programHeaders.find((around) => around.offset <= offset && offset < around.offset + around.size)
    : undefined;
  return {
    name,
    address: segment ? (segment.address + offset - segment.offset) >>> 0 : runAddress,
    runAddress,
    size,
    loaded: segment !== undefined || (hasBytes && programHeaders.length === 0),
    allocated,
    isCode: (flags & SectionFlag.code) !== 0,
  };
}

function readSymbols(file: ExecutableFile, headers: SectionHeader[]): ImageSymbol[] {
  const table = headers.find(({ type }) => type === SectionType.symbols);
  if (!table) return [];
  const strings = headers[table.link] as SectionHeader | undefined;
  if (!strings) throw file.damaged('its symbol table has no string table');
  const names = file.slice(strings.offset, strings.size, 'the string table');

  const symbols: ImageSymbol[] = [];
  for (const at of file.table(
    table.offset,
    Math.floor(table.size / SYMBOL_SIZE),
    SYMBOL_SIZE,
    'the symbol table',
  )) {
    const type = file.u8(at + 12) & 0xf;
    const section = file.u16(at + 14);
    if (section === SectionIndex.undefined || type === SymbolType.section || type === SymbolType.file)
      continue;
    const name = file.name(names, file.u32(at));
    if (name === '') continue;
    const kind = section === SectionIndex.absolute ? 'absolute' : kindOf(name, type);
    const global = file.u8(at + 12) >> 4 !== 0;
    symbols.push({ name, cName: name, address: file.u32(at + 4), size: file.u32(at + 8), kind, global });
  }
  return symbols;
}

function kindOf(name: string, type: number): SymbolKind {
  if (isToolLabel(name)) return 'label';
  return type === SymbolType.function ? 'function' : type === SymbolType.object ? 'object' : 'label';
}
