import assert from 'node:assert/strict';
import {
  DSPINT,
  DUALHPIA,
  FETCH,
  filledRig,
  HINT,
  HPIARWSEL,
  HPIRST,
  HRDY,
  HWOB,
  HWOBSTAT,
  L2,
  Rig,
} from './rig';

const BASE = 0x0288_0000;

describe('the registers', () => {
  it('H-14: the CPU finds PWREMU_MGMT, HPIC, HPIAW and HPIAR at 04h, 30h, 34h and 38h', () => {
    const rig = new Rig();
    rig.dual(0x100, 0x200);
    rig.engine.store(BASE + 0x04, 4, 2);
    const values = [0x04, 0x30, 0x34, 0x38].map((offset) => rig.engine.load(BASE + offset, 4));
    assert.deepEqual([values, rig.state.pwremu], [[2, DUALHPIA, 0x80, 0x40], 2]);
  });

  it('H-15: PWREMU_MGMT has two bits, 0 after reset, that no host cycle changes', () => {
    const rig = new Rig();
    for (const access of ['hpic', 'hpia', 'hpid', 'hpid++']) rig.write(access, 0xffff_ffff);
    assert.equal(rig.engine.readRegister('pwremu'), 0);
    rig.engine.writeRegister('pwremu', 0xffff_ffff);
    assert.equal(rig.engine.readRegister('pwremu'), 3);
  });

  it('H-16: HPIAR and HPIAW reset to 0, and the CPU can only read them', () => {
    const rig = new Rig();
    const both = () => [rig.engine.readRegister('hpiar'), rig.engine.readRegister('hpiaw')];
    assert.deepEqual(both(), [0, 0]);
    rig.write('hpia', 7);
    rig.engine.writeRegister('hpiar', 1);
    rig.engine.writeRegister('hpiaw', 1);
    assert.deepEqual(both(), [7, 7]);
  });

  it('H-17: each side changes only its own bits of HPIC, and reserved bits read 0', async () => {
    const host = filledRig();
    assert.equal(host.read('hpic'), HRDY);
    host.address(L2);
    host.write('hpic', 0xffff_ffff);
    await host.delay(1000);
    const stored = HWOB | DSPINT | HWOBSTAT | DUALHPIA | HPIARWSEL;
    assert.deepEqual([host.read('hpic'), host.engine.readRegister('hpic')], [stored | HRDY, stored]);

    const cpu = new Rig();
    cpu.engine.writeRegister('hpic', 0xffff_ffff);
    assert.equal(cpu.engine.readRegister('hpic'), HINT | HPIRST);
  });

  it('H-18: every host write to HPIC reloads the mode bits', () => {
    const rig = new Rig();
    rig.write('hpic', HWOB | DUALHPIA | HPIARWSEL);
    rig.write('hpic', HINT);
    assert.equal(rig.read('hpic'), HRDY);
  });

  it('H-19: writing back what was read acknowledges a pending interrupt, from either side', () => {
    const rig = new Rig();
    rig.engine.writeRegister('hpic', HINT);
    rig.write('hpic', rig.read('hpic'));
    assert.equal(rig.state.hpic & HINT, 0);

    rig.write('hpic', DSPINT);
    rig.engine.writeRegister('hpic', rig.engine.readRegister('hpic'));
    assert.equal(rig.state.hpic & DSPINT, 0);
  });

  it('H-19: a CPU write reloads HPIRST', () => {
    const rig = new Rig();
    rig.engine.writeRegister('hpic', HPIRST);
    rig.engine.writeRegister('hpic', HINT);
    assert.equal(rig.read('hpic'), HINT | HRDY);
  });

  it('H-20: reads go to HPIAR and writes to HPIAW, in single mode too', async () => {
    const rig = filledRig();
    rig.dual(L2, L2 + 0x400);
    rig.write('hpic', 0);
    rig.write('hpid', 99);
    assert.deepEqual([rig.read('hpid'), rig.peek(L2 + 0x400)], [1, [99]]);
  });

  it('H-21: in single mode a write loads both registers, both advance, and a read gives HPIAR', () => {
    const rig = filledRig();
    rig.address(L2);
    rig.read('hpid++');
    rig.write('hpid++', 0);
    assert.deepEqual([rig.state.hpiar, rig.state.hpiaw], [L2 / 4 + 2, L2 / 4 + 2]);
    rig.dual(0x100, 0x200);
    rig.write('hpic', 0);
    assert.equal(rig.read('hpia'), 0x40);
  });

  it('H-22: in dual mode reads advance only HPIAR, and writes only HPIAW', () => {
    const rig = filledRig();
    rig.dual(L2, L2 + 0x400);
    rig.readMany('hpid++', 3);
    rig.write('hpid++', 0);
    assert.deepEqual([rig.state.hpiar, rig.state.hpiaw], [L2 / 4 + 3, L2 / 4 + 0x101]);
  });

  it('H-23: HPIARWSEL aims HPIA cycles at HPIAW with 0 and HPIAR with 1, in dual mode only', () => {
    const rig = new Rig();
    rig.write('hpic', DUALHPIA);
    rig.write('hpia', 1);
    rig.write('hpic', DUALHPIA | HPIARWSEL);
    rig.write('hpia', 2);
    assert.deepEqual([rig.state.hpiaw, rig.state.hpiar, rig.read('hpia')], [1, 2, 2]);
    rig.write('hpic', DUALHPIA);
    assert.equal(rig.read('hpia'), 1);
    rig.write('hpic', HPIARWSEL);
    rig.write('hpia', 3);
    assert.deepEqual([rig.state.hpiaw, rig.state.hpiar], [3, 3]);
  });

  it('H-24: HPIA holds a word address', () => {
    const rig = new Rig();
    rig.poke(0x0080_0000, 11);
    rig.poke(0xe000_0000, 22);
    const readAt = (hpia) => (rig.write('hpia', hpia), rig.read('hpid'));
    assert.deepEqual([readAt(0x0020_0000), readAt(0x3800_0000)], [11, 22]);
  });

  for (const width of [32, 16]) {
    it(`H-25: HPID+ adds one word after each use, and HPID does not, in HPI${width}`, () => {
      const rig = filledRig({ width });
      rig.address(L2);
      assert.deepEqual(
        [rig.read('hpid++'), rig.read('hpid'), rig.read('hpid'), rig.read('hpid++')],
        [1, 2, 2, 2],
      );
      assert.equal(rig.read('hpia'), L2 / 4 + 2);
    });
  }

  it('N-1: the unit of HPIA is a device setting, which two reads reveal', () => {
    for (const [hpiaUnit, start, step] of [
      ['word', L2 / 4, 1],
      ['byte', L2, 4],
    ]) {
      const rig = filledRig({ model: { hpiaUnit } });
      rig.write('hpia', start);
      assert.deepEqual([rig.readMany('hpid++', 2), rig.read('hpia')], [[1, 2], start + 2 * step]);
    }
  });

  it("N-2: HPIARWSEL's polarity is a device setting, which a single-mode read reveals", () => {
    for (const [hpiarSelect, revealed] of [
      [1, 0xb],
      [0, 0xa],
    ]) {
      const rig = new Rig({ model: { hpiarSelect } });
      rig.write('hpia', 0xa);
      rig.write('hpic', DUALHPIA | HPIARWSEL);
      rig.write('hpia', 0xb);
      rig.write('hpic', 0);
      assert.equal(rig.read('hpia'), revealed);
    }
  });

  it("N-8: during a burst HPIA reads back the host's position, not the DMA's", async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.write('hpic', FETCH);
    rig.read('hpid++');
    await rig.delay(1000);
    assert.equal(rig.read('hpia'), L2 / 4 + 1);
  });

  it('N-12: all 32 bits of HPIA are stored, and the byte address wraps', () => {
    const rig = filledRig();
    rig.write('hpia', 0xc020_0000);
    assert.deepEqual([rig.read('hpid'), rig.read('hpia')], [1, 0xc020_0000]);
    rig.write('hpia', 0xffff_ffff);
    rig.read('hpid++');
    assert.equal(rig.read('hpia'), 0);
  });
});
