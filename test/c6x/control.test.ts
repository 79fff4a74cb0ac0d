import assert from 'node:assert/strict';
import { Machine } from '../engine/cpu/machine';

const DATA = 0x0090_0000;
const GIE = 1;
const GEE = 4;
const NMIE = 2;

const start = (routine, registers?, options?) => Machine.at('control', routine, registers, options);
const run = (routine, registers?, options?) => start(routine, registers, options).runToSleep();

describe('execute packets', () => {
  it('read their sources before any result is written, across fetch packets too', () => {
    assert.deepEqual(run('swap', { A4: 1, A5: 2 }).registers('A4', 'A5'), [2, 1]);
    const spanning = run('spanning', { A4: 1, A5: 2 });
    assert.equal(spanning.address('spanning') % 32, 28);
    assert.deepEqual(spanning.registers('A4', 'A5'), [2, 1]);
  });

  it('load the old value beside a store to the same place', () => {
    const machine = start('load_and_store', { A4: DATA, B4: DATA, A5: 2 });
    machine.memory.writeWord(DATA, 1);
    assert.deepEqual([machine.runToSleep().register('B5'), machine.memory.readWord(DATA)], [1, 2]);
  });
});

describe('branches', () => {
  it('have five delay slots', () => {
    assert.equal(run('delay_slots').register('A7'), 5);
  });

  it("spend BNOP's empty cycles even when not taken", () => {
    const machine = start('untaken', { A4: DATA });
    machine.memory.writeWord(DATA, 9);
    assert.equal(machine.runToSleep().register('A6'), 9);
  });

  it('count down through zero with BDEC, and test the sign with BPOS', () => {
    assert.deepEqual(run('count_down', { A4: 200 }).registers('A4', 'A7'), [0xffff_ffff, 202]);
    assert.deepEqual(run('if_positive', { A4: 0 }).registers('A4', 'A7'), [0, 0]);
    assert.equal(run('if_positive', { A4: -1 }).register('A7'), 1);
  });

  it('return from CALLP to the next execute packet', () => {
    const machine = run('call');
    assert.deepEqual(machine.registers('A7', 'B3'), [11, machine.address('call_return')]);
  });
});

describe('control registers', () => {
  it('name the CPU, its byte order and the fetch packet', () => {
    const little = run('identity');
    assert.deepEqual(little.registers('B4', 'B5', 'B6'), [
      0x1000_0100,
      (little.address('identity') + 4) & ~31,
      0,
    ]);
    assert.equal(run('identity', {}, { endian: 'big' }).register('B4'), 0x1000_0000);
  });

  it('keep only their own bits, and show a flag after one delay slot', () => {
    const machine = run('write_all', { B4: -1, B7: 0x30 });
    assert.deepEqual(machine.registers('AMR', 'GFPGFR', 'IER'), [0x03ff_ffff, 0x0700_00ff, 0xfff3]);
    assert.deepEqual(machine.registers('B5', 'B6', 'B8'), [0, 0xfff0, 0xffc0]);
    assert.equal(machine.register('B9'), 0xffff_fc00 + 6 * 32, 'ISTP points at the first waiting vector');
  });

  it('show SAT a cycle after the result, and let a program clear it but not set it', () => {
    const values = run('clear_saturation', { A4: 0x4000_0000 }).registers('B4', 'B5', 'B6', 'CSR');
    assert.deepEqual(
      values.map((csr) => csr & 0x200),
      [0, 0x200, 0, 0],
    );
  });
});

describe('interrupts', () => {
  it('wait from DINT to RINT, and come lowest number first, with GIE moved to PGIE', () => {
    const machine = run('guarded', { CSR: GIE, IER: NMIE | 0x30, B4: 0x30 });
    assert.deepEqual(machine.registers('A20', 'A21', 'IFR'), [4, 4, 0]);
    assert.deepEqual([machine.register('B22') & 3, machine.register('CSR') & GIE], [2, GIE]);
  });

  it('wait for the delay slots of a branch that is not taken', () => {
    assert.equal(run('untaken_slots', { CSR: GIE, IER: NMIE | 0x10, B4: 0x10 }).register('A20'), 5);
  });

  it('stay off after RINT if they were off before DINT', () => {
    assert.deepEqual(run('guarded', { IER: NMIE | 0x10, B4: 0x10 }).registers('A20', 'IFR'), [0, 0x10]);
  });
});

describe('exceptions', () => {
  it('are taken by SWE, which returns to the next packet', () => {
    const machine = run('system_call', { TSR: GEE });
    assert.deepEqual(machine.registers('B20', 'B21', 'EFR', 'TSR', 'A7'), [1, 0x400 | GEE, 0, GEE, 1]);
    assert.equal(machine.register('NRP'), machine.address('system_call') + 4);
  });

  it('go to REP from SWENR', () => {
    const machine = start('no_return', { TSR: GEE });
    machine.setRegisters({ REP: machine.address('last_resort') });
    assert.deepEqual(machine.runToSleep().registers('A7', 'NRP'), [2, 0]);
  });

  it('are off until GEE is set', () => {
    assert.deepEqual(run('system_call').registers('B20', 'A7'), [0, 1]);
  });
});

describe('LL, SL and CMTL', () => {
  it('store only at the linked address', () => {
    for (const [commitAt, expected] of [
      [DATA, [1, 8]],
      [DATA + 4, [0, 7]],
    ]) {
      const machine = start('linked', { B4: DATA, B5: commitAt, B7: 9 });
      machine.memory.writeWord(DATA, 7);
      assert.deepEqual([machine.runToSleep().register('B7'), machine.memory.readWord(DATA)], expected);
    }
  });
});
