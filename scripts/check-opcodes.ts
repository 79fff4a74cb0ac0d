// Compares our decoder with tic6x-elf-objdump on every compact opcode, and on many of each 32-bit form.
// With --write-sample, saves objdump's listing of a few of each form, for the tests to use without the toolchain.
import fs from 'node:fs';
import { FORMS } from '../src/c6x/table/forms';
import { compareWithObjdump, describeComparison, runObjdump } from '../test/c6x/objdump';
import { codeFrom, sampleOfEachForm, seededRandom } from '../test/c6x/random-code';
import { coreFixture } from '../test/engine/cpu/machine';

/** Between them, these have each size of access, and each setting of the other flags. */
const HEADER_FLAGS = [0x00, 0x25, 0x4a, 0x2f, 0x13, 0x36, 0x19, 0x3c].map((flags) => flags << 14);
const SPLOOP_1 = 0x0c66;

function everyCompactOpcode(): number[] {
  const words: number[] = [];
  for (const flags of HEADER_FLAGS) {
    for (let opcode = 0; opcode < 0x1_0000; opcode += 7) {
      // objdump reads SPKERNEL only after an SPLOOP.
      for (let index = 0; index < 7; index++) words.push(SPLOOP_1 | ((opcode + index) << 16));
      words.push(0xefe0_0000 | flags);
    }
  }
  return words;
}

if (process.argv.includes('--write-sample')) {
  const listing = runObjdump(codeFrom(sampleOfEachForm(2)));
  const lines = listing.split('\n').filter((line) => /^ *[\da-f]+:\t/.test(line));
  fs.writeFileSync(coreFixture('opcodes.txt'), `${lines.join('\n')}\n`);
} else {
  const random = seededRandom(1);
  const suites = {
    'Every compact opcode': everyCompactOpcode(),
    [`200 of each of ${FORMS.length} forms`]: sampleOfEachForm(200),
    'Random words': Array.from({ length: 200_000 }, () => random() % 0xe000_0000),
  };
  for (const [name, words] of Object.entries(suites)) {
    const comparison = compareWithObjdump([codeFrom(words)]);
    for (const difference of comparison.differences) console.log(difference);
    console.log(`${name}: ${describeComparison(comparison)}; ${comparison.differences.length} differ`);
    if (comparison.differences.length > 0) process.exitCode = 1;
  }
}
