import { readImage } from '../../../src/image/read';
import { At, Tag } from '../../../src/symbols/dwarf/constants';
import type { Entry } from '../../../src/symbols/dwarf/entry';
import { Op } from '../../../src/symbols/dwarf/operations';
import { readDebugInfo, type Dwarf } from '../../../src/symbols/dwarf/read';
import { staticLocationOf } from '../../../src/symbols/dwarf/variables';
import { missingFrom, storedRows } from '../../../test/symbols/dwarf/agreement';
import { type Check, verdict } from '../check';

/** What TI's ofd6x has printed of a program's DWARF is what we read. */
export const check: Check = function* (folder) {
  for (const { file, text } of folder.texts(/\.d(info|line)$/)) {
    const program = folder.executableFor(file);
    if (!program) {
      yield { file, outcome: 'explained', detail: 'its executable is not beside it' };
      continue;
    }
    const dwarf = readDebugInfo(readImage(program));
    const isLines = text.includes('DWARF Line Number Information');
    const [ours, theirs] = isLines
      ? [storedRows(dwarf).map((row) => row.replace(/ .*:/, ' ')), dumpedRows(text)]
      : [placedEntries(dwarf), dumpedEntries(text)];
    const faults = [
      ...missingFrom(ours, theirs, 'only in the dump'),
      ...missingFrom(theirs, ours, 'not in the dump'),
    ];
    const what = isLines ? 'line rows' : 'functions, globals, arguments and locals';
    yield verdict(
      file,
      theirs.length > 0 ? faults : ['nothing was found in it'],
      `${theirs.length} ${what} agree`,
    );
    if (!isLines && !text.includes('DW_AT_type'))
      yield {
        file,
        outcome: 'explained',
        detail: 'it was made without types, so only readelf can check those',
      };
  }
};

/** `address line` for each row that does not end a sequence. */
function dumpedRows(text: string): string[] {
  const rows = text.matchAll(/^ +(0x[\da-f]{8}) +\d+ +(\d+) +\d+ [YN] [YN](?!.*\(end\))/gm);
  return [...rows].map(([, address, line]) => `${Number(address)} ${line}`);
}

/** `offset name place` for each function that has code, and each variable that has a place. */
function dumpedEntries(text: string): string[] {
  return text.split(/^(?= +[\da-f]{8} +\d+ +DW_TAG_)/m).flatMap((entry) => {
    const [, offset, tag] = /^ +(\w+) +\d+ +DW_TAG_(\w+)/.exec(entry) ?? [];
    // A long value goes on in the next lines, which have no offset.
    const value = (name: string) =>
      new RegExp(`DW_AT_${name} +(.*(?:\\r?\\n {13,}\\S.*)*)`)
        .exec(entry)?.[1]
        .replace(/\s*\n\s*/g, '')
        .trim();
    const place = tag === 'subprogram' ? value('low_pc') : value('location')?.replace('DW_OP_addr ', '');
    if (!place) return [];
    return `${parseInt(offset, 16)} ${value('name')} ${place.startsWith('0x') ? Number(place) : place}`;
  });
}

function placedEntries({ file }: Dwarf): string[] {
  const within = (entry: Entry): string[] => {
    const place = placeOf(entry);
    return [
      ...(place === undefined ? [] : [`${entry.offset} ${entry.name} ${place}`]),
      ...[...entry.children()].flatMap(within),
    ];
  };
  return file.units.flatMap((unit) => within(unit.root));
}

function placeOf(entry: Entry): string | number | undefined {
  const expression = entry.block(At.location);
  const op = expression?.u8();
  if (entry.tag === Tag.subprogram || op === Op.addr) {
    const location = staticLocationOf(entry);
    return location.kind === 'memory' ? location.address : undefined;
  }
  if (op === undefined) return undefined;
  if (op === Op.regx) return `DW_OP_regx ${expression!.uleb()}`;
  return op < Op.breg0 ? `DW_OP_reg${op - Op.reg0}` : `DW_OP_breg${op - Op.breg0} ${expression!.sleb()}`;
}
