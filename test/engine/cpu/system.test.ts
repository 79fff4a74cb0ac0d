import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { bootRoutine, DATA } from './booted';
import { ENDIANS, Machine } from './machine';

const SECOND = 1e9;

describe('time', () => {
  it('is skipped in IDLE, and counted by the time-stamp counter from its first write', async () => {
    const rig = await bootRoutine('timing', { CSR: 1, IER: 0x12 });
    const [unstarted, first, second] = ['B4', 'B5', 'B6'].map(rig.register);
    assert.deepEqual([unstarted, second - first], [0, 10]);
    assert.deepEqual([rig.cpu.activity, rig.engine.quietFor()], ['idle', Infinity]);

    // An hour at 1 GHz.
    await rig.delay(3600 * SECOND);
    rig.cpu.setRegister('IFR', 0x10);
    await rig.delay(1000);
    const beyondTheHour = rig.register('B8') * 2 ** 32 + rig.register('B7') - 3600 * SECOND;
    assert.ok(beyondTheHour > 0 && beyondTheHour < 1000, String(beyondTheHour));
  });

  it('gives the CPU a cycle each nanosecond, and none during a suspend', async () => {
    const rig = await bootRoutine('counting', { A4: DATA });
    const roundsIn = async (ns) => {
      const before = rig.register('A7');
      await rig.delay(ns);
      return rig.register('A7') - before;
    };
    assert.equal(await roundsIn(8000), 1000);
    rig.engine.suspend();
    assert.equal(await roundsIn(8000), 0);
    rig.engine.resume();
    assert.equal(await roundsIn(8000), 1000);
  });

  it('lets a suspend through while the CPU runs free', async () => {
    const rig = await bootRoutine('counting', { A4: DATA });
    const before = rig.register('A7');
    rig.engine.setFreeRunning(true);
    try {
      while (rig.register('A7') === before) await setImmediate();
      rig.engine.suspend();
      const stopped = rig.register('A7');
      for (let turn = 0; turn < 10; turn++) await setImmediate();
      assert.deepEqual([rig.register('A7'), rig.engine.quietFor()], [stopped, Infinity]);

      rig.cpu.setBreakpoints([rig.addressOf('counting')]);
      rig.engine.resume();
      assert.equal((await new Promise((resolve) => rig.engine.on('stop', resolve))).reason, 'breakpoint');
    } finally {
      rig.engine.setFreeRunning(false);
    }
  });
});

describe('code that is rewritten', () => {
  for (const endian of ENDIANS) {
    it(`takes effect when the host writes it while it runs translated, ${endian}-endian`, async () => {
      const rig = await bootRoutine('counting', { A4: DATA }, { endian });
      await rig.delay(80_000);
      assert.ok(rig.cpu.core.translatedCycles > 0);
      const [opcode] = await rig.driver.memory.read([{ address: rig.addressOf('count_down'), size: 4 }]);
      await rig.driver.memory.write(rig.addressOf('counting'), opcode);
      await rig.delay(1000);
      const [before] = rig.peek(DATA);
      await rig.delay(8000);
      assert.deepEqual(rig.peek(DATA), [before - 1000]);
    });
  }

  it('takes effect when translated code writes it', () => {
    const machine = Machine.at('system', 'rewriting', { B0: 499, A1: 1 }, { hotAfter: 1 });
    const addk100 = 0x0380_3250;
    machine.setRegisters({ A4: machine.address('rewritten'), A5: addk100 });
    assert.equal(machine.runToSleep().register('A7'), 500 + 500 * 100);
  });
});

