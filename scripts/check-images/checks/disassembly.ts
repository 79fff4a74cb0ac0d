import { spawnSync } from 'node:child_process';
import { type Code, disassemble } from '../../../src/c6x/disassemble';
import { codeOf } from '../../../src/cli/disasm';
import { hex } from '../../../src/hpi/numbers';
import { readImage } from '../../../src/image/read';
import { compareWithObjdump, describeComparison, OBJDUMP } from '../../../test/c6x/objdump';
import { type Check, type Result, verdict } from '../check';

const LISTING_LINE = /^([\da-f]{8}) {3}(?: {4})?([\da-f]{4,8}) (.*)$/gm;

/** Our disassembly agrees with objdump's, and letter for letter with any listing that TI's dis6x wrote. */
export const check: Check = function* (folder) {
  for (const program of folder.executables) yield againstObjdump(program);
  for (const { file, text } of folder.texts(/\.(asm|dis)$/i)) {
    const program = folder.executableFor(file);
    if (program && /^TEXT Section /m.test(text)) yield againstListing(file, text, codeOf(readImage(program)));
  }
};

function againstObjdump(file: string): Result {
  if (spawnSync(OBJDUMP, ['--version']).error) {
    return { file, outcome: 'explained', detail: `not compared, as ${OBJDUMP} is not on the PATH` };
  }
  const comparison = compareWithObjdump(codeOf(readImage(file)));
  return verdict(file, comparison.differences, describeComparison(comparison));
}

function againstListing(file: string, listing: string, sections: Code[]): Result {
  const lines = sections.flatMap((code) => [...disassemble(code)]);
  const ourLines = new Map(lines.map(({ address, opcode, text }) => [address, `${opcode} ${text}`]));
  const theirLines = [...listing.matchAll(LISTING_LINE)];
  const faults = theirLines.flatMap(([, at, opcode, text]) => {
    const address = parseInt(at, 16);
    const ours = ourLines.get(address) ?? 'nothing';
    const theirs = `${opcode} ${withoutLabel(text)}`;
    return ours === theirs ? [] : [`${hex(address)}: "${ours}", and in the listing "${theirs}"`];
  });
  if (theirLines.length === 0) faults.push('the listing holds no instruction');
  return verdict(file, faults, `${theirLines.length} lines equal TI's listing`);
}

/** Which of several labels at one address names a target is a free choice, so only the address is compared. */
function withoutLabel(text: string): string {
  return text.replace(/\S+ \(PC[-+]\d+ = (0x[\da-f]+)\)/, '$1').trimEnd();
}
