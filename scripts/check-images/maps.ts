// What TI's linker and hex converter say about a program. Our readers are checked against this.
import type { Folder } from './folder';

export interface Named {
  name: string;
  address: number;
}

export interface NamedRange extends Named {
  size: number;
}

export interface LinkerMap {
  file: string;
  executable: string | undefined;
  entry: number | undefined;
  memory: NamedRange[];
  sections: (NamedRange & { loaded: boolean })[];
  symbols: Named[];
}

const fromHex = (digits: string) => parseInt(digits, 16);
const rows = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match.slice(1));
const range = ([name, address, size]: string[]) => ({ name, address: fromHex(address), size: fromHex(size) });

/** From a heading to the next. */
function part(text: string, heading: string): string {
  return new RegExp(`^${heading}.*\\n([^]*?)(?=^[A-Z]{4,} [A-Z]{3,}|$(?![^]))`, 'm').exec(text)?.[1] ?? '';
}

export function linkerMaps(folder: Folder): LinkerMap[] {
  const maps = folder.texts(/\.map$/i).filter(({ text }) => text.includes('GLOBAL SYMBOLS'));
  const reports = folder.texts(/\.xml$/i).filter(({ text }) => text.includes('<link_info>'));
  return [...maps.map((map) => fromMap(folder, map)), ...reports.map((report) => fromXml(folder, report))];
}

function fromMap(folder: Folder, { file, text }: { file: string; text: string }): LinkerMap {
  const entry = /^ENTRY POINT SYMBOL: .*address: (\w+)/m.exec(text)?.[1];
  const sections = rows(
    part(text, 'SECTION ALLOCATION MAP'),
    /^(\S+)\s+(?:\*\s+)?\d+ +(\w{8}) +(\w{8})(.*)/gm,
  );
  // In a ROM-model ELF file these have a value in the map, but are packed into .cinit for the program to unpack.
  const packed = rows(text, /^\s*(\S+): load addr=.*run addr=/gm).flat();
  return {
    file,
    executable: folder.executableFor(/^OUTPUT FILE NAME: +<(.*)>/m.exec(text)?.[1] ?? file),
    entry: entry === undefined ? undefined : fromHex(entry),
    memory: rows(part(text, 'MEMORY CONFIGURATION'), /^ +(\S+)\s+([\da-f]{8}) +([\da-f]{8}) /gm).map(range),
    sections: sections.map((row) => ({
      ...range(row),
      loaded: !/UNINITIALIZED|COPY|NOLOAD|DSECT/.test(row[3]) && !packed.includes(row[0]),
    })),
    symbols: rows(part(text, 'GLOBAL SYMBOLS: SORTED ALPHA'), /^([\da-f]{8}) +(\S+)/gm).map(
      ([address, name]) => ({ name, address: fromHex(address) }),
    ),
  };
}

/** The linker's `--xml_link_info` has the map's facts too. */
function fromXml(folder: Folder, { file, text }: { file: string; text: string }): LinkerMap {
  const elements = (tag: string, ...fields: string[]) =>
    rows(text, new RegExp(`<${tag}[ >]([^]*?)</${tag}>`, 'g')).map(([inside]) =>
      fields.map((field) => new RegExp(`<${field}>(.*)</${field}>`).exec(inside)?.[1] ?? ''),
    );
  return {
    file,
    executable: folder.executableFor(/<output_file>(.*)</.exec(text)?.[1] ?? file),
    entry: elements('entry_point', 'address').map(([address]) => fromHex(address))[0],
    memory: elements('memory_area', 'name', 'origin', 'length').map(range),
    sections: [],
    symbols: elements('symbol', 'name', 'value').map(([name, value]) => ({ name, address: fromHex(value) })),
  };
}

/** The sections that the hex converter's map says it copied into a file, where there is such a map. */
export function convertedSections(folder: Folder, name: string): NamedRange[] {
  const map = folder.texts(/\.(map|mxp)$/i).find(({ text }) => text.includes(`OUTPUT FILES: ${name} `));
  return rows(map?.text ?? '', /(\w{8})\.\.(\w{8}) +(?:\S+\()?([\w.$:]+)\)?$/gm).map(
    ([first, last, name]) => ({
      name,
      address: fromHex(first),
      size: fromHex(last) + 1 - fromHex(first),
    }),
  );
}
