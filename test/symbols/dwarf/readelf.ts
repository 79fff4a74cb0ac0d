// binutils' readelf as an independent reader of DWARF.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Image } from '../../../src/image/image';

export interface DumpedEntry {
  section: string;
  offset: number;
  tag: string;
  attributes: Map<string, string>;
  children: DumpedEntry[];
}

const DEBUG_SECTIONS = 'info abbrev str line line_str types'.split(' ').map((name) => `.debug_${name}`);

/** readelf does not know COFF, so the debug sections of such a file are wrapped in an ELF file. */
function wrapInElf(image: Image): Buffer {
  const fields = (size: 2 | 4, ...values: number[]) =>
    Buffer.concat(
      values.map((value) => {
        const bytes = Buffer.alloc(size);
        bytes.writeUIntBE(value, 0, size);
        return image.endian === 'big' ? bytes : bytes.reverse();
      }),
    );
  const names = [...DEBUG_SECTIONS.filter((name) => image.debugSection(name)), '.shstrtab'];
  const strings = Buffer.from(`\0${names.join('\0')}\0`);
  const contents = names.map((name) => image.debugSection(name) ?? strings);
  let offset = 52;
  const headers = names.map((name, index) => {
    const { length } = contents[index];
    offset += length;
    const type = name === '.shstrtab' ? 3 : 1;
    return fields(4, strings.indexOf(`${name}\0`), type, 0, 0, offset - length, length, 0, 0, 1, 0);
  });
  const identity = Buffer.alloc(16);
  identity.set([0x7f, ...Buffer.from('ELF'), 1, image.endian === 'big' ? 2 : 1, 1]);
  const header = [
    fields(2, 2, 140),
    fields(4, 1, 0, 0, offset, 0),
    fields(2, 52, 0, 0, 40, names.length + 1, names.length),
  ];
  return Buffer.concat([identity, ...header, ...contents, Buffer.alloc(40), ...headers]);
}

export function readelf(image: Image, ...options: string[]): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'hpi-readelf-'));
  try {
    const file = image.format === 'elf' ? image.path : path.join(folder, 'wrapped.elf');
    if (image.format !== 'elf') writeFileSync(file, wrapInElf(image));
    return execFileSync('readelf', [...options, file], { encoding: 'latin1', maxBuffer: 2 ** 30 });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Every entry, by the text with which an attribute refers to it. */
export function dumpEntries(image: Image): Map<string, DumpedEntry> {
  const entries = new Map<string, DumpedEntry>();
  const open: DumpedEntry[] = [];
  let [section, unit, signature, exported] = ['', 0, '', -1];
  let current: DumpedEntry | undefined;
  for (const line of readelf(image, '--debug-dump=info').split('\n')) {
    let match;
    if ((match = /^\s+<\w+>\s+DW_AT_(\w+)\s*: (?:\(indirect[^)]*\): )?(.*)/.exec(line))) {
      current?.attributes.set(match[1], match[2].replace(/^<0x(\w+)>$/, `${section}:$1`));
    } else if (
      (match = /^ <(\d+)><(\w+)>: Abbrev Number: \d+ \((?:DW_TAG_|User TAG value: )(\w+)/.exec(line))
    ) {
      current = {
        section,
        offset: parseInt(match[2], 16),
        tag: match[3],
        attributes: new Map(),
        children: [],
      };
      open[Number(match[1])] = current;
      open[Number(match[1]) - 1]?.children.push(current);
      entries.set(`${section}:${match[2]}`, current);
      if (current.offset === exported) entries.set(`signature: ${signature}`, current);
    } else if ((match = /^Contents of the (\S+)/.exec(line))) section = match[1];
    else if ((match = /Compilation Unit @ offset (\w+)/.exec(line)))
      [unit, exported] = [Number(match[1]), -1];
    else if ((match = /^\s+Signature:\s+(\w+)/.exec(line))) signature = match[1];
    else if ((match = /^\s+Type Offset:\s+(\w+)/.exec(line))) exported = unit + Number(match[1]);
  }
  return entries;
}

/** `address file:line` for each row of each line table, with the file's last part only. */
export function dumpRows(image: Image): string[] {
  const rows = readelf(image, '--wide', '--debug-dump=decodedline').matchAll(
    /^(\S.*?) +(\d+) +(0x[\da-f]+|0)\b/gm,
  );
  return [...rows].map(
    ([, file, line, address]) => `${Number(address)} ${path.win32.basename(file)}:${line}`,
  );
}
