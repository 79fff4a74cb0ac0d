import assert from 'node:assert/strict';
import { Clock } from '../../src/engine/clock';
import { Memory } from '../../src/engine/memory';
import { Pins } from '../../src/engine/pins';
import { Port } from '../../src/engine/port';
import { Reach } from '../../src/engine/reach';
import { Strobes } from '../../src/engine/strobes';
import { STROBE_STYLES } from '../../src/engine/wiring';
import { findDevice } from '../../src/hpi/devices';
import { MemoryMap } from '../../src/hpi/memory-map';
import { filledRig, HPIRST, HRDY, HWOB, HWOBSTAT, L2, Rig, series } from './rig';

const [HPIC, HPID_INCREMENT, HPIA, HPID] = [0b00, 0b01, 0b10, 0b11];

/** A bare port, driven level by level. */
function barePort(width = 32) {
  const device = findDevice('c6457');
  const clock = new Clock();
  const memory = new Memory(new MemoryMap(device), 'little');
  const port = new Port(device, clock, new Reach(memory));
  const pins = new Pins(new Strobes(port, width), device);
  const wait = (ns) => clock.advanceTo(clock.now + ns);
  const strobe = (controls) => {
    pins.drive({ ...controls, hcs: 0 });
    pins.drive({ hds1: 0 });
    wait(500);
    const { hd } = pins;
    pins.drive({ hds1: 1 });
    wait(500);
    return hd;
  };
  return { port, pins, memory, wait, strobe };
}