describe('dsp-fault', () => {
  function faultOf(routine, registers?) {
    const machine = Machine.at('system', routine, registers);
    const stop = machine.run();
    assert.deepEqual([stop.reason, machine.cpu.activity], ['fault', 'ended']);
    assert.deepEqual(
      machine.findings.map(({ code, cause }) => [code, cause]),
      [['dsp-fault', stop.message]],
    );
    return { machine, stop, finding: machine.findings[0] };
  }

  it('stops before an instruction that the C64x+ lacks', () => {
    const { machine, stop, finding } = faultOf('floating_point');
    const address = machine.address('floating_point') + 4;
    assert.match(stop.message, /^The opcode 0x03148218 at 0x0080\w+ is not a C64x\+ instruction/);
    assert.deepEqual(
      [stop.address, finding.dspAddress, ...machine.registers('PC', 'A7')],
      [address, address, address, 1],
    );
    assert.match(finding.fix, /floating point/);
  });

  it('stops at a fetch from nowhere, and points at the code that went there', () => {
    const { machine, stop, finding } = faultOf('jump', { B4: 0x1234_5678 });
    assert.match(stop.message, /from 0x12345678, where there is no program memory\. It came from 0x0080/);
    assert.deepEqual([stop.address, finding.dspAddress], [0x1234_5678, machine.address('jump_slots')]);
  });

  it('stops in the middle of an instruction, and at the end of RAM', () => {
    assert.match(faultOf('jump', { B4: DATA + 2 }).stop.message, /0x00900002, where no instruction starts/);
    assert.equal(faultOf('jump', { B4: 0x009f_ff00 }).stop.address, 0x00a0_0000);
  });

  it('lets a debugger move the CPU on', () => {
    const { machine } = faultOf('floating_point');
    machine.setRegisters({ PC: machine.address('sleep') });
    assert.equal(machine.runToSleep().register('PC'), machine.address('sleep') + 4);
  });
});

describe('peripherals', () => {
  /** The program stores, and then returns what it loads. */
  function touch(machine, storeAt, value, loadFrom = storeAt) {
    machine.setRegisters({ PC: machine.address('touch'), A4: storeAt, A5: loadFrom, A6: value });
    return machine.runToSleep().register('A7');
  }

  it('that are not modelled are reported once, by name or by address', () => {
    const machine = Machine.bootFixture('system');
    assert.deepEqual([touch(machine, 0x0294_0010, 5), touch(machine, 0x0294_0018, 6)], [5, 6]);
    assert.deepEqual([touch(machine, 0x1234_0000, 5), touch(machine, 0x1234_0100, 5)], [0, 0]);
    assert.equal(machine.notes.length, 2);
    assert.match(machine.notes[0], /^The DSP wrote 0x02940010, in Timer 0, which is not modelled/);
    assert.match(machine.notes[1], /^The DSP wrote 0x12340000, where .* neither memory nor a peripheral/);
  });

  it('cannot flood the console through a wild pointer', () => {
    const machine = Machine.bootFixture('system');
    for (let block = 0; block < 100; block++) touch(machine, 0x1234_0000 + block * 0x1_0000, 1);
    assert.equal(machine.notes.length, 32);
  });

  it('for the caches, the PLL and DDR2 take their set-up in silence, and say that it is done', () => {
    const machine = Machine.bootFixture('system');
    const [L2CFG, L2WBINV, PLLCMD, PLLSTAT, SDCFG, SDSTAT] = [
      0x0184_0000, 0x0184_5004, 0x029a_0138, 0x029a_013c, 0x7800_0008, 0x7800_0004,
    ];
    assert.equal(touch(machine, L2CFG, 7), 7);
    assert.equal(touch(machine, L2WBINV, 1), 0);
    assert.equal(touch(machine, PLLCMD, 1, PLLSTAT) & 1, 0, 'GOSTAT');
    assert.equal(touch(machine, SDCFG, 0x8000, SDSTAT) & 4, 4, 'IFRDY');
    assert.deepEqual(machine.notes, []);
  });

  it("include the port's registers, as the CPU sees them", async () => {
    const [PWREMU_MGMT, HPIAW] = [0x0288_0004, 0x0288_0034];
    const rig = await bootRoutine('sleep');
    rig.address(DATA);
    for (const [name, value] of Object.entries({
      A4: PWREMU_MGMT,
      A6: 2,
      A5: HPIAW,
      PC: rig.addressOf('touch'),
    })) {
      rig.cpu.setRegister(name, value);
    }
    await rig.delay(100);
    assert.deepEqual([rig.state.pwremu, rig.register('A7')], [2, rig.state.hpiaw]);
    assert.notEqual(rig.state.hpiaw, 0);
  });
});
