import assert from 'node:assert/strict';
import { readImage } from '../../../src/image/read';
import { At } from '../../../src/symbols/dwarf/constants';
import { Section } from '../../../src/symbols/dwarf/cursor';
import { evaluateLocation } from '../../../src/symbols/dwarf/expression';
import { expressionAt } from '../../../src/symbols/dwarf/lists';
import { readDebugInfo } from '../../../src/symbols/dwarf/read';
import { fixture } from '../../support/dap';
import { dumpEntries, readelf } from './readelf';

/** Register n holds 1000 n, but for 9, which is lost. Each byte of memory holds its address. */
function placeOf(expression) {
  const register = (number) => (number === 9 ? undefined : { name: `r${number}`, read: () => 1000 * number });
  const evaluation = evaluateLocation(expression, { register, cfa: 64 });
  let step = evaluation.next();
  while (!step.done) {
    const { address, size } = step.value;
    step = evaluation.next(Uint8Array.from({ length: size }, (_, index) => address + index));
  }
  return spell(step.value);
}

function spell(location): string {
  if (location.kind === 'pieces')
    return location.pieces.map((it) => `${spell(it.location)}:${it.size}`).join(' ');
  if (location.kind === 'memory') return `at ${location.address}`;
  return location.kind === 'constant' ? `= ${location.value}` : (location.register?.name ?? location.reason);
}

describe("DWARF's locations", () => {
  const evaluate = (bytes) => placeOf(new Section('.debug_info', Uint8Array.from(bytes), 'little').at(0));

  // The operations are numbered as in the DWARF 5 standard's table 7.9.
  const expressions: [string, number[], string][] = [
    ['regx 37', [0x90, 37], 'r37'],
    ['bregx 2 -8', [0x92, 2, 0x78], 'at 1992'],
    ['call_frame_cfa, plus_uconst 200', [0x9c, 0x23, 0xc8, 0x01], 'at 264'],
    ['lit16, deref_size 2', [0x40, 0x94, 2], `at ${0x1110}`],
    ['const1s -7, lit2, div, stack_value', [0x09, 0xf9, 0x32, 0x1b, 0x9f], '= -3'],
    ['const1s -1, lit28, shr', [0x09, 0xff, 0x4c, 0x25], 'at 15'],
    ['lit1, lit2, lit3, rot, minus, mul, stack_value', [0x31, 0x32, 0x33, 0x17, 0x1c, 0x1e, 0x9f], '= -3'],
    [
      'lit5, lit1, bra 1, dup, lit2, swap, minus, abs',
      [0x35, 0x31, 0x28, 1, 0, 0x12, 0x32, 0x16, 0x1c, 0x19],
      'at 3',
    ],
    ['reg4, piece 4, breg9 0, piece 4', [0x54, 0x93, 4, 0x79, 0, 0x93, 4], 'r4:4 optimised out:4'],
    ['entry_value (reg4), stack_value', [0xa3, 1, 0x54, 0x9f], 'optimised out'],
  ];
  for (const [name, bytes, expected] of expressions) it(name, () => assert.equal(evaluate(bytes), expected));

  it('refuses an expression with no end, and one that runs out of stack', () => {
    assert.throws(() => evaluate([0x2f, 0xfd, 0xff]), /an expression with no end/);
    assert.throws(() => evaluate([0x31, 0x22]), /an empty stack/);
  });

  for (const name of ['lists-4', 'lists-5']) {
    it(`follows a variable from register to register as readelf does in ${name}`, () => {
      const image = readImage(fixture(`dwarf/${name}.out`));
      const [unit] = readDebugInfo(image).file.units;
      const dump = readelf(image, '--debug-dump=loc');
      let compared = 0;
      for (const { offset, attributes } of dumpEntries(image).values()) {
        const list = /^(\w+) \(location list\)/.exec(attributes.get('location') ?? '')?.[1];
        if (list === undefined) continue;
        const [items] = dump
          .slice(dump.indexOf(`    ${Number(list).toString(16).padStart(8, '0')} `))
          .split('<End');
        for (const [, start, end, register] of items.matchAll(
          /(\w{8}) (\w{8}) \(DW_OP_reg\d \((r\d)\)\)$/gm,
        )) {
          for (const address of [parseInt(start, 16), parseInt(end, 16) - 1])
            assert.equal(placeOf(expressionAt(unit.entryAt(offset), At.location, address)), register);
          compared++;
        }
      }
      assert.ok(compared > 10);
    });
  }

  for (const name of ['O0-be', 'O2-le']) {
    it(`has the frame rules that readelf works out for ${name}`, () => {
      const image = readImage(fixture(`debugging/program-${name}.out`));
      const { callFrames } = readDebugInfo(image);
      const rows = [
        ...readelf(image, '--debug-dump=frames-interp').matchAll(/^(008\w{5}) (r\d+\+\d+)(.*)/gm),
      ];
      assert.ok(rows.length > 15);
      for (const [, address, expectedCfa, columns] of rows) {
        const { cfa, registers } = callFrames.rulesAt(parseInt(address, 16));
        const saved = [...registers].sort(([a], [b]) => a - b).map(([, rule]) => rule.offset);
        const expected = [...columns.matchAll(/c([+-]\d+)/g)].map(([, offset]) => Number(offset));
        assert.deepEqual(
          [`r${cfa.register}+${cfa.offset}`, saved.map((it) => it + 0)],
          [expectedCfa, expected],
          address,
        );
      }
    });
  }
});
