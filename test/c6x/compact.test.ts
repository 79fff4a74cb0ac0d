// GNU as makes no compact instructions, so these are encoded from TI's formats. decode.test.ts checks the
// formats against objdump.
import assert from 'node:assert/strict';
import { ENDIANS, Machine } from '../engine/cpu/machine';

const CODE = 0x0080_0000;
const DATA = 0x0090_0000;
const IDLE = 0x0001_e000;

const SATURATING = 1 << 14;
const BRANCHES = 1 << 15;
const HIGH_REGISTERS = 1 << 19;
const PROTECTED_LOADS = 1 << 20;
const sizes = (code) => code << 16;

const NOP = 0x0c6e;
const NOP_3 = 0x4c6e;
const ADD_A4_A5_A6 = 0x82e0;
const ADD_1_A4 = 0xba66;
const MV_A5_A4 = 0x8286;
const MV_A4_A5 = 0xa20e;
const MV_A6_A7 = 0xe306;
const LOAD_PRIMARY = 0x206c; // *A4[1],A6
const LOAD_SECONDARY = 0x226c;
const BNOP_B3 = 0xa1ef;

/** Fourteen halfwords and their header, which takes the parallel bits and the flags. */
function fetchPacket(header, ...opcodes) {
  const halves = Array.from({ length: 14 }, (_, index) => opcodes[index] ?? NOP);
  const words = Array.from({ length: 7 }, (_, index) => halves[2 * index] | (halves[2 * index + 1] << 16));
  return [...words, 0xefe0_0000 | header];
}

for (const endian of ENDIANS) {
  describe(`compact instructions, ${endian}-endian`, () => {
    function run(words, registers = {}) {
      const machine = new Machine({ endian });
      machine.memory.writeWords(CODE, Uint32Array.of(...words, IDLE));
      for (let offset = 0; offset < 16; offset++) machine.cpu.store(DATA + offset, 1, 0x80 + offset);
      machine.cpu.start(CODE);
      machine.setRegisters(registers);
      return machine.runToSleep();
    }

    it('run the low half of a word first, and in parallel where the header says', () => {
      const registers = { A4: 1, A5: 2 };
      assert.deepEqual(run(fetchPacket(0, MV_A5_A4, MV_A4_A5), registers).registers('A4', 'A5'), [2, 2]);
      assert.deepEqual(run(fetchPacket(1, MV_A5_A4, MV_A4_A5), registers).registers('A4', 'A5'), [2, 1]);
    });

    it('share a packet across the header', () => {
      const first = fetchPacket(1 << 13, ...Array(13).fill(NOP), MV_A5_A4);
      assert.deepEqual(
        run([...first, ...fetchPacket(0, MV_A4_A5)], { A4: 1, A5: 2 }).registers('A4', 'A5'),
        [2, 1],
      );
    });

    it('mix with 32-bit instructions', () => {
      const words = fetchPacket(0, ADD_1_A4, ADD_1_A4, NOP, NOP, ADD_1_A4);
      words[1] = 0x0210_8078; // ADD.L1 A4,A4,A4
      words[7] &= ~(1 << 22);
      assert.equal(run(words).register('A4'), 5);
    });

    it('take their registers and their saturation from the header', () => {
      const registers = { A4: 0x7fff_ffff, A5: 1, A20: 3, A21: 4 };
      const results = (header) => run(fetchPacket(header, ADD_A4_A5_A6), registers).registers('A6', 'A22');
      assert.deepEqual(results(0), [0x8000_0000, 0]);
      assert.deepEqual(results(SATURATING), [0x7fff_ffff, 0]);
      assert.deepEqual(results(HIGH_REGISTERS), [0, 7]);
    });

    it('take the size of a load from the header', () => {
      const loaded = (code, opcode, A4 = DATA) =>
        run(fetchPacket(sizes(code), opcode), { A4 }).registers('A7', 'A6');
      const expected = (little, big) => (endian === 'little' ? little : big);
      assert.deepEqual(loaded(0, LOAD_PRIMARY), expected([0, 0x8786_8584], [0, 0x8485_8687]));
      assert.deepEqual(
        loaded(4, LOAD_PRIMARY),
        expected([0x8f8e_8d8c, 0x8b8a_8988], [0x8889_8a8b, 0x8c8d_8e8f]),
      );
      assert.deepEqual(loaded(0, LOAD_SECONDARY), [0, 0x81]);
      assert.deepEqual(loaded(1, LOAD_SECONDARY), [0, 0xffff_ff81]);
      assert.deepEqual(loaded(2, LOAD_SECONDARY), expected([0, 0x8382], [0, 0x8283]));
      assert.deepEqual(loaded(3, LOAD_SECONDARY), expected([0, 0xffff_8382], [0, 0xffff_8283]));
      assert.deepEqual(loaded(6, LOAD_SECONDARY, DATA + 1), expected([0, 0x8887_8685], [0, 0x8586_8788]));
    });

    it('wait for a load where the header protects it', () => {
      const copied = (header) =>
        run(fetchPacket(header, LOAD_SECONDARY, MV_A6_A7), { A4: DATA }).register('A7');
      assert.deepEqual([copied(0), copied(PROTECTED_LOADS)], [0, 0x81]);
    });

    it('push and pop a pair', () => {
      const [pushA5A4, popB5B4] = [0x8277, 0xd277];
      const machine = run(fetchPacket(0, pushA5A4, popB5B4), { A4: 1, A5: 2, B15: DATA + 8 });
      assert.deepEqual(machine.registers('B4', 'B5', 'B15'), [1, 2, DATA + 8]);
      assert.deepEqual(machine.words(DATA + 8, 2), endian === 'little' ? [1, 2] : [2, 1]);
    });

    it('branch by halfwords', () => {
      const bnopToHalfword5 = 0xa14a;
      assert.equal(run(fetchPacket(BRANCHES, bnopToHalfword5, ...Array(7).fill(ADD_1_A4))).register('A4'), 3);
    });

    it('call by words, and return past the header', () => {
      const callOwnStart = 0x001b;
      const bnopToHalfword13 = 0xa34a;
      const callWord1 = callOwnStart | (1 << 6);
      const words = fetchPacket(
        BRANCHES,
        bnopToHalfword13,
        NOP,
        ADD_1_A4,
        BNOP_B3,
        ...Array(9).fill(NOP),
        callWord1,
      );
      assert.deepEqual(run(words).registers('A4', 'B3'), [1, CODE + 32]);
    });

    it('make a loop', () => {
      const [mvcB6Ilc, sploop1, spkernel] = [0xdb6f, 0x0c66, 0x1c66];
      const words = fetchPacket(1 << 3, mvcB6Ilc, NOP_3, sploop1, spkernel, ADD_1_A4);
      assert.deepEqual(run(words, { B6: 500 }).registers('A4', 'ILC'), [500, 0]);
    });
  });
}
