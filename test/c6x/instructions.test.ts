import assert from 'node:assert/strict';
import fs from 'node:fs';
import { decodeCode } from '../../src/c6x/disassemble';
import { FORMS } from '../../src/c6x/table/forms';
import { coreFixture, ENDIANS, fixtureImage, Machine } from '../engine/cpu/machine';

const DATA = 0x0090_0000;
const DATA_BYTES = Buffer.from(Array.from({ length: 64 }, (_, index) => 0x80 + index));
const GENERAL = ['A', 'B'].flatMap((side) => Array.from({ length: 32 }, (_, index) => side + index));
const UNTOUCHED = Object.fromEntries(GENERAL.map((name) => [name, 0x5a5a5a5a]));
const SSR_UNITS = ['L1', 'L2', 'S1', 'S2', 'M1', 'M2'];
const LEAD_IN = 0x0081_0000;
const IDLE = 0x0001_e000;
const nop = (cycles) => (cycles - 1) << 13;

const registersIn = (text) =>
  Object.fromEntries(
    [...text.matchAll(/([A-Z]\w+)=(\w+)/g)].map(([, name, value]) => [name, parseInt(value, 16)]),
  );

/** The lines of instructions.s, which GNU as has turned into a word each. */
function readCases() {
  let delay;
  return fs
    .readFileSync(coreFixture('instructions.s'), 'utf8')
    .split('\n')
    .flatMap((line) => {
      delay = Number(/^; (\d) delay slots/.exec(line)?.[1] ?? delay);
      const [, source, before, little, big = little] = /^([^;]+);(.*)->([^|]*)(?:\|(.*))?$/.exec(line) ?? [];
      return source
        ? [{ source: source.trim().replace(/\s+/g, ' '), before, after: { little, big }, delay }]
        : [];
    });
}

function instructionsOf(endian) {
  const [{ address, data }] = fixtureImage('instructions', endian).segments;
  return [...decodeCode({ address, bytes: data, endian })];
}

function prepare(machine, start, before) {
  machine.cpu.reset();
  machine.cpu.start(start);
  machine.setRegisters({ ...UNTOUCHED, ...registersIn(before) });
  DATA_BYTES.forEach((byte, offset) => machine.cpu.store(DATA + offset, 1, byte));
}

/** Puts the instruction before NOP 9 and IDLE. Translated code is entered by a branch, which lies at LEAD_IN. */
function load(machine, { address, opcode }) {
  machine.memory.writeWords(address, Uint32Array.of(opcode, nop(9), IDLE));
  const branch = ((((address - LEAD_IN) / 4) & 0x1f_ffff) << 7) | 0x10;
  machine.memory.writeWords(LEAD_IN, Uint32Array.of(branch, nop(5)));
}

function assertRegisters(machine, expected, when) {
  const registers = machine.cpu.registers();
  const asHex = (valueOf) => GENERAL.map((name) => `${name}=${valueOf(name).toString(16)}`);
  assert.deepEqual(
    asHex((name) => registers.get(name)),
    asHex((name) => expected[name]),
    when,
  );
}

function assertOutcome(machine, { source, before }, after) {
  assertRegisters(machine, { ...UNTOUCHED, ...registersIn(before), ...registersIn(after) });
  const memory = Buffer.from(DATA_BYTES);
  for (const [, offset, bytes] of after.matchAll(/@(\d+)=(\w+)/g)) memory.write(bytes, Number(offset), 'hex');
  assert.deepEqual(machine.bytes(DATA, memory.length), memory);
  const ssr = / sat\b/.test(after) ? 1 << SSR_UNITS.indexOf(/\.(\w\d)/.exec(source)[1]) : 0;
  assert.deepEqual([machine.register('SSR'), machine.register('CSR') & 0x200], [ssr, ssr && 0x200]);
}

describe('each instruction', () => {
  const cases = readCases();
  const variants = ENDIANS.map((endian) => ({
    endian,
    instructions: instructionsOf(endian),
    interpreter: new Machine({ endian, hotAfter: Infinity }),
    translator: new Machine({ endian, hotAfter: 1 }),
  }));

  for (const [index, each] of cases.entries()) {
    it(`${each.source} with${each.before}`, () => {
      for (const { endian, instructions, interpreter, translator } of variants) {
        const instruction = instructions[index];
        const after = each.after[endian];
        load(interpreter, instruction);
        prepare(interpreter, instruction.address, each.before);
        interpreter.run(each.delay);
        const { A4 } = registersIn(after);
        const early = { ...UNTOUCHED, ...registersIn(each.before), ...(each.delay > 0 && A4 && { A4 }) };
        assertRegisters(interpreter, early, 'in its last delay slot');
        interpreter.run(1);
        assertRegisters(interpreter, { ...early, ...registersIn(after) }, 'after its delay slots');
        interpreter.run(1);
        assertOutcome(interpreter, each, after);

        // Only code that has run before is translated.
        load(translator, instruction);
        const { translatedCycles } = translator.cpu.core;
        for (let round = 0; round < 2; round++) {
          prepare(translator, LEAD_IN, each.before);
          translator.run(30);
          assertOutcome(translator, each, after);
        }
        const isCircularAndUnaligned = /^(ld|st)n/.test(each.source) && each.before.includes('AMR');
        assert.ok(translator.cpu.core.translatedCycles > translatedCycles || isCircularAndUnaligned);
      }
    });
  }

  it('has a case, unless it is only compact or steers the CPU', () => {
    const tested = new Set(variants[0].instructions.map(({ operation }) => operation));
    const untested = FORMS.filter(
      ({ size, operation }) =>
        size === 4 &&
        ['arithmetic', 'address', 'load', 'store'].includes(operation.kind) &&
        !tested.has(operation),
    );
    assert.deepEqual(
      untested.map(({ mnemonic }) => mnemonic),
      [],
    );
  });
});