describe('the pins', () => {
  it('H-1: the port starts no transfer, and the width decides how many strobes make a word', async () => {
    const idle = filledRig();
    const touched = idle.spyOnDma();
    await idle.delay(1e6);
    assert.deepEqual([touched, idle.cycles], [[], []]);

    for (const [width, afterOneStrobe] of [
      [32, 0x1234],
      [16, 0],
    ]) {
      const { port, strobe } = barePort(width);
      strobe({ hcntl: HPIA, hrw: 0, hd: 0x1234 });
      assert.equal(port.hpiar, afterOneStrobe);
    }
  });

  it('H-2: HCNTL selects HPIC, HPID+, HPIA and HPID, and HR/W is 1 for a read', () => {
    const { memory, strobe } = barePort();
    strobe({ hcntl: HPIC, hrw: 0, hd: HWOB });
    assert.equal(strobe({ hcntl: HPIC, hrw: 1 }), HWOB | HWOBSTAT | HRDY);
    strobe({ hcntl: HPIA, hrw: 0, hd: L2 / 4 });
    strobe({ hcntl: HPID_INCREMENT, hrw: 0, hd: 5 });
    strobe({ hcntl: HPID, hrw: 0, hd: 6 });
    assert.equal(strobe({ hcntl: HPIA, hrw: 1 }), L2 / 4 + 1);
    assert.deepEqual([memory.readWord(L2), memory.readWord(L2 + 4)], [5, 6]);
  });

  it('H-3: HSTRB is active only while HCS is 0 and the HDS pins differ', () => {
    const levels = series(8, 0).map((bits) => {
      const { pins } = barePort();
      pins.drive({ hcs: bits >> 2, hds1: (bits >> 1) & 1, hds2: bits & 1 });
      return pins.hstrb;
    });
    assert.deepEqual(levels, [1, 0, 0, 1, 1, 1, 1, 1]);
  });

  for (const style of STROBE_STYLES) {
    for (const [width, usesHas] of [
      [32, false],
      [32, true],
      [16, false],
      [16, true],
    ]) {
      it(`H-4: ${style} strobes move words in HPI${width}, ${usesHas ? 'with' : 'without'} HAS`, () => {
        const rig = new Rig({ width, wiring: { style, usesHas } });
        rig.address(L2);
        rig.write('hpid++', 0x11223344, 0x8899aabb);
        rig.address(L2);
        assert.deepEqual(rig.readMany('hpid++', 2), [0x11223344, 0x8899aabb]);
        assert.deepEqual([rig.peek(L2, 2), rig.codes], [[0x11223344, 0x8899aabb], []]);
      });
    }
  }

  it('H-5: without HAS, the controls are captured as HSTRB falls', () => {
    const { port, pins } = barePort();
    pins.drive({ hcs: 0, hcntl: HPIC, hrw: 1 });
    pins.drive({ hcntl: HPIA, hrw: 0 });
    pins.drive({ hds1: 0 });
    pins.drive({ hcntl: HPIC, hrw: 1, hd: 77 });
    pins.drive({ hds1: 1 });
    assert.equal(port.hpiar, 77);
  });

  it('H-6: HAS captures the controls whatever HCS is, for one strobe, and moves no data', () => {
    const { port, pins, strobe } = barePort();
    pins.drive({ hcs: 1, hcntl: HPIA, hrw: 0, hd: 55 });
    pins.drive({ has: 0 });
    pins.drive({ has: 1 });
    assert.equal(port.hpiar, 0);
    strobe({ hcntl: HPIC, hrw: 1, hd: 77 });
    assert.equal(port.hpiar, 77);
    assert.equal(strobe({ hcntl: HPIC, hrw: 1 }), HRDY);
  });

  it('H-7: write data is taken as HSTRB rises, and read data is driven only while it is 0', () => {
    const { port, pins } = barePort();
    pins.drive({ hcs: 0, hcntl: HPIA, hrw: 0, hd: 1 });
    pins.drive({ hds1: 0 });
    pins.drive({ hd: 2 });
    assert.deepEqual([port.hpiar, pins.hd], [0, undefined]);
    pins.drive({ hds1: 1 });
    assert.equal(port.hpiar, 2);

    pins.drive({ hrw: 1 });
    assert.equal(pins.hd, undefined);
    pins.drive({ hds1: 0 });
    assert.equal(pins.hd, 2);
    pins.drive({ hds1: 1 });
    assert.equal(pins.hd, undefined);
  });

  it('H-7: a write whose strobe ends during a wait is lost', async () => {
    const rig = new Rig();
    rig.address(L2);
    rig.handshake = 'none';
    rig.write('hpid', 1, 2);
    await rig.delay(5000);
    assert.deepEqual([rig.peek(L2), rig.codes], [[1], ['hrdy-ignored']]);
  });

  it('H-8: HPI32 ignores HHWIL, and HPI16 uses HD[15:0] twice', () => {
    const wide = barePort(32);
    wide.strobe({ hcntl: HPIA, hrw: 0, hhwil: 1, hd: 0x12345678 });
    assert.equal(wide.port.hpiar, 0x12345678);

    const narrow = barePort(16);
    narrow.strobe({ hcntl: HPIA, hrw: 0, hhwil: 0, hd: 0xffff1234 });
    narrow.strobe({ hcntl: HPIA, hrw: 0, hhwil: 1, hd: 0xffff5678 });
    assert.equal(narrow.port.hpiar, 0x12345678);
  });

  it('H-42: the HRDY pin is 1 for wait and 0 for ready', () => {
    const { pins, wait, strobe } = barePort();
    strobe({ hcntl: HPIA, hrw: 0, hd: L2 / 4 });
    pins.drive({ hcntl: HPID, hrw: 1 });
    pins.drive({ hds1: 0 });
    assert.equal(pins.hrdy, 1);
    wait(80);
    assert.equal(pins.hrdy, 0);
  });

  it('H-43: with HCS at 1 the pin shows ready, though the port is not', () => {
    const { port, pins } = barePort();
    port.cpuWrite('hpic', HPIRST);
    pins.drive({ hcs: 0, hds1: 0 });
    assert.equal(pins.hrdy, 1);
    pins.drive({ hcs: 1 });
    assert.equal(pins.hrdy, 0);
  });

  it('H-66: a cycle caught by a reset is shown ready, and the next one waits', () => {
    const { port, pins, wait, strobe } = barePort();
    strobe({ hcntl: HPIA, hrw: 0, hd: L2 / 4 });
    pins.drive({ hcntl: HPID, hrw: 1 });
    pins.drive({ hds1: 0 });
    assert.equal(pins.hrdy, 1);
    port.cpuWrite('hpic', HPIRST);
    assert.equal(pins.hrdy, 0);
    pins.drive({ hds1: 1 });
    pins.drive({ hds1: 0 });
    wait(1000);
    assert.equal(pins.hrdy, 1);
  });
});
