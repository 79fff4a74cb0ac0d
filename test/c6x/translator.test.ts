import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Core } from '../../src/c6x/core/core';
import { Control } from '../../src/c6x/registers';
import { FORMS } from '../../src/c6x/table/forms';
import { laneShift } from '../../src/hpi/memory';
import { opcodeOf, pick, randomHeader, seededRandom } from './random-code';

const RUNS = Number(process.env.TRANSLATOR_RUNS ?? 60);
const CODE = 0x0080_0000;
const VECTORS = 0x0090_0000;
const RETURN_FROM_INTERRUPT = [0x0018_00e2, 0x0000_8000];
/** Keeps to registers 0 to 7, so that instructions depend on each other. */
const HIGH_FIELD_BITS = 0x0c63_0000;
const EDGES = [0, 1, -1, 31, 32, 0x7fff_ffff, 0x8000_0000, 0x8000_8000, 0x7fff_8000];

const STRAIGHT = FORMS.filter(({ operation }) => !['branch', 'control', 'loop'].includes(operation.kind));
const WIDE = STRAIGHT.filter(({ size }) => size === 4);
const ACCESSES = WIDE.filter(({ operation }) => 'size' in operation);
const COMPACT = STRAIGHT.filter(({ size }) => size === 2);
const formsOf = (...mnemonics) =>
  FORMS.filter((form) => form.size === 4 && mnemonics.includes(form.mnemonic));
const nop = (cycles) => (cycles - 1) << 13;

/** A loop around a mix of straight code, branches, compact fetch packets and SPLOOPs. */
function randomProgram(random) {
  const words = [];
  const chance = (odds) => random() % odds === 0;
  const wide = (forms, zeros = HIGH_FIELD_BITS) =>
    opcodeOf(pick(random, forms), random, 0, zeros | (chance(3) ? 0 : 0xf << 28)) ?? 0;
  const condition = () => (2 + (random() % 12)) << 28;
  const distanceTo = (index) => index - (words.length & ~7);
  const straight = (count) => {
    while (count-- > 0) words.push(chance(8) ? nop(1 + (random() % 4)) : wide(chance(4) ? ACCESSES : WIDE));
    words[words.length - 1] &= ~1;
  };
  const branch = () => {
    const distance = distanceTo(random() % (words.length + 12));
    const [b, bnop, bdec] = [
      ((distance & 0x1f_ffff) << 7) | 0x10,
      ((distance & 0xfff) << 16) | 0x6120,
      ((distance & 0x3ff) << 13) | 0x1020,
    ];
    words.push(condition() | pick(random, [b, bnop, bdec]));
  };
  const call = () =>
    words.push(
      0x1000_0012 | (distanceTo(words.length + 3) << 7),
      0,
      0x0004_a120 + ((distanceTo(words.length) + 1) << 16),
      0x008c_a362,
    );
  const compact = () => {
    while (words.length % 8 !== 0) words.push(0);
    const header = randomHeader(random) & ~0x2aaa;
    const half = () => opcodeOf(pick(random, COMPACT), random, header) ?? 0x0c6e;
    words.push(...Array.from({ length: 7 }, () => half() | (half() << 16)), header);
  };
  const sploop = () => {
    const [mvkB8, mvcB8Ilc, mvcB8Rilc] = [0x0400_002a | ((random() % 20) << 7), 0x06a0_03a2, 0x0720_03a2];
    const start = pick(random, [0x38000, 0x3a000, 0x38000 | condition(), 0x3e000 | condition()]);
    words.push(mvkB8, mvcB8Ilc, mvcB8Rilc, nop(3), start | ((random() % 5) << 23));
    straight(1 + (random() % 6));
    if (chance(2)) words.push(wide(formsOf('SPMASK'), 0) | 1);
    straight(1 + (random() % 6));
    words.push(wide(formsOf('SPKERNEL', 'SPKERNEL', 'SPKERNELR'), 1));
    if (chance(4)) words.push(wide(formsOf('SPMASKR'), 1));
    straight(3);
  };
  const control = () => words.push(wide(formsOf('MVC', 'DINT', 'RINT'), 0x3_e001));
  const run = () => straight(1 + (random() % 8));
  for (let parts = 2 + (random() % 6); parts > 0; parts--)
    pick(random, [run, run, branch, call, compact, sploop, sploop, control])();
  words.push(...Array(12).fill(0));
  words.push(((distanceTo(0) & 0x1f_ffff) << 7) | 0x10, nop(5));
  return words;
}

