import assert from 'node:assert/strict';
import { branchTo } from '../../src/host/branch';
import { HostDriver } from '../../src/host/host-driver';
import { Monitor } from '../../src/host/monitor';
import { DSPINT, HINT } from '../../src/hpi/registers';
import { readImage } from '../../src/image/read';
import { randomFor } from '../fuzz/mutate';
import { newEngine } from '../support/boards';
import { fixture } from '../support/dap';
import { EXAMPLE, filterBlocks } from '../support/filter-example';

const TASKS = ['nest', 'compute', 'mask interrupts', 'spin tightly', 'forget init'];
const PAUSES = 1000;
/** For a monitor that must answer, however busy the machine is; and for one that cannot. */
const [PATIENT_MS, HASTY_MS] = [50_000, 1];

/** Boots a program, and waits for its first HINT. As on a board, the CPU runs on through the host's cycles. */
async function boot(file, { task = undefined, width = 32, handshake = 'pin', timeoutMs = PATIENT_MS } = {}) {
  const image = readImage(file, {});
  const engine = newEngine({ endian: image.endian, width });
  const driver = new HostDriver({
    bus: engine.bus,
    map: engine.memory.map,
    endian: image.endian,
    by: 'flow',
  });
  driver.port.handshake = handshake;
  const at = (name) => image.symbols.find((symbol) => symbol.name === name).address;
  const get = (name) => engine.load(at(name), 4);
  const set = (name, value) => engine.store(at(name), 4, value);
  const awaitHint = async () => {
    assert.ok(await engine.bus.waitForHint(1e7), 'no HINT');
    await driver.port.clearHint();
  };
  await driver.booter.load(image);
  if (task) set('task', TASKS.indexOf(task));
  await driver.booter.start();
  await awaitHint();
  return {
    engine,
    driver,
    at,
    get,
    set,
    awaitHint,
    monitor: new Monitor(driver, at('hpi_monitor'), timeoutMs),
  };
}

const build = (name) => fixture(`monitor/program-${name}.out`);

/** What program.c computes in so many turns. */
function answerAfter(turns) {
  const table = new Uint32Array(48);
  let value = 1;
  for (let turn = 0; turn < turns; turn++) {
    table.forEach((word, i) => (table[i] = word * 31 + value + i));
    value = table.reduce(
      (sum, word, i) => (((sum << 5) | (sum >>> 27)) ^ Math.floor(word / (i + 3))) >>> 0,
      0,
    );
    value = table.reduce((sum, word) => (sum + word) >>> 0, value);
  }
  return value;
}

