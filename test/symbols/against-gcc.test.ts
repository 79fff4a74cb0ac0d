import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { typeOfKeywords } from '../../src/symbols/base-types';
import { compileScalar } from '../../src/symbols/expression/compile';
import { parseExpression } from '../../src/symbols/expression/parser';
import { extendScope, variablesLayer } from '../../src/symbols/expression/scope';
import { inMemory } from '../../src/symbols/location';
import { ProgramNames } from '../../src/symbols/program-names';
import { PlainMemory } from './program';

// For a longer run: GCC_EXPRESSIONS=100000 GCC_SEED=2 npx mocha --timeout 0 test/symbols/against-gcc.test.ts
const COUNT = Number(process.env.GCC_EXPRESSIONS ?? 2000);
const SEED = Number(process.env.GCC_SEED ?? 1);

// These have the same size on the host and on the C6000, which `long` has not.
const TYPES = ['char', 'short', 'int', 'long long'].flatMap((type) => [`signed ${type}`, `unsigned ${type}`]);
const STARTS = [
  '-128',
  '200',
  '-12345',
  '65535',
  '-2147483647',
  '3000000000u',
  '-81985529216486895',
  '~5ull',
];
const FIELDS = [
  { type: 'unsigned int', width: 3, start: '5' },
  { type: 'signed int', width: 5, start: '-11' },
  { type: 'unsigned int', width: 31, start: '0x7FFFFFFE' },
  { type: 'unsigned int', width: 32, start: '0xFFFFFFF0' },
];
const VARIABLES = [...TYPES.map((_, i) => `v${i}`), ...FIELDS.map((_, i) => `s.f${i}`)];
const RESET = [...STARTS, ...FIELDS.map(({ start }) => start)].map(
  (start, i) => `${VARIABLES[i]} = ${start}`,
);

const edge = fc
  .tuple(fc.constantFrom(7n, 8n, 15n, 16n, 31n, 32n, 62n), fc.constantFrom(-1n, 0n, 1n))
  .map(([power, step]) => (1n << power) + step);
const literal = fc
  .tuple(
    fc.oneof(fc.bigInt(0n, 40n), edge, fc.bigInt(0n, 2n ** 63n - 1n)),
    fc.constantFrom(['', 10], ['0x', 16], ['0', 8]),
    fc.constantFrom('', '', '', 'u', 'll', 'ULL'),
  )
  .map(([value, [prefix, radix], suffix]) => prefix + value.toString(radix) + suffix);
const variable = fc.constantFrom(...VARIABLES);
const text = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(' '));
const oneOf = (operators) => fc.constantFrom(...operators.split(' '));

// Most operators get no parentheses, so that precedence is compared too. Only what C leaves undefined is fenced.
const { value, divisor, count } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 5, depthSize: 'xlarge' },
    fc.oneof(literal, variable, fc.constantFrom("'a'", "'\\xF0'", '0xFFFFFFFFFFFFFFFF')),
    { weight: 5, arbitrary: text(tie('value'), oneOf('+ - * + - * & | ^ < > <= >= == !='), tie('value')) },
    text(tie('value'), oneOf('&& || + ^'), tie('value')),
    text(tie('value'), oneOf('/ %'), tie('divisor')),
    text('(', tie('value'), oneOf('<< >>'), tie('count'), ')'),
    text(oneOf('- ~ + - ~ !'), tie('value')),
    text('(', fc.constantFrom(...TYPES, '_Bool'), ')', '(', tie('value'), ')'),
    text('(', fc.constantFrom(...TYPES), ')', tie('value')),
    text('(', tie('value'), ')'),
    text(tie('value'), '?', tie('value'), ':', tie('value')),
  ),
  divisor: text('(', oneOf('+ -'), '(((', tie('value'), ') & 0xFF) + 2))'),
  count: text('((', tie('value'), ') & 31)'),
}));

const expression = fc.oneof(
  { weight: 8, arbitrary: value },
  text(variable, oneOf('+= -= *= &= |= ^='), value),
  fc.oneof(
    text(variable, oneOf('/= %='), divisor),
    text(variable, oneOf('<<= >>='), count),
    text(oneOf('++ --'), variable),
    text(variable, oneOf('++ --')),
  ),
);

/** Each line has a result's value, its promoted size and sign, and a sum that shows what was assigned. */
function runGcc(expressions, checksum) {
  const source = `#include <stdio.h>
    ${TYPES.map((type, i) => `${type} v${i};`).join(' ')}
    struct { ${FIELDS.map(({ type, width }, i) => `${type} f${i} : ${width};`).join(' ')} } s;
    static void reset(void) { ${RESET.join('; ')}; }
    static void show(unsigned long long value, int size, int is_signed) {
      printf(is_signed ? "%lld" : "%llu", value);
      printf(" %d %d %llu\\n", size, is_signed, ${checksum});
      reset();
    }
    #define SHOW(e) show((e), sizeof(+(e)), (__typeof__(+(e)))-1 < 0)
    int main(void) { reset(); ${expressions.map((e) => `SHOW(${e});`).join('\n')} }`;
  const folder = mkdtempSync(path.join(tmpdir(), 'hpi-gcc-'));
  try {
    writeFileSync(path.join(folder, 'oracle.c'), source);
    execFileSync('gcc', ['-w', '-fwrapv', '-fsigned-char', '-o', 'oracle', 'oracle.c'], { cwd: folder });
    return execFileSync(path.join(folder, 'oracle'), { encoding: 'utf8', maxBuffer: Infinity }).split(
      /\r?\n/,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function makeScope(endian) {
  const memory = new PlainMemory(endian);
  const typeOf = (type) => typeOfKeywords(type.split(' '), 32);
  let bit = 0;
  const members = FIELDS.map(({ type, width }, i) => {
    bit += width;
    return { name: `f${i}`, type: typeOf(type), offset: 0, bits: { offset: bit - width, width } };
  });
  const variables = [
    ...TYPES.map((type, i) => ({ name: `v${i}`, type: typeOf(type), location: inMemory(0x800000 + 8 * i) })),
    { name: 's', type: { kind: 'struct', size: 12, members }, location: inMemory(0x800100) },
  ];
  return extendScope(new ProgramNames().scope(memory), variablesLayer(variables, memory));
}

describe("expressions against the host's gcc", () => {
  it(`agree on the value, type and effect of ${COUNT} random integer expressions`, async () => {
    const expressions = fc.sample(expression, { seed: SEED, numRuns: COUNT });
    const checksum = VARIABLES.reduce((sum, name) => `(${sum}) * 31 + ${name}`, '0ull');
    const expected = runGcc(expressions, checksum);
    const scopes = [makeScope('little'), makeScope('big')].map((scope) => {
      const compile = (source) => compileScalar(parseExpression(source), scope);
      return { compile, reset: compile(RESET.join(', ')), sum: compile(checksum) };
    });

    for (const [i, source] of expressions.entries()) {
      const { compile, reset, sum } = scopes[i % 2];
      await reset.get();
      const { get, scalarType } = compile(`+(${source})`);
      const actual = `${await get()} ${scalarType.size} ${Number(scalarType.signed)} ${await sum.get()}`;
      assert.equal(actual, expected[i], `${source}\n ours: ${actual}\n gcc:  ${expected[i]}`);
    }
    const values = new Set(expected.map((line) => line.split(' ')[0]));
    assert.ok(values.size > COUNT / 8, `only ${values.size} different results`);
  });
});
