import assert from 'node:assert/strict';
import { DSPINT, HINT, HRDY, IDLE, L2, Rig } from './rig';

const C6748_L2 = 0x1180_0000;

function booted() {
  const rig = new Rig();
  rig.engine.store(L2, 4, IDLE);
  rig.write('hpic', DSPINT);
  const events = [];
  rig.engine.cpu.raiseEvent = (event) => events.push(event);
  return { rig, events };
}

describe('interrupts', () => {
  it('H-53, H-56: DSPINT makes event 15 as it goes from 0 to 1, and only a CPU write of 1 clears it', () => {
    const { rig, events } = booted();
    rig.write('hpic', 0);
    rig.engine.writeRegister('hpic', 0);
    assert.equal(rig.read('hpic'), DSPINT | HRDY);
    rig.engine.writeRegister('hpic', DSPINT);
    assert.deepEqual([rig.read('hpic'), events], [HRDY, []]);
    rig.write('hpic', DSPINT);
    assert.deepEqual([rig.read('hpic'), events], [DSPINT | HRDY, [15]]);
  });

  it('H-54: a request made while DSPINT is 1 is lost', () => {
    const { rig, events } = booted();
    rig.write('hpic', DSPINT);
    rig.engine.writeRegister('hpic', DSPINT);
    assert.deepEqual([rig.read('hpic'), events], [HRDY, []]);
  });

  it('H-55: the CPU sets HINT and the host clears it, each by writing 1', async () => {
    const rig = new Rig();
    const seen = async () => [rig.read('hpic') & HINT, await rig.engine.bus.waitForHint(0)];
    rig.write('hpic', HINT);
    assert.deepEqual(await seen(), [0, false]);
    rig.engine.writeRegister('hpic', HINT);
    rig.engine.writeRegister('hpic', 0);
    rig.write('hpic', 0);
    assert.deepEqual(await seen(), [HINT, true]);
    rig.write('hpic', HINT);
    assert.deepEqual(await seen(), [0, false]);
  });

  it('skips idle time: an hour without HINT is one jump', async () => {
    const { rig } = booted();
    await rig.delay(1000);
    const start = rig.state.time;
    assert.equal(await rig.engine.bus.waitForHint(3600e9), false);
    assert.equal(rig.state.time - start, 3600e9);
  });
});

describe('booting', () => {
  for (const device of ['c6457', 'c6455']) {
    it(`H-81, H-83, N-3: DSPINT starts the ${device} at 0080 0000h, and stays set`, async () => {
      const rig = new Rig({ device });
      rig.engine.store(L2, 4, IDLE);
      await rig.delay(1e6);
      assert.equal(rig.engine.cpu.activity, 'waiting');
      rig.write('hpic', DSPINT);
      assert.equal(rig.engine.cpu.registers().get('PC'), L2);
      await rig.delay(1e6);
      assert.deepEqual([rig.engine.cpu.activity, rig.read('hpic'), rig.codes], ['idle', DSPINT | HRDY, []]);
    });
  }

  it("H-90: the C6748's ROM sets HINT, and after DSPINT clears it and jumps through the entry word", () => {
    const rig = new Rig({ device: 'c6748' });
    assert.equal(rig.read('hpic'), HINT);
    rig.write('hpic', HINT);
    rig.engine.store(C6748_L2, 4, C6748_L2 + 0x400);
    rig.write('hpic', DSPINT);
    assert.deepEqual([rig.read('hpic'), rig.engine.cpu.registers().get('PC')], [0, C6748_L2 + 0x400]);
  });
});