describe('the monitor', function () {
  this.timeout(300_000);

  it("leaves the example's results unchanged through 1,000 pauses at random moments", async () => {
    const { engine, driver, at, get, set, monitor, awaitHint } = await boot(EXAMPLE);
    const random = randomFor(1, 0);
    const blocks = Array.from({ length: PAUSES / 20 }, () =>
      Array.from({ length: 256 }, () => random(60_000) - 30_000),
    );
    const expected = filterBlocks(blocks);
    const pauseAfter = async (ns) => {
      await engine.bus.delay(ns);
      await monitor.stop();
      await engine.bus.delay(random(2000));
      await monitor.resume();
    };

    for (const [i, block] of blocks.entries()) {
      // Pauses fall before the request, while the block is being filtered, and while its HINT is waiting.
      const before = random(20);
      await driver.memory.write(at('input'), new Uint8Array(Int16Array.from(block).buffer));
      set('request', 1);
      for (let pause = 0; pause < 20; pause++) {
        if (pause === before) await driver.port.setDspint();
        await pauseAfter(random(2 ** random(21)));
      }
      await awaitHint();
      const [output] = await driver.memory.read([{ address: at('output'), size: 512 }]);
      assert.deepEqual([...new Int16Array(Uint8Array.from(output).buffer)], expected[i]);
    }
    assert.deepEqual([get('result'), engine.load(at('hpi_monitor') + 28, 4)], [blocks.length, PAUSES]);
  });

  for (const name of ['O2-le', 'O2-be']) {
    it(`leaves a computation unchanged through 1,000 pauses in the middle of it (${name})`, async () => {
      const { engine, at, get, set, monitor, awaitHint } = await boot(build(name), { task: 'compute' });
      const random = randomFor(2, 0);
      const places = new Set();
      for (let pause = 0; pause < PAUSES; pause++) {
        await engine.bus.delay(random(3000));
        await monitor.stop();
        places.add(engine.cpu.registers().get('IRP'));
        await monitor.resume();
      }
      set('go_on', 1);
      await awaitHint();
      assert.equal(get('answer'), answerAfter(get('turns')));
      assert.equal(get('own_interrupts'), 0);
      assert.ok(places.has(at('sum_words') + 12), 'no pause fell in the SPLOOP');
      assert.ok(places.size > 20 && get('turns') > 100, `${places.size} places in ${get('turns')} turns`);
    });
  }

  for (const [name, width, handshake] of [
    ['O2-le', 32, 'pin'],
    ['O2-be', 16, 'poll'],
  ]) {
    it(`shows the registers that the program had, and gives it changed ones (${name}, HPI${width}, ${handshake})`, async () => {
      const { engine, get, set, monitor, awaitHint } = await boot(build(name), { width, handshake });
      set('go_on', 1);
      await awaitHint();
      await engine.bus.delay(1000);
      // The program is asleep, and needs none of these.
      const names = [...'AB']
        .flatMap((side) => [...Array(32).keys()].map((i) => side + i))
        .filter((name) => name !== 'B15');
      names.forEach((name, i) => engine.cpu.setRegister(name, 0x80001000 + i));
      const before = new Map(engine.cpu.registers());
      // Any interrupt copies GIE over PGIE.
      before.set('CSR', before.get('CSR') | 2);
      // From reset, event 15 (DSPINT) is routed to INT15 too.
      before.set('IFR', 1 << 15);

      await monitor.stop();
      for (const [name, value] of await monitor.registers()) assert.equal(value, before.get(name), name);
      for (const [i, name] of names.entries()) await monitor.setRegister(name, 0x2000 + i);
      await assert.rejects(monitor.setRegister('CSR', 0), /cannot change CSR/);
      await monitor.resume();
      await engine.bus.delay(10_000);
      const after = engine.cpu.registers();
      assert.deepEqual(
        names.map((name) => after.get(name)),
        names.map((_, i) => 0x2000 + i),
      );
      assert.deepEqual([after.get('B15'), get('own_interrupts')], [before.get('B15'), 0]);
    });
  }

  it('holds the CPU still, without an emulation suspend', async () => {
    const { engine, get, monitor } = await boot(build('O0-le'));
    await monitor.stop();
    const turns = get('turns');
    assert.equal(await monitor.setPwremu(0xfe), 2);
    await engine.bus.delay(100_000);
    assert.deepEqual([get('turns'), engine.suspended, engine.readRegister('pwremu')], [turns, false, 2]);
    await monitor.resume();
    await engine.bus.delay(10_000);
    assert.ok(get('turns') > turns);
  });

  it("shares DSPINT and HINT with the program, and keeps the program's requests through a pause", async () => {
    const { engine, driver, get, monitor } = await boot(build('O0-le'));
    await driver.port.setDspint();
    await monitor.stop();
    assert.deepEqual([get('own_interrupts'), engine.portState().hpic & (HINT | DSPINT)], [1, 0]);
    await driver.port.setDspint();
    await monitor.resume();
    await engine.bus.delay(10_000);
    assert.equal(get('own_interrupts'), 2);

    engine.writeRegister('hpic', HINT);
    await monitor.stop();
    await monitor.resume();
    assert.deepEqual([get('own_interrupts'), engine.portState().hpic & HINT], [2, HINT]);
  });

  describe('that does not answer', () => {
    const hasty = (task) => boot(build('O0-le'), { task, timeoutMs: HASTY_MS });

    it('is a time-out with the causes of H-58, and its late DSPINT never reaches the program', async () => {
      const { engine, driver, at, get, set, monitor, awaitHint } = await hasty('mask interrupts');
      await assert.rejects(
        monitor.stop(),
        /time-out.*DSPINT is still set.*GIE.*IER.*shorter than six cycles.*INTMUX/,
      );
      set('go_on', 1);
      await awaitHint();
      await engine.bus.delay(10_000);
      assert.deepEqual([get('own_interrupts'), engine.cpu.activity], [0, 'idle']);
      await new Monitor(driver, at('hpi_monitor'), PATIENT_MS).stop();
    });

    it('is a time-out in a loop that is all delay slots', async () => {
      const { engine, monitor } = await hasty('spin tightly');
      await engine.bus.delay(1000);
      await assert.rejects(monitor.stop(), /DSPINT is still set/);
    });

    it('says if the program has not started it', async () => {
      await assert.rejects((await hasty('forget init')).monitor.stop(), /has not called hpi_monitor_init/);
    });

    it('says if the vector leads elsewhere', async () => {
      const { engine, at, monitor } = await hasty('nest');
      branchTo(at('dspint_entry')).forEach((word, i) => engine.store(at('int4_vector') + 4 * i, 4, word));
      await assert.rejects(monitor.stop(), /never ran.*must branch to hpi_monitor_entry/);
    });

    it('says if the board runs another build, and then writes nothing', async () => {
      const { engine, driver, at } = await hasty('nest');
      engine.bus.onCycles = ({ write, access }) => assert.ok(!write || access === 'hpia');
      await assert.rejects(new Monitor(driver, at('table')).stop(), /another build/);
    });

    it('is not taken for parked after a reset, though its mailbox says so', async () => {
      const { driver, monitor } = await hasty('nest');
      await monitor.stop();
      assert.ok(await monitor.findParked());
      await driver.port.reset();
      assert.equal(await monitor.findParked(), undefined);
    });
  });
});
