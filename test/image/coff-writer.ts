// Writes TI COFF2 for tests, by the layout in TI's SPRAAO8. No free linker makes it.
import { readImage } from '../../src/image/read';

export const TEXT = 0x20;
export const DATA = 0x40;
export const BSS = 0x80;
export const COPY = 0x10;
export const NOLOAD = 0x2;
export const DSECT = 0x1;

export interface CoffSection {
  name: string;
  address: number;
  runAddress?: number;
  flags: number;
  /** A section has bytes, or only a size. */
  data?: Uint8Array;
  size?: number;
}

export interface CoffSymbol {
  name: string;
  address: number;
  /** The name of its section. Without one it is absolute. */
  section?: string;
  /** 2 is external (the default), 3 static, 6 a label, 103 a source file. */
  storageClass?: number;
  auxiliaryEntries?: number;
}

export interface Coff {
  endian?: 'little' | 'big';
  /** The byte order of the headers, which is that of the machine that linked the file. */
  headerEndian?: 'little' | 'big';
  entry?: number;
  sections: CoffSection[];
  symbols?: CoffSymbol[];
  target?: number;
  linked?: boolean;
}

export function writeCoff(coff: Coff): Buffer {
  const {
    endian = 'little',
    headerEndian = 'little',
    entry = 0,
    sections,
    symbols = [],
    target = 0x99,
    linked = true,
  } = coff;
  const field = (size: number, value: number) => {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntBE(value, 0, size);
    return headerEndian === 'big' ? bytes : bytes.reverse();
  };
  const fields = (size: number, ...values: number[]) =>
    Buffer.concat(values.map((value) => field(size, value)));

  let strings = '';
  const name = (text: string) => {
    if (text.length <= 8) return Buffer.from(text.padEnd(8, '\0'));
    const offset = 4 + strings.length;
    strings += `${text}\0`;
    return fields(4, 0, offset);
  };

  const optionalHeader = linked
    ? Buffer.concat([fields(2, 0x108, 0), fields(4, 0, 0, 0, entry, 0, 0)])
    : Buffer.alloc(0);
  let offset = 22 + optionalHeader.length + 48 * sections.length;
  const sectionHeaders = sections.map(
    ({ data, size = data?.length ?? 0, address, runAddress = address, ...section }) => {
      const dataOffset = data ? offset : 0;
      offset += data?.length ?? 0;
      return Buffer.concat([
        name(section.name),
        fields(4, runAddress, address, size, dataOffset, 0, 0, 0, 0, section.flags, 0),
      ]);
    },
  );
  const symbolTable = Buffer.concat(
    symbols.flatMap(({ section, storageClass = 2, auxiliaryEntries = 0, ...symbol }) => [
      name(symbol.name),
      field(4, symbol.address),
      fields(
        2,
        section ? sections.findIndex((one) => one.name === section) + 1 : 0xffff,
        auxiliaryEntries ? 0 : 4,
      ),
      fields(1, storageClass, auxiliaryEntries),
      // Read as a symbol, this would be an external one.
      Buffer.alloc(18 * auxiliaryEntries, '_aux\0\0\0\0\0\0\0\0\x01\0\0\0\x02\0'),
    ]),
  );
  const flags = (linked ? 0x3 : 0) | (endian === 'big' ? 0x200 : 0x100);
  return Buffer.concat([
    fields(2, 0xc2, sections.length),
    fields(4, 0, offset, symbolTable.length / 18),
    fields(2, optionalHeader.length, flags, target),
    optionalHeader,
    ...sectionHeaders,
    ...sections.flatMap(({ data }) => data ?? []),
    symbolTable,
    field(4, 4 + strings.length),
    Buffer.from(strings),
  ]);
}

/** The same program as COFF, with its debug sections, and an underscore before each name from C. */
export function coffFromElf(path: string): Buffer {
  const image = readImage(path);
  const sections = image.sections
    .filter(({ name, allocated }) => allocated || image.debugSection(name))
    .map(({ name, address, runAddress, size, loaded, allocated, isCode }) => ({
      name,
      address,
      runAddress,
      size,
      data: image.debugSection(name) ?? image.segments.find((segment) => segment.name === name)?.data,
      flags: !allocated ? COPY : !loaded ? BSS : isCode ? TEXT : DATA,
    }));
  const symbols = image.symbols.map(({ name, address, global, kind }) => ({
    name: name === '_c_int00' || name.includes('$') ? name : `_${name}`,
    address,
    section:
      kind === 'absolute'
        ? undefined
        : sections.findLast((one) => one.flags !== COPY && one.runAddress <= address)?.name,
    storageClass: global ? 2 : 6,
  }));
  return writeCoff({ endian: image.endian, entry: image.entry, sections, symbols });
}

/** A RAM-model .cinit section: a byte count, an address and the data, each record on a multiple of 8. */
export function cinitTable(records: { address: number; data: number[] }[], endian = 'little'): Buffer {
  const word = (value: number) => {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(value);
    return endian === 'big' ? bytes : bytes.reverse();
  };
  const padded = (data: number[]) => Buffer.concat([Buffer.from(data)], Math.ceil(data.length / 8) * 8);
  return Buffer.concat([
    ...records.flatMap(({ address, data }) => [word(data.length), word(address), padded(data)]),
    word(0),
  ]);
}
