import assert from 'node:assert/strict';
import fs from 'node:fs';
import { findDevice } from '../../src/hpi/devices';
import { readLinkerMemory } from '../../src/image/linker-memory';
import { parseMemoryDirective } from '../../src/image/linker/memory-directive';
import { assertRefused, bytesOf, fixture, scratchFolder } from './helpers';

const rows = (ranges) => ranges.map(({ name, address, size }) => [name, address, size]);
const entries = (text, file = 'input') => rows(parseMemoryDirective(text, file).entries);
const valueOf = (expression, before = '') =>
  entries(`${before}\nMEMORY { RAM: o = 0, l = ${expression} }`)[0][2];

describe('linker command files', () => {
  const scratch = scratchFolder();

  it('reads MEMORY as people write it', () => {
    assert.deepEqual(entries(bytesOf('board.cmd').toString()), [
      ['VECS', 0x800000, 0x200],
      ['L2', 0x800200, 0x1ffe00],
      ['L1D', 0xf00000, 0x8000],
      ['SDRAM', 0x80000000, 0x2000000],
      ['REGS', 0x2880000, 0x1000],
    ]);
  });

  it("reads GNU's linker scripts, and several directives", () => {
    assert.deepEqual(
      entries(
        'MEMORY { a (!rx) : ORIGIN = 4K, LENGTH = 2M } memory { b : o = ORIGIN(a) + LENGTH(a), l = 1 }',
      ),
      [
        ['a', 0x1000, 0x200000],
        ['b', 0x201000, 1],
      ],
    );
  });

  it('tells a range named like a keyword from the keyword', () => {
    assert.deepEqual(entries('MEMORY { L: l=1 o=2 LAST(sym) O (R): o=3 l=4 LAST (RW): o=5 l=6 }'), [
      ['L', 2, 1],
      ['O', 3, 4],
      ['LAST', 5, 6],
    ]);
  });

  it("evaluates with C's precedence", () => {
    const cases = {
      '2 + 3 * 4': 14,
      '1 << 2 + 1': 8,
      '20 - 4 - 3': 13,
      '7 / 2 % 2': 1,
      '0x1234 & ~0xFF | 1': 0x1201,
      '010 + 11b + 7q': 18,
      '1 < 2 ? 5 : 6': 5,
      '!0 + -1 + 3UL': 3,
    };
    for (const [expression, value] of Object.entries(cases))
      assert.equal(valueOf(expression), value, expression);
    assert.equal(valueOf('A * 2', '#define A 1 + 2'), 5);
    assert.equal(
      valueOf(
        'A',
        '#define A 1\n#undef A\n#if 0\n#error no\n#elif 1\n#define A 2\n#else\n#define A 3\n#endif',
      ),
      2,
    );
  });

  it('adds RAM only where the device has none, and keeps its peripherals', () => {
    const { memory, warnings } = readLinkerMemory(fixture('board.cmd'), findDevice('c6457'));
    assert.deepEqual(rows(memory), [
      ['L1D', 0xf00000, 0x8000],
      ['REGS', 0x2880100, 0x700],
      ['REGS', 0x2880c00, 0x400],
      ['SDRAM', 0x80000000, 0x2000000],
    ]);
    assert.match(warnings[0], /stay as they are: HPI registers, Chip registers/);
  });

  it('follows includes and other command files, in any encoding', () => {
    fs.mkdirSync(scratch('inc'));
    fs.writeFileSync(scratch('inc/sizes.h'), '\uFEFF#define SIZE 16\r\n', 'utf16le');
    fs.writeFileSync(scratch('board.cmd'), 'MEMORY { A: o = 0x80000000 l = SIZE } /* \xb5C */', 'latin1');
    fs.writeFileSync(scratch('app.cmd'), '#include "inc\\sizes.h"\n#include "objects.inc"\n-l board.cmd\n');
    const { memory, warnings } = readLinkerMemory(scratch('app.cmd'), findDevice('c6457'));
    assert.deepEqual(rows(memory), [['A', 0x80000000, 16]]);
    assert.match(warnings[0], /includes objects\.inc, which cannot be found/);
  });

  it("reads the manual's example", () => {
    const [, example] = /```c\n([^`]*)/.exec(
      fs.readFileSync(`${__dirname}/../../docs/program-files.md`, 'utf8'),
    );
    assert.deepEqual(entries(example), [
      ['VECS', 0x800000, 0x200],
      ['L2', 0x800200, 0x1ffe00],
      ['SDRAM', 0x80000000, 0x1000000],
    ]);
  });

  it('says when a name that the build may define chose the memory', () => {
    const text =
      'MEMORY {\n#ifdef CORE1\nA: o=1 l=1\n#else\nA: o=2 l=1\n#endif\n}\n#ifdef OTHER\n-c\n#endif\n';
    assert.deepEqual(entries(text), [['A', 2, 1]]);
    assert.match(parseMemoryDirective(text, 'input').warnings[0], /with CORE1 undefined/);
  });

  it('names the line and the cause of a mistake', () => {
    assertRefused(() => entries('SECTIONS { .text > L2 }'), /has no MEMORY directive/);
    assertRefused(() => readLinkerMemory(fixture('overlay.out'), findDevice('c6457')), /is a program, not/);
    assertRefused(() => entries('MEMORY {\nA: o = 1\nB: o = 2 l = 1 }'), /^input:2: A has no length/);
    assertRefused(() => entries('MEMORY {\nA: o = 1 l = 1\n'), /^input:2: Expected .*"}", and the text ends/);
    assertRefused(() => entries('MEMORY { A: o = 0xFFFFFFFF l = 2 }'), /address space/);
    assertRefused(() => valueOf('e0000h'), /^input:2: "e0000h" is not defined.*0e0000h/);
    assertRefused(() => valueOf('SIZE', '#include "absent.h"'), /"SIZE" is not defined.*absent\.h/);
    assertRefused(() => valueOf('00800000'), /Expected a number/);
    assertRefused(() => valueOf('1 / 0'), /Division by zero/);
    assertRefused(() => valueOf('-1'), /negative/);
    assertRefused(() => valueOf('1', '#if 1'), /^input:1: This #if has no #endif/);
    assertRefused(() => valueOf('A', '#define A A'), /"A" is not defined/);
  });

  it('reads a long run of spaces in one pass', () => {
    assert.equal(valueOf('1', ' '.repeat(1_000_000)), 1);
  });

  it('refuses runaway nesting, macros and includes', () => {
    assertRefused(() => valueOf('('.repeat(5000)), /limit of 200/);
    const doubling = Array.from({ length: 60 }, (_, n) => `#define M${n} M${n + 1} + M${n + 1}`).join('\n');
    assertRefused(() => valueOf('M0', doubling), /limit of 1000000 words/);
    fs.writeFileSync(scratch('self.cmd'), '#include "self.cmd"\n');
    assertRefused(() => readLinkerMemory(scratch('self.cmd'), findDevice('c6457')), /include itself/);
  });
});
