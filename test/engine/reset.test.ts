import assert from 'node:assert/strict';
import {
  DSPINT,
  DUALHPIA,
  FETCH,
  filledRig,
  HINT,
  HPIRST,
  HRDY,
  HWOB,
  HWOBSTAT,
  L2,
  Rig,
  series,
  SOFT,
} from './rig';

describe('reset', () => {
  it('H-65, N-6: while HPIRST is 1 every cycle waits, until the CPU clears it', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.write('hpic', FETCH);
    await rig.delay(500);
    rig.engine.writeRegister('hpic', HPIRST);
    assert.deepEqual(rig.levels, [0, 0]);
    for (const access of ['hpic', 'hpia', 'hpid', 'hpid++']) {
      assert.deepEqual([rig.tryRead(access).held, rig.tryWrite(access, 0).held], ['hpirst', 'hpirst']);
    }
    rig.engine.writeRegister('hpic', 0);
    assert.equal(rig.read('hpid'), 1);
  });

  it('H-65: the host cannot set HPIRST', () => {
    const rig = new Rig();
    rig.write('hpic', HPIRST);
    assert.equal(rig.read('hpic'), HRDY);
  });

  it('H-66: either reset discards posted writes', async () => {
    for (const reset of [(engine) => engine.bus.reset(), (engine) => engine.writeRegister('hpic', HPIRST)]) {
      const rig = new Rig();
      rig.address(L2);
      rig.write('hpid++', 1, 2, 3);
      await reset(rig.engine);
      await rig.delay(1e6);
      assert.deepEqual(
        [rig.peek(L2, 3), rig.levels],
        [
          [0, 0, 0],
          [0, 0],
        ],
      );
    }
  });

  for (const clearsEarly of [false, true]) {
    it(`H-67: a software reset lets the transfer in progress finish${clearsEarly ? ', even if HPIRST is cleared early' : ''}`, async () => {
      const rig = new Rig();
      rig.address(L2);
      rig.write('hpid++', ...series(5));
      rig.engine.writeRegister('hpic', HPIRST);
      assert.equal(rig.engine.readRegister('hpic'), 0);
      if (clearsEarly) rig.engine.writeRegister('hpic', 0);
      await rig.delay(1e6);
      assert.deepEqual(
        [rig.peek(L2, 5), rig.levels],
        [
          [1, 2, 3, 4, 0],
          [0, 0],
        ],
      );
      assert.equal(rig.engine.readRegister('hpic'), clearsEarly ? 0 : HPIRST);
    });
  }

  function configured() {
    const rig = filledRig();
    rig.poke(L2, 0);
    rig.write('hpia', 0x1234);
    rig.write('hpic', HWOB | DUALHPIA | DSPINT);
    rig.engine.writeRegister('hpic', HINT);
    rig.engine.writeRegister('pwremu', SOFT);
    return rig;
  }

  const registers = ({ state }) => [state.hpic, state.hpiar, state.hpiaw, state.pwremu];

  it('H-67: a software reset keeps the registers', () => {
    const rig = configured();
    rig.engine.writeRegister('hpic', HPIRST);
    rig.engine.writeRegister('hpic', 0);
    assert.deepEqual(registers(rig), [
      HWOB | HWOBSTAT | DUALHPIA | DSPINT | HINT | HRDY,
      0x1234,
      0x1234,
      SOFT,
    ]);
  });

  it('H-68: a hardware reset restores every register, withdraws both interrupts, and keeps memory', async () => {
    const rig = configured();
    await rig.engine.bus.reset();
    assert.deepEqual(registers(rig), [HRDY, 0, 0, 0]);
    assert.deepEqual(
      [await rig.engine.bus.waitForHint(0), rig.engine.cpu.activity, rig.peek(L2 + 4)],
      [false, 'waiting', [2]],
    );
  });

  it('H-69: HPIRST starts at 1, except in HPI boot', () => {
    const other = new Rig({ model: { hpiBoot: false } });
    assert.deepEqual([other.engine.readRegister('hpic'), other.tryRead('hpic').held], [0x80, 'hpirst']);
    assert.equal(new Rig().engine.readRegister('hpic'), 0);
  });
});
