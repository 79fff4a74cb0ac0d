import assert from 'node:assert/strict';
import { InputError } from '../../src/hpi/errors';
import { parseImage } from '../../src/image/read';
import { LONG_LONG, UNSIGNED } from '../../src/symbols/base-types';
import { compileScalar } from '../../src/symbols/expression/compile';
import { parseExpression } from '../../src/symbols/expression/parser';
import { extendScope } from '../../src/symbols/expression/scope';
import { typeName } from '../../src/symbols/type-names';
import { evaluateAddress } from '../../src/symbols/values/evaluate';
import { coffFromElf } from '../image/coff-writer';
import { ENDIANS, loadProgram, loadShapes, shapesPath } from './program';

async function assertShown(program, cases) {
  for (const [text, shown] of Object.entries(cases)) assert.equal(await program.show(text), shown, text);
}

for (const endian of ENDIANS) {
  describe(`the evaluator, ${endian}-endian`, () => {
    let program;
    beforeEach(() => (program = loadShapes(endian)));

    it('follows members, indices and pointers', () =>
      assertShown(program, {
        'config.origin.y': '-20',
        'grid[1][2] + 2[grid[0]]': '9',
        'head.next->value * (*head.next).value': '4',
        '(*row)[1]': '5',
        'cursor[-1]': '16384',
        '*(cursor + 2)': '1',
        '&taps[3] - cursor': '2',
        '(char *)(row + 1) - (char *)grid': '24',
        'cursor > taps && nothing == NULL && callback == twice': '1',
        'packet.high': '2',
        '"abc"[1]': "98 'b'",
        '(answer ? head : tail).value': '1',
      }));

    it("casts to the program's types", () =>
      assertShown(program, {
        '((Config *)anything)->gain': '3',
        '((struct point *)path)[2].y': '6',
        '(q15)0x18000': '-32768',
        '(Uint32)-1': '4294967295',
        '(enum mode)2': 'RUN (2)',
        '(*(int (*)[3])grid)[2]': '3',
        '(short[2])path[1]': '{3, 4}',
        '(int)pi': '3',
        '*(float *)&word': '1',
      }));

    it('knows sizes without reading', async () => {
      await assertShown(program, {
        'sizeof grid / sizeof grid[0]': '2',
        'sizeof(Config)': '16',
        'sizeof(struct point[3])': '12',
        'sizeof(letter + 1) + sizeof(long)': '8',
        'sizeof(*nothing = 1)': '4',
        'sizeof "abc"': '4',
      });
      assert.deepEqual(program.memory.reads, []);
    });

    it('rounds floats at their own precision', () =>
      assertShown(program, {
        'ratio * 3': '0.3',
        'ratio * 3.0': '0.30000000447034836',
        'ratio == 0.1': '0',
        'ratio == 0.1f': '1',
        '1 / 2 + 1 / 2.': '0.5',
        '-1 / 0.': '-Infinity',
        '(long long)(float)0x4000004000000001': '4611686568183201792',
      }));

    it('assigns, finding the target once', async () => {
      await assertShown(program, { 'samples[answer++] += 5': '5', 'samples[42]': '5', answer: '43' });
      await assertShown(program, {
        '*cursor++ = 7, taps[1]': '7',
        'cursor - taps': '2',
        'port++, port': '0',
      });
      await assertShown(program, { 'path[0] = path[2]': '{x = 5, y = 6}', 'name = "new"': '"new"' });
    });

    it('does not work out the side that is not taken', () =>
      assertShown(program, {
        'nothing && *nothing': '0',
        '1 || 1 / 0': '1',
        'nothing ? *nothing : -1': '-1',
      }));

    it('reads and writes mem8, mem16 and mem32 in the byte order of the DSP', async () => {
      await assertShown(program, { 'mem32[0x00900000] = ~HINT': '4294967291' });
      const [half, byte] = endian === 'little' ? ['65531', '251'] : ['65535', '255'];
      await assertShown(program, {
        'mem16[0090 0000h]': half,
        'mem8[0x900000]': byte,
        'mem32[&answer]': '42',
      });
    });

    it('takes a symbol with no type for its address, and casts it', async () => {
      const address = program.address('mailbox');
      await assertShown(program, {
        'mailbox + 4': String(address + 4),
        '(unsigned)&mailbox': String(address),
        '(int)mailbox,x': '0x11223344',
        '((int *)mailbox)[1]': '7',
        '((int *)&mailbox)[1]': '7',
      });
      assert.match(
        await program.show('mailbox'),
        /^0x008[\dA-F]{5} \(the address of a symbol with no type\)$/,
      );
    });

    it('has a 40-bit long, and names without their underscore, in COFF', async () => {
      const coff = loadProgram(parseImage(coffFromElf(shapesPath(endian)), 'shapes.out'));
      await coff.memory.write(
        0x900000,
        Buffer.from(endian === 'big' ? 'AAAAAAFFFFFFFFFE' : 'FEFFFFFFFFAAAAAA', 'hex'),
      );
      await assertShown(coff, {
        '*(long *)0x900000': '-2',
        '*(unsigned long *)0x900000,x': '0xFFFFFFFFFE',
        'sizeof(long)': '8',
        '0x7FFFFFFFFF + 1': '-549755813888',
        '-1L < 1u': '1',
        '_config.gain + config.gain': '6',
        '_mailbox == mailbox': '1',
      });
      await assertShown(program, { '-1L < 1u': '0', '0x7FFFFFFFFF + 1': '549755813888' });
    });
  });
}

