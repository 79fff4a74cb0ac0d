import assert from 'node:assert/strict';
import { DSPINT, HINT, L2 } from '../rig';
import { bootRoutine } from './booted';

const EVTFLAG0 = 0x0180_0000;
const EVTSET0 = 0x0180_0020;
const EVTCLR0 = 0x0180_0040;
const EVTMASK0 = 0x0180_0080;
const EXPMASK0 = 0x0180_00c0;
const INTMUX1 = 0x0180_0104;
const GIE = 1;
const NMIE = 2;
const GEE_AND_XEN = 0xc;
/** An event that nothing raises, for each interrupt of an INTMUX. */
const UNUSED_EVENTS = 0x7f7f_7f7f;

async function bootRouted(routine, { interrupt = 4, event = 15, device = 'c6457', ...registers } = {}) {
  const rig = await bootRoutine(
    routine,
    { CSR: GIE, IER: NMIE | (1 << interrupt), ...registers },
    { device },
  );
  for (const mux of [0, 4, 8]) rig.engine.store(INTMUX1 + mux, 4, UNUSED_EVENTS);
  rig.engine.store(INTMUX1 + interrupt - 4, 1, event);
  return rig;
}

/** Resolves to whether the program's handler answered with HINT. */
async function request(rig) {
  await rig.driver.port.setDspint();
  return rig.engine.bus.waitForHint(10_000);
}

describe('DSPINT and the CPU', () => {
  it('H-56: is system event 15 on the C6457 and the C6455', async () => {
    for (const device of ['c6457', 'c6455']) {
      const rig = await bootRouted('sleep', { device, event: 14 });
      assert.equal(rig.engine.load(EVTFLAG0, 4), 0, "the boot's DSPINT is no event");
      assert.equal(await request(rig), false);
      assert.equal(rig.engine.load(EVTFLAG0, 4), 1 << 15);
      assert.equal(await request(await bootRouted('sleep', { device })), true);
    }
  });

  it('H-57: reaches whichever of INT4 to INT15 the selector names, once for each request', async () => {
    for (let interrupt = 4; interrupt < 16; interrupt++) {
      const rig = await bootRouted('sleep', { interrupt });
      for (const count of [1, 2]) {
        assert.equal(await request(rig), true);
        await rig.delay(100);
        assert.equal(rig.read('hpic') & (HINT | DSPINT), HINT);
        assert.deepEqual(['B28', 'B31', 'A7'].map(rig.register), [L2 + 32 * interrupt, count, count]);
        await rig.driver.port.clearHint();
      }
      assert.deepEqual(rig.codes, []);
    }
  });

  it("H-57: needs the interrupt's IER bit, NMIE and GIE, and waits in IFR for them", async () => {
    for (const lacking of [{ IER: NMIE }, { IER: 1 << 4 }, { CSR: 0 }]) {
      const rig = await bootRouted('sleep', lacking);
      assert.equal(await request(rig), false);
      assert.equal(rig.register('IFR'), 1 << 4);
      rig.cpu.setRegister('IER', NMIE | (1 << 4));
      rig.cpu.setRegister('CSR', GIE);
      assert.equal(await rig.engine.bus.waitForHint(10_000), true);
    }
  });

  it('H-57: can go to the exception combiner, which ignores GIE', async () => {
    const rig = await bootRouted('sleep', { event: 14, CSR: 0, TSR: GEE_AND_XEN });
    rig.engine.store(EXPMASK0, 4, ~(1 << 15));
    await request(rig);
    assert.deepEqual(['B30', 'B31', 'EFR'].map(rig.register), [1, 0, 1 << 30]);
  });

  it('H-57: can go through the event combiner, which fires again only once its flags are cleared', async () => {
    const rig = await bootRouted('sleep', { event: 0 });
    rig.engine.store(EVTMASK0, 4, ~(1 << 15));
    const countAfter = async (register, value) => {
      rig.engine.store(register, 4, value);
      await rig.delay(1000);
      return rig.register('B31');
    };
    assert.equal(await countAfter(EVTSET0, 1 << 14), 0);
    assert.equal(await request(rig), true);
    assert.equal(await countAfter(EVTSET0, 1 << 15), 1);
    assert.equal(await countAfter(EVTCLR0, 1 << 15), 1);
    assert.equal(await countAfter(EVTSET0, 1 << 15), 2);
  });

  it("H-58: is never taken in a branch's delay slots, so a loop of fewer than six cycles never answers", async () => {
    const short = await bootRouted('three_cycle_loop');
    assert.equal(await request(short), false);
    assert.equal(short.register('IFR'), 1 << 4);

    for (let phase = 0; phase < 6; phase++) {
      const rig = await bootRouted('six_cycle_loop');
      await rig.delay(phase);
      assert.equal(await request(rig), true);
      assert.equal(rig.register('IRP'), rig.addressOf('six_cycle_loop'));
    }
  });

  it('H-58: is not taken by running code with GIE clear', async () => {
    assert.equal(await request(await bootRouted('six_cycle_loop', { CSR: 0 })), false);
  });
});
