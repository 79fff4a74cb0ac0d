import assert from 'node:assert/strict';
import { FETCH, filledRig, FREE, HWOB, L2, Rig, series, SOFT } from './rig';

const HELD = { completed: 0, held: 'suspend' };

describe('emulation suspend', () => {
  it('H-59: only FREE = 0 with SOFT = 1 lets a suspend affect the port', () => {
    const outcomes = [0, FREE, SOFT, FREE | SOFT].map((pwremu) => {
      const rig = filledRig();
      rig.engine.writeRegister('pwremu', pwremu);
      rig.address(L2);
      assert.equal(rig.read('hpid'), 1);
      rig.engine.suspend();
      return [rig.state.dmaHalted, rig.tryRead('hpid').held];
    });
    assert.deepEqual(outcomes, [
      [false, undefined],
      [false, undefined],
      [true, 'suspend'],
      [false, undefined],
    ]);
  });

  it('H-60: the transfer in progress finishes, and then the DMA stops', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.write('hpic', FETCH);
    rig.softStop();
    assert.equal(rig.state.dma, 'reading');
    await rig.delay(1e6);
    assert.deepEqual([rig.levels, rig.state.dma], [[4, 0], 'halted']);
  });

  it('H-61: registers work, prefetched words drain, writes queue, and memory stays', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.write('hpic', FETCH);
    await rig.delay(500);
    rig.softStop();
    assert.deepEqual(rig.readMany('hpid++', 8), series(8));
    rig.write('hpic', HWOB);
    rig.address(L2);
    assert.equal(rig.read('hpia'), L2 / 4);
    rig.write('hpid++', ...series(8, 101));
    await rig.delay(1e6);
    assert.deepEqual([rig.peek(L2, 8), rig.levels], [series(8), [0, 8]]);
  });

  it('H-62: a cycle that needs the DMA waits', () => {
    const cycles = [
      (rig) => rig.tryRead('hpid'),
      (rig) => rig.tryRead('hpid++'),
      (rig) => (rig.write('hpid++', ...series(8)), rig.tryWrite('hpid++', 9)),
      (rig) => (rig.write('hpid++', 1), rig.read('hpic'), rig.tryWrite('hpia', 0)),
    ];
    for (const cycle of cycles) {
      const rig = new Rig();
      rig.address(L2);
      rig.softStop();
      assert.deepEqual(cycle(rig), HELD);
    }
  });

  for (const [how, release] of [
    ['resuming', (engine) => engine.resume()],
    ['setting FREE', (engine) => engine.writeRegister('pwremu', FREE | SOFT)],
  ]) {
    it(`H-63: after ${how}, the held cycle completes and nothing is lost`, async () => {
      const rig = filledRig({ width: 16 });
      rig.address(L2);
      rig.softStop();
      rig.write('hpid++', ...series(8, 101));
      assert.deepEqual(rig.tryWrite('hpid++', 109), HELD);
      release(rig.engine);
      rig.write('hpid++', 109);

      rig.address(L2);
      rig.softStop();
      assert.deepEqual(rig.tryRead('hpid++'), HELD);
      release(rig.engine);
      assert.deepEqual([rig.readMany('hpid++', 10), rig.codes], [[...series(9, 101), 10], []]);
    });
  }

  it('H-64: nothing that a host writes suspends the CPU', () => {
    const rig = new Rig();
    rig.engine.writeRegister('pwremu', SOFT);
    rig.write('hpic', ...series(0x1000, 0));
    assert.deepEqual([rig.state.suspended, rig.state.dmaHalted], [false, false]);
  });

  it('N-11: a time-out that expires during the suspend flushes on resume', async () => {
    const rig = new Rig();
    rig.address(L2);
    rig.softStop();
    rig.write('hpid++', 1);
    await rig.delay(1e6);
    assert.deepEqual(rig.peek(L2), [0]);
    rig.engine.resume();
    await rig.delay(100);
    assert.deepEqual(rig.peek(L2), [1]);
  });

  it('N-11: one fixed write is accepted, and later data cycles wait', () => {
    const rig = new Rig();
    rig.address(L2);
    rig.softStop();
    rig.write('hpid', 1);
    assert.deepEqual(
      [rig.tryWrite('hpid', 2), rig.tryWrite('hpid++', 2), rig.tryRead('hpid++')],
      [HELD, HELD, HELD],
    );
  });

  it('holds a host that polls, too', () => {
    const rig = new Rig();
    rig.handshake = 'poll';
    rig.address(L2);
    rig.softStop();
    assert.deepEqual(rig.tryWrite('hpid++', ...series(9)), { completed: 8, held: 'suspend' });
  });

  it('keeps the second port under the same rule, and outside the clock', () => {
    const rig = filledRig();
    const look = () => {
      const runs = [
        { access: 'hpia', write: true, data: Uint32Array.of(L2 / 4) },
        { access: 'hpid', write: false, data: new Uint32Array(1) },
      ];
      return (
        rig.engine.sideBus.transferNow({ runs, handshake: 'pin', by: 'debugger' }).held ?? runs[1].data[0]
      );
    };
    rig.address(L2 + 64);
    rig.write('hpid++', 1, 2);
    const before = rig.state;
    assert.deepEqual([look(), rig.state], [1, before]);
    rig.softStop();
    assert.equal(look(), 'suspend');
    rig.engine.resume();
    assert.equal(look(), 1);
  });
});