/** Every data address is RAM: one page, repeated. */
function makeCore(program, seed, hotAfter) {
  const random = seededRandom(seed);
  const endian = pick(random, ['little', 'big']);
  const data = Uint32Array.from({ length: 0x4000 }, random);
  const cell = (address) => (address >>> 2) % data.length;
  const lane = (address, size) => (size === 4 ? 0 : laneShift(endian, address, size));
  const bits = (size) => -1 >>> (32 - 8 * size);
  const faults = [];
  const memory = {
    endian,
    fetch: (address) =>
      address >>> 10 === VECTORS >>> 10
        ? (RETURN_FROM_INTERRUPT[(address >> 2) % 8] ?? 0)
        : program[(address - CODE) / 4],
    load: (address, size) => ((data[cell(address)] >>> lane(address, size)) & bits(size)) >>> 0,
    store(address, size, value) {
      const shift = lane(address, size);
      data[cell(address)] ^= (data[cell(address)] ^ (value << shift)) & (bits(size) << shift);
    },
    isPlain: () => true,
    page: () => data,
  };
  const supervisor = {
    attentive: false,
    isMarked: () => false,
    beforePacket: () => true,
    fault: (fault) => faults.push(fault),
  };
  const core = new Core(memory, supervisor, { hotAfter });
  core.reset(VECTORS);
  core.goTo(CODE);
  for (let register = 0; register < 64; register++)
    core.state.registers[register] = pick(random, [random(), random() % 64, pick(random, EDGES)]);
  core.control.write(Control.AMR, pick(random, [0, 0, random() & 0x0063_ffff]));
  core.control.write(Control.IER, 0x12);
  core.control.write(Control.CSR, 1);
  return { core, data, faults };
}

function stateOf({ core: { state }, faults }) {
  const { registers, pipeline, pc, stall, cycles, loop } = state;
  const pending = pipeline.pending().sort((a, b) => a.delay - b.delay || a.register - b.register);
  return { registers, pending, pc, stall, cycles, loop: loop?.key, faults };
}

describe('the translator', () => {
  it('leaves random code in the same state as the interpreter, after any number of cycles', function () {
    this.timeout(60_000 + 1000 * RUNS);
    const cycles = { all: 0, translated: 0 };
    const property = fc.property(fc.noShrink(fc.noBias(fc.integer())), (seed) => {
      const random = seededRandom(seed);
      const program = randomProgram(random);
      const [interpreted, translated] = [Infinity, 1 + (random() % 4)].map((hotAfter) =>
        makeCore(program, seed, hotAfter),
      );
      for (let slice = 0; slice < 15 && interpreted.faults.length === 0; slice++) {
        const length = 1 + (random() % pick(random, [10, 10, 300, 300, 1200]));
        const interrupts = random() % 4 === 0;
        for (const { core } of [interpreted, translated]) {
          if (interrupts) core.control.raiseInterrupt(4);
          core.run(length);
        }
        assert.deepEqual(stateOf(translated), stateOf(interpreted));
      }
      assert.deepEqual(translated.data, interpreted.data);
      cycles.all += translated.core.state.cycles;
      cycles.translated += translated.core.translatedCycles;
    });
    fc.assert(property, { seed: 6457, numRuns: RUNS });
    assert.ok(cycles.translated > cycles.all / 4, JSON.stringify(cycles));
  });
});
