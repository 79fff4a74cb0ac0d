// What differs on a board. The engine behind the link is in this process, so the tests can see the truth.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { HostDriver } from '../../src/host/host-driver';
import { writeRun } from '../../src/hpi/bus';
import { DUALHPIA, HPIARWSEL, HWOB } from '../../src/hpi/registers';
import { readImage } from '../../src/image/read';
import { newEngine, useBoards } from '../support/boards';
import { fixture, useDap } from '../support/dap';
import { eventually } from '../support/eventually';
import { EXAMPLE } from '../support/filter-example';
import { Debugging } from './dsp/debugging';

const PROGRAM = fixture('monitor/program-O0-le.out');
const DOC = fs.readFileSync(path.join(__dirname, '../../docs/boards.md'), 'utf8');

describe('a session on a board', () => {
  const newDap = useDap();
  const boards = useBoards();

  /** A board that somebody else has booted. */
  async function runningBoard(options = {}) {
    const engine = newEngine(options);
    const image = readImage(PROGRAM, {});
    const { booter, port } = new HostDriver({
      bus: engine.bus,
      map: engine.memory.map,
      endian: 'little',
      by: 'flow',
    });
    await booter.load(image);
    await booter.start();
    assert.ok(await engine.bus.waitForHint(1e7));
    const get = (name) => engine.load(image.symbols.find((symbol) => symbol.name === name).address, 4);
    const runs = () => {
      const turns = get('turns');
      return eventually(() => assert.ok(get('turns') > turns));
    };
    return { engine, port, get, runs, ...(await boards.served(engine)) };
  }

  const attach = async (target, settings = {}) =>
    new Debugging(await newDap().open({ target, program: PROGRAM, ...settings }, { request: 'attach' }));
  const watch = async ({ dap }, expression) =>
    (await dap.request('evaluate', { expression, context: 'watch' })).result;
  function flowOf(text) {
    const flow = path.join(boards.folder(), 'flow.hpi');
    fs.writeFileSync(flow, text);
    return flow;
  }

  it('attaches and looks without changing memory, HPIC or HPIA', async () => {
    const { engine, port, url, runs } = await runningBoard({ width: 16 });
    const mode = HWOB | DUALHPIA;
    await port.send([
      writeRun('hpic', mode),
      writeRun('hpia', 0x200111),
      writeRun('hpic', mode | HPIARWSEL),
      writeRun('hpia', 0x200222),
    ]);
    const registers = () => ['hpic', 'hpiar', 'hpiaw'].map((name) => engine.portState()[name]);
    const before = registers();
    const writes = [];
    engine.bus.onCycles = ({ write, access }) => write && writes.push(access);

    await (await attach(url, { program: undefined })).dap.request('disconnect');
    assert.deepEqual(writes, []);
    const dsp = await attach(url);
    assert.ok(!writes.some((access) => access.startsWith('hpid')));
    const { hpic, pwremu, estimated, cpu, width } = await dsp.dap.state();
    assert.deepEqual([hpic, pwremu, estimated, cpu, width], [before[0], null, true, 'unknown', 16]);
    const first = Number(await watch(dsp, 'turns'));
    await runs();
    assert.ok(Number(await watch(dsp, 'turns')) > first);
    await dsp.dap.write('table', [1, 2, 3]);
    assert.deepEqual(registers(), before);
    assert.equal(dsp.dap.output.match(/looking flushes/g).length, 1);
  });

  it('shows the stack and its locals through the monitor, and changes them', async () => {
    const { engine, url, get } = await runningBoard();
    const dsp = await attach(url);
    await dsp.go('pause');
    assert.deepEqual(
      (await dsp.stack()).slice(0, 3).map((frame) => frame.split(':')[0]),
      ['inner', 'outer', 'main'],
    );
    const { depth, name, doubled } = await dsp.values();
    assert.deepEqual([depth, doubled], ['21', '42']);
    assert.match(name, /"filter"/);
    assert.equal(await dsp.evaluate('pair[0] + base', 1), '40');
    await assert.rejects(dsp.go('next'), /Steps need the engine/);

    await dsp.dap.request('hpi/setEmulation', { free: false, soft: true });
    const { cpu, suspended, dmaHalted, pwremu } = await dsp.dap.state();
    assert.deepEqual(
      [cpu, suspended, dmaHalted, pwremu, engine.readRegister('pwremu')],
      ['monitor', false, false, 2, 2],
    );
    await dsp.set('Locals', 'doubled', '1000');
    await dsp.evaluate('go_on = 1');
    await dsp.dap.request('continue', { threadId: 1 });
    await eventually(() => assert.equal(get('answer'), 1000 + 'f'.charCodeAt(0) + 20));
  });

  it('sets one bit of PWREMU_MGMT while the program runs, and keeps the other', async () => {
    const { engine, url, runs } = await runningBoard();
    engine.writeRegister('pwremu', 2);
    const { dap } = await attach(url);
    await dap.request('hpi/setEmulation', { free: true });
    assert.deepEqual([engine.readRegister('pwremu'), (await dap.state()).pwremu], [3, 3]);
    await runs();
    assert.ok(!dap.events.some(({ event }) => event === 'stopped'));
  });

  it('stops on entry as soon as the monitor can, and after a restart too', async () => {
    const { url } = await boards.served(newEngine());
    const dsp = new Debugging(await newDap().open({ target: url, program: PROGRAM, stopOnEntry: true }));
    assert.equal((await dsp.stop()).reason, 'entry');
    assert.equal((await dsp.go('restart')).reason, 'entry');
    assert.equal(await watch(dsp, '((unsigned *)&hpi_monitor)[7]'), '1');
  });

  it('leaves the program running when it disconnects from a pause', async () => {
    const { url, runs } = await runningBoard();
    const dsp = await attach(url);
    await dsp.go('pause');
    await dsp.dap.request('disconnect');
    await runs();
  });

  it('finds a CPU that a crashed session left parked', async () => {
    const { url, runs } = await runningBoard();
    const crashed = await attach(url);
    await crashed.go('pause');
    crashed.dap.process.kill('SIGKILL');
    const dsp = await attach(url);
    assert.equal((await dsp.stop()).name, 'inner');
    await dsp.dap.request('continue', { threadId: 1 });
    await runs();
  });

  it('without the monitor, shows globals and says how to get a pause', async () => {
    const { url } = await boards.served(newEngine());
    const dap = await newDap().open({ target: url, program: fixture('dwarf/types-4-le.out'), start: false });
    await dap.request('continue', { threadId: 1 });
    await dap.write('0x00900000', [7, 0, 0, 0]);
    assert.equal(await watch({ dap }, '*(int *)0x00900000'), '7');
    await assert.rejects(
      dap.request('pause', { threadId: 1 }),
      /needs the monitor\. Link firmware\/hpi_monitor\.c/,
    );
    await assert.rejects(
      dap.request('hpi/setEmulation', { free: true, soft: true }),
      /PWREMU_MGMT.*needs the monitor/,
    );
    assert.equal((await dap.state()).pwremu, null);
  });

  it('never shows an old value once the link is lost, and reconnects', async () => {
    const { engine, url, stop } = await runningBoard();
    const dsp = await attach(url);
    await dsp.go('pause');
    assert.equal(await watch(dsp, 'answer'), '0');
    await stop();
    await dsp.dap.next('output', ({ output }) => /is lost.*HPI: Reconnect/.test(output));
    await dsp.dap.next('continued');
    for (const look of [() => watch(dsp, 'answer'), () => dsp.dap.read('answer', 4), () => dsp.dap.state()]) {
      await assert.rejects(look(), /is lost.*could not be opened again/);
    }

    await boards.served(engine, { url });
    await dsp.dap.request('hpi/reconnect');
    assert.equal((await dsp.stop()).name, 'inner');
    assert.match(dsp.dap.output, /The link is back/);
  });

  it('gets back in at once after a silence, though the bridge still holds its old session', async () => {
    const relay = await boards.relay((await runningBoard()).url);
    const dsp = await attach(relay.url);
    relay.silent = true;
    await assert.rejects(watch(dsp, 'turns'), /no answer came for 4 s/);
    relay.silent = false;
    assert.ok(Number(await watch(dsp, 'turns')) > 0);
  });

  it("estimates the FIFO of a stepped flow, and looking does not derail the flow's burst", async () => {
    const engine = newEngine();
    const flow = flowOf(
      'reset\nwrite hpia 0x200000\nread hpid++\nwrite hpid++ 5\nwrite hpid++ 6\nprint "done"\n',
    );
    const dap = newDap();
    const configure = () =>
      dap.request('setBreakpoints', { source: { path: flow }, breakpoints: [{ line: 4 }, { line: 5 }] });
    await dap.open({ target: (await boards.served(engine)).url, flow }, { configure });
    await dap.next('stopped');
    const { estimated, readFifo, readWords, hpiar } = await dap.state();
    assert.deepEqual([estimated, readFifo, hpiar], [true, engine.portState().readWords.length, 0x200001]);
    assert.deepEqual(readWords[0], { address: 0x800004, value: null });
    for (const next of ['stopped', 'output']) {
      await dap.read('0x00900000', 64);
      await dap.request('continue', { threadId: 2 });
      await dap.next(next, ({ output = 'done' }) => output.startsWith('done'));
    }
    assert.deepEqual([...(await dap.read('0x00800004', 8))], [5, 0, 0, 0, 6, 0, 0, 0]);
  });

  it('names the mistakes that show in the cycles alone, and none in a sound flow', async () => {
    const { url: target } = await boards.served(newEngine({ width: 16 }));
    const findingsOf = async (text) => {
      const dap = await newDap().open({
        target,
        width: 16,
        program: PROGRAM,
        flow: flowOf(`${text}\nprint "done"\n`),
      });
      await dap.next('output', ({ output }) => output === 'done\n');
      await dap.request('disconnect');
      return [...dap.output.matchAll(/:(\d+): warning ([\w-]+):/g)].map(
        ([, line, code]) => `${line} ${code}`,
      );
    };
    const wrong =
      'reset\nread hpid\nwrite hpia 0x800000\nread hpid\nwrite hpia 0x100\nread hpid\nwrite hpia.second 0';
    assert.deepEqual(await findingsOf(wrong), [
      '2 data-before-address',
      '4 address-unit',
      '6 unmapped',
      '7 halfword-order',
    ]);
    assert.deepEqual(
      await findingsOf('reset\nload\nstart\nwait hint within 1s\nack\ndspint\nprint turns'),
      [],
    );
    // The address that the last session left is a good one.
    assert.deepEqual(await findingsOf('read hpid'), []);
  });

  it('refuses, before any cycle, what only the engine can do', async () => {
    const engine = newEngine();
    const { url: target } = await boards.served(engine);
    const flow = flowOf('write hpic 0\nsuspend\ncpu write pwremu SOFT\nprint port.writeFifo\n');
    await assert.rejects(newDap().open({ target, flow }), /:2:.*engine.*\n.*:3:.*engine.*\n.*:4:.*engine/);
    await assert.rejects(
      newDap().open({ target, program: EXAMPLE, entry: 'main' }),
      /A board cannot start this program.*Relink/,
    );
    await assert.rejects(
      newDap().open({ target, device: 'c6748' }),
      /drives HPI32, which the c6748 does not have/,
    );
    assert.equal(engine.bus.now(), 0);
  });

  it('boots a c6748 by its ROM, and a host that polls a c6457, over the link', async () => {
    const boot = async (engine, settings, options) => {
      const dap = await newDap().open({ target: (await boards.bridged(engine, options)).url, ...settings });
      await dap.next('output', ({ output }) => /^done|error/.test(output));
      assert.doesNotMatch(dap.output, /error/);
      assert.notEqual(engine.cpu.activity, 'waiting');
    };
    const flow = flowOf(
      'reset\nwait hint within 1s\nack\nmem32[0x11800000] = 0x11800020\nmem32[0x11800020] = 0x1E000\ndspint\nprint "done"\n',
    );
    await boot(newEngine({ device: 'c6748', width: 16 }), { device: 'c6748', flow });
    const polled = {
      program: PROGRAM,
      handshake: 'poll',
      flow: flowOf('handshake poll\nload\nstart\nwait hint within 1s\nprint "done"\n'),
    };
    await boot(newEngine({ faults: { ignoredHrdy: true } }), polled, { wires: 'bus' });
  });

  it('runs the examples of docs/boards.md', async () => {
    const { request, program, ...settings } = JSON.parse(/```json\n([^`]+)/.exec(DOC)[1]);
    const { url } = await boards.served(newEngine());
    const resolved = program.replace('${workspaceFolder}', path.dirname(EXAMPLE));
    const dap = await newDap().open({ ...settings, program: resolved, target: url }, { request });
    assert.equal(await watch({ dap }, 'config.gain'), '0');

    const flags = [
      '-std=c99',
      '-Wall',
      '-Werror',
      '-fsyntax-only',
      '-I',
      path.join(__dirname, '../../bridge'),
    ];
    execFileSync('gcc', [...flags, '-xc', '-'], { input: /```c\n([^`]+)/.exec(DOC)[1] });
  });
});
