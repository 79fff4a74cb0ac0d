import assert from 'node:assert/strict';
import { FETCH, filledRig, HRDY, HWOB, L2, Rig, series } from './rig';

const readyBit = (rig) => (rig.read('hpic') & HRDY ? 1 : 0);

describe('HRDY', () => {
  it('H-44: HPIC cycles and HPIA reads never wait', () => {
    for (const cycle of [
      (rig) => rig.read('hpic'),
      (rig) => rig.write('hpic', HWOB),
      (rig) => rig.read('hpia'),
    ]) {
      const rig = new Rig();
      rig.address(L2);
      rig.write('hpid', 1);
      cycle(rig);
      assert.equal(rig.waited, 0);
    }
  });

  it('H-45: a fixed read waits, an HPID+ read only on an empty FIFO, and in HPI16 only the first half', async () => {
    const rig = filledRig({ width: 16 });
    rig.address(L2);
    const waits = (name) => (rig.read(name), rig.waited > 0);
    const names = [
      'hpid.first',
      'hpid.second',
      'hpid++.first',
      'hpid++.second',
      'hpid++.first',
      'hpid++.second',
    ];
    assert.deepEqual(names.map(waits), [true, false, true, false, false, false]);
  });

  it('H-46: a data write waits only while the FIFO is full or being flushed', () => {
    const rig = new Rig();
    rig.address(L2);
    rig.softStop();
    rig.write('hpid++', ...series(8));
    assert.ok(rig.cycles.every(({ wait }) => wait === 0));
    rig.engine.resume();
    rig.write('hpid++', 9);
    assert.ok(rig.waited > 0);
    assert.ok(rig.levels[1] > 1, 'the wait ends before the FIFO is empty');
    rig.write('hpid', 10);
    rig.write('hpid++', 11);
    assert.ok(rig.waited > 0);
  });

  it('H-47: an HPIA write waits after an HPIA write, after FETCH, and behind posted words', async () => {
    const before = [
      (rig) => rig.address(L2),
      (rig) => rig.write('hpic', FETCH),
      (rig) => rig.write('hpid++', 1),
      (rig) => rig.read('hpid'),
    ];
    const waits = [];
    for (const cycle of before) {
      const rig = new Rig();
      rig.address(L2);
      await rig.delay(1000);
      cycle(rig);
      rig.address(L2);
      waits.push(rig.waited > 0);
    }
    assert.deepEqual(waits, [true, true, true, false]);
  });

  it('H-48: the delay of an HPIA write or a fixed write is felt by the next access', async () => {
    const rig = new Rig();
    rig.address(L2);
    await rig.delay(1000);
    rig.read('hpid');
    const undisturbed = rig.waited;
    for (const cycle of [() => rig.address(L2), () => rig.write('hpid', 1)]) {
      cycle();
      assert.equal(rig.waited, 0);
      rig.read('hpid');
      assert.ok(rig.waited > undisturbed);
    }
  });

  it('H-49, N-5: the bit is 1 for ready, on a device that has it', () => {
    assert.deepEqual([readyBit(new Rig()), readyBit(new Rig({ model: { hrdyBit: false } }))], [1, 0]);
  });

  it('H-50: the bit reports the read FIFO after a read, and the write FIFO after a write', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.write('hpic', FETCH);
    await rig.delay(500);
    rig.softStop();
    rig.readMany('hpid++', 7);
    assert.equal(readyBit(rig), 1);
    rig.read('hpid++');
    assert.equal(readyBit(rig), 0);
    rig.write('hpid++', 1);
    assert.equal(readyBit(rig), 1);
  });

  it('H-51: the bit is 0 from FETCH until data arrives, during a flush, and while the write FIFO is full', async () => {
    const rig = filledRig();
    rig.address(L2);
    for (const cycle of [() => rig.write('hpic', FETCH), () => rig.write('hpid', 1)]) {
      cycle();
      assert.equal(readyBit(rig), 0);
      await rig.delay(500);
      assert.equal(readyBit(rig), 1);
    }
    rig.softStop();
    rig.write('hpid++', ...series(7));
    assert.equal(readyBit(rig), 1);
    rig.write('hpid++', 8);
    assert.equal(readyBit(rig), 0);
  });

  for (const width of [32, 16]) {
    it(`H-52: a host with no pin polls its way through writes and prefetched reads in HPI${width}`, () => {
      const rig = new Rig({ width });
      rig.handshake = 'poll';
      rig.address(L2);
      rig.write('hpid++', ...series(10));
      rig.write('hpid', 11, 11);
      rig.address(L2);
      rig.write('hpic', FETCH);
      assert.deepEqual([rig.readMany('hpid++', 11), rig.codes], [series(11), []]);
      assert.ok(rig.cycles.every(({ wait }) => wait === 0));
    });
  }

  it('H-52: polling cannot make a fixed read safe', () => {
    const rig = filledRig();
    rig.handshake = 'poll';
    rig.address(L2);
    assert.notEqual(rig.read('hpid'), 1);
    assert.deepEqual(rig.codes, ['hrdy-ignored']);
  });
});

describe('the times', () => {
  it('H-73, H-74, N-13: a strobe is 15 ns and two HPI clocks of six CPU cycles', () => {
    for (const [cpuMegahertz, period] of [
      [1000, 27],
      [1200, 25],
    ]) {
      const rig = new Rig({ model: { cpuMegahertz } });
      rig.readMany('hpic', 10);
      assert.equal(rig.state.time, 10 * period);
    }
  });

  it('H-75: a read from memory takes 10M + 20 ns, and an HPIA write at most 40M + 20 ns behind a full FIFO', async () => {
    const rig = new Rig();
    rig.address(L2);
    await rig.delay(1000);
    rig.read('hpid');
    assert.equal(15 + rig.waited, 80);
    rig.address(L2);
    rig.address(L2);
    assert.ok(15 + rig.waited <= 50);
    rig.softStop();
    rig.write('hpid++', ...series(8));
    rig.engine.resume();
    rig.address(L2);
    assert.ok(rig.waited > 0 && 15 + rig.waited <= 260);
  });

  it('H-76: bursts reach 148 MB/s in HPI32 and 74 MB/s in HPI16, both ways', () => {
    for (const [width, rate] of [
      [32, 148],
      [16, 74],
    ]) {
      for (const burst of [
        (rig) => rig.readMany('hpid++', 10_000),
        (rig) => rig.write('hpid++', ...series(10_000)),
      ]) {
        const rig = new Rig({ width });
        rig.address(L2);
        burst(rig);
        assert.equal(Math.round((40_000 / rig.state.time) * 1000), rate);
      }
    }
  });

  it('H-76: an address write and a read take about 150 ns', () => {
    const rig = new Rig();
    rig.address(L2);
    rig.read('hpid');
    assert.ok(Math.abs(rig.state.time - 150) <= 10, `${rig.state.time} ns`);
  });
});
