import assert from 'node:assert/strict';
import { hex } from '../../src/hpi/numbers';
import { typeOfKeywords, INT, LONG_LONG } from '../../src/symbols/base-types';
import { extendScope, variablesLayer } from '../../src/symbols/expression/scope';
import { inMemory, OPTIMISED_OUT } from '../../src/symbols/location';
import { unknownType } from '../../src/symbols/types';
import { CLIPBOARD } from '../../src/symbols/values/printer';
import { ENDIANS, loadShapes, watching } from './program';

for (const endian of ENDIANS) {
  describe(`values, ${endian}-endian`, () => {
    let program;
    beforeEach(() => (program = loadShapes(endian)));
    const at = (name, offset = 0) => hex(program.address(name) + offset);

    async function assertShown(cases, watch = program) {
      for (const [text, shown] of Object.entries(cases)) assert.equal(await watch.show(text), shown, text);
    }

    function withVariables(...variables) {
      return watching(extendScope(program.scope, variablesLayer(variables, program.scope.memory)));
    }

    it('shows scalars, value first', () =>
      assertShown({
        letter: "65 'A'",
        tiny: "-128 '\\x80'",
        byte: '200',
        half: '-2',
        mask: '2147483649',
        huge: '-9007199254740993',
        all_ones: '18446744073709551615',
        enabled: 'true',
        ratio: '0.1',
        pi: '3.141592653589793',
        mode: 'RUN (2)',
        fault: 'BROKEN (-1)',
        options: 'ECHO | LOOP (5)',
        '(enum mode)9': '9',
      }));

    it('shows strings and what pointers lead to', async () => {
      await assertShown({
        name: '"tab\\there"',
        full: '"abc"',
        data: '{1, 2, 254, 0}',
        cursor: `${at('taps', 2)} <taps+0x2>`,
        callback: `${at('twice')} <twice>`,
        twice: `${at('twice')} <twice>`,
        nothing: '0x00000000',
        wild: '0x50000000 <Nothing is mapped at 0x50000000 on the c6457.>',
        uart: `${at('byte')} <byte>`,
      });
      assert.match(await program.show('greeting'), /^0x008\w{5} "grüß \\"you\\""$/);
      await program.memory.write(0x900000, Buffer.alloc(300, 'x'));
      assert.equal(await program.show('(char *)0x900000'), `0x00900000 "${'x'.repeat(200)}"…`);
    });

    it('shows a table of chars as numbers, since a string would hide them', async () => {
      const show = async (bytes, suffix = '') => {
        await program.memory.write(0x900000, Buffer.from(bytes, 'latin1'));
        return program.show(`(char *)0x900000,4${suffix}`);
      };
      assert.equal(await show('\0\x01\xFF\x02'), '{0, 1, -1, 2}');
      assert.equal(await show('\xFF\xFF\0\x02'), '{-1, -1, 0, 2}');
      assert.equal(await show('\xFF\xFF\0\x02', ',s'), '"\\xFF\\xFF"');
      assert.equal(await show('\0\0\0\0'), '""');
      assert.equal(await show('f\xFCr\0'), '"f\\xFCr"');
      assert.equal(await show('ok\0\x07'), '"ok"');
    });

    it('sums up structs and arrays', async () => {
      await assertShown({
        grid: '{{1, 2, 3}, {4, 5, 6}}',
        samples: '{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, …}',
        flags: '{ready = 1, level = -3, count = 5000, options = MUTE, wide = 78187493530}',
        'word.real': '1',
        'word.bytes': endian === 'big' ? '{63, 128, 0, 0}' : '{0, 0, 128, 63}',
        '*handle': '<declared and never defined>',
      });
      assert.match(
        await program.show('config'),
        /^\{gain = 3, mode = RUN, origin = \{x = 10, y = -20\}, label = 0x/,
      );
      assert.equal(await program.show('samples', CLIPBOARD), `{${Array(5000).fill(0).join(', ')}}`);
    });

    it('heeds a format suffix', () =>
      assertShown({
        'half,x': '0xFFFE',
        'half , b': '0b1111111111111110',
        'answer,o': '052',
        'answer,c': "42 '*'",
        'letter,d': '65',
        'mode,d': '2',
        'ratio,x': '0x3DCCCCCD',
        'flags.level,b': '0b1101',
        'weight,q15': '-0.5',
        'taps,q15': '{0.5, -1, 0.999969482421875, 0.000030517578125}',
        'cursor,3': '{-32768, 32767, 1}',
        'cursor,2,x': '{0x8000, 0x7FFF}',
        'full,d': '{97, 98, 99}',
        'data,s': '"\\x01\\x02\\xFE"',
        '(answer, 3)': '3',
      }));

    it('unfolds into children whose expressions give the same values', async () => {
      const names = {
        config: ['gain', 'mode', 'origin', 'label'],
        packet: ['kind', 'number', 'low', 'high', 'payload'],
        'head.next': ['value', 'next'],
        '*row': ['[0]', '[1]', '[2]'],
        'cursor + 1': ['*cursor + 1'],
        'cursor,2': ['[0]', '[1]'],
        anything: [],
      };
      for (const [text, expected] of Object.entries(names)) {
        const children = await program.children(text);
        assert.deepEqual(
          children.map(({ name }) => name),
          expected,
        );
        for (const { expression, value } of children) {
          assert.deepEqual((await program.find(expression)).value.location, value.location, expression);
        }
      }
      const page = await program.children('samples', 4998, 100);
      assert.deepEqual(
        page.map(({ expression }) => expression),
        ['samples[4998]', 'samples[4999]'],
      );
    });

    it('changes a value and nothing around it', async () => {
      const before = new Map(program.memory.bytes);
      const changes = [
        ['flags.level', '7', '-3'],
        ['flags.count', '8191', '5000'],
        ['flags.wide', '1099511627775', '0x123456789A'],
        ['taps[1]', '258', '0x8000'],
        ['taps[0],q15', '-0.25', '0.5'],
        ['ratio', '-Infinity', '0.1'],
        ['ratio,x', '0x3F800000', '0x3DCCCCCD'],
        ['enabled', 'false', 'true'],
        ['all_ones', '1', '18446744073709551615'],
        ['full[1],d', '-1', "'b'"],
      ];
      for (const [target, value, original] of changes) {
        await program.set(target, value);
        assert.equal(await program.show(target), value, target);
        await program.set(target, original);
        assert.deepEqual(program.memory.bytes, before, target);
      }
      await program.set('flags.options', 'ECHO | LOOP');
      assert.equal(
        await program.show('flags,d'),
        '{ready = 1, level = -3, count = 5000, options = 5, wide = 78187493530}',
      );
    });

    it('refuses a value that does not fit', async () => {
      const before = new Map(program.memory.bytes);
      const refusals = [
        ['byte', '-1', /holds 0 to 255/],
        ['tiny', '128', /holds -128 to 127/],
        ['half', '0x10000', /65536 does not fit in short/],
        ['flags.level', '8', /a 4-bit field, which holds -8 to 7/],
        ['enabled', '2', /holds 0 to 1/],
        ['answer', '1.5', /not a whole number/],
        ['ratio', '0,5', /no comma/],
        ['ratio', '1e39', /does not fit/],
        ['weight,q15', '1', /holds -1 to 0.999969482421875/],
        ['config', '1', /whole Config/],
        ['answer', 'half++', /would change/],
      ];
      for (const [target, value, message] of refusals)
        await assert.rejects(program.set(target, value), message);
      assert.deepEqual(program.memory.bytes, before);
    });

    it('reads and writes values in registers, whole or in pieces', async () => {
      const registers = { A4: 0x00020001, A5: 0xffffffff };
      const cell = (name) => ({
        kind: 'register',
        register: { name, read: () => registers[name], write: (value) => void (registers[name] = value) },
      });
      const pair = (endian === 'big' ? ['A5', 'A4'] : ['A4', 'A5']).map((name) => ({
        size: 4,
        location: cell(name),
      }));
      const watch = withVariables(
        { name: 'pair', type: LONG_LONG, location: { kind: 'pieces', pieces: pair } },
        { name: 'small', type: typeOfKeywords(['short'], 32), location: cell('A4'), caveat: 'may be stale' },
        { name: 'point', type: program.scope.findType('point'), location: cell('A4') },
      );
      const [low, high] = endian === 'big' ? ['y', 'x'] : ['x', 'y'];
      await assertShown(
        { 'pair,x': '0xFFFFFFFF00020001', 'small + 1': '2 (may be stale)', [`point.${high}`]: '2' },
        watch,
      );
      await watch.set(`point.${low}`, '-1');
      assert.equal(registers.A4, 0x0002ffff);
      await watch.set('small', '-2');
      assert.equal(registers.A4, 0xfffffffe);
      await watch.set('pair', '0x100000002');
      assert.deepEqual(registers, { A4: 2, A5: 1 });
      await assert.rejects(watch.show('&small'), /in A4, so it has no address/);
    });

    it('shows what is known of a value, and invents nothing', async () => {
      const pieces = [
        { size: 2, location: { kind: 'constant', value: 9n } },
        { size: 2, location: OPTIMISED_OUT },
      ];
      const watch = withVariables(
        { name: 'gone', type: INT, location: OPTIMISED_OUT },
        { name: 'partly', type: program.scope.findType('point'), location: { kind: 'pieces', pieces } },
        {
          name: 'damaged',
          type: unknownType('Its type is cut off.'),
          location: inMemory(program.address('answer')),
        },
      );
      await assertShown({ partly: '{x = 9, y = ?}', '(int)damaged': '42' }, watch);
      await assert.rejects(watch.show('gone + 1'), /optimised out/);
      await assert.rejects(watch.set('gone', '1'), /cannot be changed: optimised out/);
      await assert.rejects(watch.set('partly.x', '1'), /it is a constant/);
      await assert.rejects(watch.show('damaged + 1'), /Its type is cut off/);
    });
  });
}

describe('gathered reads', () => {
  it('show 1,000 globals, strings included, in two round trips', async () => {
    const { show, memory } = loadShapes();
    const texts = await Promise.all(
      Array.from({ length: 1000 }, (_, i) => show(`g${String(i).padStart(3, '0')}`)),
    );
    assert.deepEqual([texts[0], texts[456], texts[997]], ['1000', '1456', '{1997, 0}']);
    assert.match(texts[129], /"12"$/);
    assert.equal(memory.reads.length, 2);
  });

  it('read both sides of an operator together', async () => {
    const { show, memory } = loadShapes();
    assert.equal(await show('answer + half * config.gain - *cursor + head.next->value'), '32806');
    assert.equal(memory.reads.length, 2);
  });

  it('keep nothing', async () => {
    const { show, memory, address } = loadShapes();
    assert.equal(await show('answer'), '42');
    await memory.write(address('answer'), [43]);
    assert.equal(await show('answer'), '43');
  });
});