describe('the evaluator', () => {
  it("gives C's types", async () => {
    const program = loadShapes();
    const types = {
      'half + half': 'int',
      'answer + mask': 'unsigned int',
      'flags.count + 0': 'int',
      'ratio * 2': 'float',
      '&grid': 'int (*)[2][3]',
      'grid + 1': 'int (*)[3]',
      words: 'const char *[2]',
      uart: 'volatile unsigned char *const',
      callback: 'int (*)(int)',
      '(void (*[2])(int, char *))words': 'void (*[2])(int, char *)',
    };
    for (const [text, type] of Object.entries(types)) {
      assert.equal(typeName((await program.find(text)).value.type), type, text);
    }
  });

  it("tells one file's static from another's", () =>
    assertShown(loadShapes(), { "'shapes.c'::count": '1', "'other.c'::count": '2' }));

  it('names the cause of each mistake, and changes nothing', async () => {
    const program = loadShapes();
    const before = new Map(program.memory.bytes);
    const mistakes = {
      nobody: /Unknown name "nobody"/,
      'config.gian': /Config has no member "gian"/,
      'config->gain': /not a pointer. Write \.gain/,
      'handle->x': /declares it and never defines it/,
      '*answer': /int is not a pointer/,
      '*anything': /pointer to void/,
      '&flags.level': /bit-field has no address/,
      '&1': /has no address/,
      'config + 1': /not a value of type Config/,
      'pi % 2': /takes integers/,
      'cursor + cursor': /cannot be added/,
      'cursor >> 2': /does not take a pointer/,
      'answer / 0': /Division by zero/,
      '1 << 32': /shift by 32 is undefined for int/,
      '(int)1e10': /does not fit in int/,
      '(Missing *)0': /Unknown type "Missing"/,
      '(short long)1': /is not a type/,
      'twice(2)': /cannot call a function/,
      'byte = 256': /256 does not fit in unsigned char/,
      'ratio = 1e39': /does not fit in a float/,
      'RUN = 1': /not a variable/,
      'full = "abc"': /4 bytes, counting the final zero, do not fit in char\[3\]/,
      'mem32[0x100000000]': /does not fit/,
      "'other.c'::answer": /no "answer" in other.c/,
      'sizeof mailbox': /size of <no type> is not known/,
      'answer,4': /needs a pointer/,
    };
    for (const [text, message] of Object.entries(mistakes)) {
      await assert.rejects(
        program.show(text),
        (error) => error instanceof InputError && message.test(error.message),
        text,
      );
    }
    assert.deepEqual(program.memory.bytes, before);
  });

  it('runs a chain as long as the parser allows', async () => {
    assert.equal(await loadShapes().show(`answer${' + answer'.repeat(1000)}`), '42042');
  });

  it("runs another language's variables without waiting, and its effects in order", async () => {
    let total = 0n;
    const fifo = [10n, 3n];
    const scope = extendScope(loadShapes().scope, {
      find: (name) =>
        name === 'total'
          ? { type: LONG_LONG, get: () => total, set: (value) => void (total = value) }
          : undefined,
      names: () => [],
      compileOwn: () => ({ type: UNSIGNED, hasEffects: true, get: async () => fifo.shift() }),
    });
    const run = (text) => compileScalar(parseExpression(text), scope).get();
    assert.equal(run('total += 0xFFFFFFFF, total + 1'), 0x100000000n);
    assert.equal(await run('pop() - pop()'), 7n);
  });

  it('finds the address that an expression stands for', async () => {
    const { scope, address } = loadShapes();
    const addresses = {
      '8388608': 0x800000,
      '0080 0010h': 0x800010,
      answer: address('answer'),
      '&(config.origin)': address('config') + 8,
      'grid + 1': address('grid') + 12,
      cursor: address('taps') + 2,
      'mem32[&anything]': address('config'),
      main: address('main'),
      'mailbox + 4': address('mailbox') + 4,
    };
    for (const [text, expected] of Object.entries(addresses)) {
      assert.equal(await evaluateAddress(text, scope), expected, text);
    }
    await assert.rejects(evaluateAddress('cursor++', scope), /would change something/);
  });
});
