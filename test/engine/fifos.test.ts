import assert from 'node:assert/strict';
import { DSPINT, DUALHPIA, FETCH, filledRig, HPIARWSEL, L2, Rig, series } from './rig';

const OUT = L2 + 0x400;
/** Longer than any transfer, and shorter than the write time-out. */
const SETTLE = 500;

const queued = (rig) => rig.state.readWords.map(({ value }) => value);

/** Dual mode, with eight words prefetched and two posted. */
async function bothFifosInUse() {
  const rig = filledRig();
  rig.dual(L2, OUT);
  rig.write('hpic', DUALHPIA | FETCH);
  await rig.delay(SETTLE);
  rig.write('hpid++', 71, 72);
  assert.deepEqual(rig.levels, [8, 2]);
  return rig;
}

describe('the FIFOs', () => {
  it('H-26: each holds eight words', async () => {
    const rig = await bothFifosInUse();
    rig.softStop();
    assert.deepEqual(rig.tryWrite('hpid++', ...series(20)), { completed: 6, held: 'suspend' });
    assert.deepEqual(rig.levels, [8, 8]);
  });

  it('H-27: the first HPID+ read starts two bursts of four, and waits for its word', async () => {
    const rig = filledRig();
    rig.address(L2);
    assert.equal(rig.read('hpid++'), 1);
    assert.ok(rig.waited > 0);
    assert.deepEqual(queued(rig), [2, 3, 4]);
    await rig.delay(SETTLE);
    assert.deepEqual(queued(rig), series(7, 2));
  });

  it('H-28: four more words are fetched each time four slots are free', async () => {
    const rig = filledRig();
    rig.address(L2);
    const levels = [];
    for (let i = 0; i < 9; i++) {
      rig.read('hpid++');
      await rig.delay(SETTLE);
      levels.push(rig.levels[0]);
    }
    assert.deepEqual(levels, [7, 6, 5, 8, 7, 6, 5, 8, 7]);
  });

  it('H-29: FETCH starts the prefetch with no data cycle, and is not stored', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.write('hpic', FETCH);
    await rig.delay(SETTLE);
    assert.deepEqual([queued(rig), rig.read('hpic') & FETCH, rig.read('hpia')], [series(8), 0, L2 / 4]);
  });

  it('H-30: prefetch reaches eight words ahead at most, and its words do not follow later stores', async () => {
    const rig = filledRig();
    const touched = rig.spyOnDma();
    rig.address(L2);
    rig.readMany('hpid++', 4);
    await rig.delay(SETTLE);
    assert.equal(Math.max(...touched), L2 + 4 * (3 + 8));
    rig.engine.store(L2 + 16, 4, 99);
    assert.equal(rig.read('hpid++'), 5);
  });

  it('H-31: a fixed read flushes, fetches one word afresh, and leaves prefetching off', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.read('hpid++');
    await rig.delay(SETTLE);
    const touched = rig.spyOnDma();
    for (const value of [98, 99]) {
      rig.poke(L2 + 4, value);
      assert.equal(rig.read('hpid'), value);
    }
    await rig.delay(SETTLE);
    assert.deepEqual([new Set(touched), queued(rig)], [new Set([L2 + 4]), []]);
  });

  it('H-32: writes are posted until four are queued, and go in fours', async () => {
    const rig = new Rig();
    rig.address(L2);
    rig.write('hpid++', 1, 2, 3);
    await rig.delay(SETTLE);
    assert.deepEqual(rig.peek(L2, 3), [0, 0, 0]);
    rig.write('hpid++', 4, 5, 6, 7, 8, 9);
    await rig.delay(SETTLE);
    assert.deepEqual(
      [rig.peek(L2, 9), rig.levels],
      [
        [...series(8), 0],
        [0, 1],
      ],
    );
  });

  it('H-33: 256 HPI clocks after the last word, the time-out sends what is left', async () => {
    const rig = new Rig();
    rig.address(L2);
    rig.write('hpid++', 1);
    await rig.delay(1500);
    rig.write('hpid++', 2);
    // The strobe ended 12 ns ago.
    await rig.delay(1536 - 12 - 1);
    assert.equal(rig.state.dma, 'idle');
    await rig.delay(1);
    assert.equal(rig.state.dma, 'writing');
    await rig.delay(SETTLE);
    assert.deepEqual(rig.peek(L2, 2), [1, 2]);
  });

  it('H-34: a fixed write flushes, and its own word follows at once', async () => {
    const rig = new Rig();
    rig.address(L2);
    rig.write('hpid++', 1, 2);
    rig.write('hpid', 3);
    await rig.delay(SETTLE);
    assert.deepEqual(
      [rig.peek(L2, 3), rig.levels],
      [
        [1, 2, 3],
        [0, 0],
      ],
    );
  });

  it('H-35: an HPIAR write or a fixed read empties the read FIFO', async () => {
    const triggers = [
      (rig) => (rig.write('hpic', DUALHPIA | HPIARWSEL), rig.address(L2)),
      (rig) => rig.read('hpid'),
    ];
    for (const trigger of triggers) {
      const rig = await bothFifosInUse();
      trigger(rig);
      await rig.delay(SETTLE);
      assert.deepEqual(rig.levels, [0, 2]);
    }
  });

  it('H-35: bursts already requested finish, and their words are thrown away', async () => {
    const rig = filledRig();
    const touched = rig.spyOnDma();
    rig.address(L2);
    rig.write('hpic', FETCH);
    rig.address(L2 + 0x80);
    await rig.delay(SETTLE);
    assert.deepEqual([touched.length, queued(rig)], [8, []]);
  });

  it('H-36: an HPIAW write, a fixed write or the time-out sends each word where it was posted for', async () => {
    for (const trigger of [
      (rig) => rig.address(OUT + 0x40),
      (rig) => rig.write('hpid', 0),
      (rig) => rig.delay(1536),
    ]) {
      const rig = await bothFifosInUse();
      await trigger(rig);
      await rig.delay(SETTLE);
      assert.deepEqual(
        [rig.peek(OUT, 2), rig.levels],
        [
          [71, 72],
          [8, 0],
        ],
      );
    }
  });

  it('H-37: in single mode any trigger flushes both FIFOs', async () => {
    const triggers = [
      (rig) => rig.address(L2),
      (rig) => rig.read('hpid'),
      (rig) => rig.write('hpid', 0),
      (rig) => rig.delay(1536),
    ];
    for (const trigger of triggers) {
      const rig = await bothFifosInUse();
      rig.write('hpic', 0);
      await trigger(rig);
      await rig.delay(SETTLE);
      assert.deepEqual(
        [rig.peek(OUT, 2), rig.levels],
        [
          [71, 72],
          [0, 0],
        ],
      );
    }
  });

  it('H-37: in single mode a change of direction flushes the other FIFO', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.read('hpid++');
    await rig.delay(SETTLE);
    rig.write('hpid++', 99);
    assert.deepEqual(rig.levels, [0, 1]);
    assert.equal(rig.read('hpid++'), 3);
    assert.deepEqual([rig.peek(L2 + 4), rig.levels[1]], [[99], 0]);
  });

  it('H-38: in dual mode a read can miss a write that is still posted', () => {
    const rig = filledRig();
    rig.dual(L2, L2);
    rig.write('hpid++', 99);
    assert.deepEqual([rig.read('hpid++'), rig.levels[1], rig.codes], [1, 1, ['stale-read']]);
  });

  it('H-39: a data cycle begun during a flush waits for its end', async () => {
    const rig = await bothFifosInUse();
    rig.write('hpid', 73);
    assert.equal(rig.read('hpid++'), 1);
    assert.ok(rig.waited > 0);
    assert.deepEqual(rig.peek(OUT, 3), [71, 72, 73]);
  });

  it('H-40: HPIC accesses and HPIA reads flush nothing, so DSPINT overtakes posted writes', () => {
    const rig = new Rig();
    rig.address(L2);
    rig.write('hpid++', 1);
    rig.read('hpic');
    rig.read('hpia');
    rig.write('hpic', DSPINT);
    assert.deepEqual([rig.peek(L2), rig.engine.cpu.activity], [[0], 'running']);
  });

  it('H-41: reading the last word back shows that the writes have landed', () => {
    const rig = new Rig();
    rig.address(L2);
    rig.write('hpid++', 1, 2, 3);
    rig.address(L2 + 8);
    assert.deepEqual([rig.read('hpid'), rig.peek(L2, 3)], [3, [1, 2, 3]]);
  });

  it('N-4: the time-out and the clock are device settings', async () => {
    const rig = new Rig({ model: { writeTimeoutClocks: 10, cpuMegahertz: 1200 } });
    rig.address(L2);
    rig.write('hpid++', 1);
    // Ten clocks of 5 ns, of which two have gone by.
    await rig.delay(39);
    assert.equal(rig.state.dma, 'idle');
    await rig.delay(1);
    assert.equal(rig.state.dma, 'writing');
  });

  it('N-9: FETCH with data queued flushes it and refills from HPIAR', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.read('hpid++');
    await rig.delay(SETTLE);
    rig.poke(L2 + 4, 99);
    rig.write('hpic', FETCH);
    await rig.delay(SETTLE);
    assert.deepEqual(queued(rig), [99, ...series(7, 3)]);
  });
});
