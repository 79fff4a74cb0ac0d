import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { cli, FILTER } from '../flow/support';
import { HOST, useHost } from './host';

const HELD_READ = [
  'cpu mem32[0x00800000] = 42',
  'cpu write pwremu SOFT',
  'suspend',
  'write hpia 0x00800000 >> 2',
  'let value = read hpid',
  'print "got", value',
];

describe("the Host thread's cycles", () => {
  const { debug, inFolder } = useHost();

  it('steps one cycle at a time, inside a write and inside load', async () => {
    const host = await debug(['write hpia 0x00900000 >> 2', 'write hpid++ 1, 2, 3', 'load'], {
      program: FILTER,
      breakpoints: [2],
    });
    await host.stop();
    const seen = [];
    for (let i = 0; i < 7; i++) {
      const { line, description } = await host.cycle();
      const { cycles, writeFifo } = await host.dap.state();
      seen.push([line, cycles, writeFifo]);
      if (i === 0) assert.equal(description, 'Before write hpid++ 0x00000002');
    }
    assert.deepEqual(seen, [
      [2, 2, 1],
      [2, 3, 2],
      [3, 4, 3],
      [3, 5, 0],
      [3, 6, 1],
      [3, 7, 2],
      [3, 8, 3],
    ]);
    assert.equal(await host.go('next'), undefined);
  });

  for (const width of [32, 16]) {
    it(`gives the trace of a plain run in HPI${width}, though it is stepped with views and watches open`, async () => {
      const lines = [
        'write hpic HWOB',
        'load',
        'start',
        'wait hint within 10ms',
        'ack',
        'write hpia (unsigned)input >> 2',
        'write hpid++ 0x10002000, 0x30004000, 0x50006000',
        'request = FILTER_BLOCK',
        'dspint',
        'wait result.blocks == 1 within 10ms',
        'wait hint',
        'write hpia (unsigned)output >> 2',
        'print read hpid++, read hpid++, result.peak, port.time',
      ];
      const host = await debug(lines, {
        program: FILTER,
        width,
        stopOnEntry: true,
        trace: inFolder('stepped.jsonl'),
      });
      const plain = await cli([
        'run',
        host.flow,
        '--program',
        FILTER,
        '--width',
        `${width}`,
        '--trace',
        inFolder('plain.jsonl'),
      ]);

      let stops = 0;
      for (let stop = await host.stop(); stop; stops++) {
        await host.dap.read('input', 64);
        await host.dap.rows(['HPI Port'], HOST);
        for (const watch of ['config', 'result.peak', 'mem32[0x00800000]'])
          await host.evaluate(watch, 'watch');
        stop = await (stops % 4 === 3 ? host.go('next') : host.cycle());
      }
      const { cycles } = await host.dap.state();
      await host.dap.request('disconnect');

      const trace = (name) => readFileSync(inFolder(name), 'utf8').trim().split('\n');
      assert.deepEqual(trace('stepped.jsonl'), trace('plain.jsonl'));
      assert.ok(stops > lines.length, `${stops} stops`);
      assert.ok(cycles > trace('plain.jsonl').length + 16 * stops, 'the views were read by cycles');
      assert.match(plain.stdout, /block 1 done/);
      assert.equal(host.dap.output.slice(0, plain.stdout.length), plain.stdout);
    });
  }

  for (const [remedy, request, args] of [
    ['sets FREE', 'hpi/setEmulation', { free: true, soft: true }],
    ['resumes the DSP', 'continue', { threadId: 1 }],
    ['types "resume"', 'evaluate', { expression: 'resume', context: 'repl' }],
  ]) {
    it(`stops on a cycle that HRDY holds, which completes once the user ${remedy} (H-62, H-63)`, async () => {
      const host = await debug(HELD_READ);
      const stop = await host.stop();
      assert.deepEqual([stop.reason, stop.description, stop.line], ['exception', 'Held by HRDY', 5]);
      assert.match(stop.text, /FREE = 0 and SOFT = 1/);
      assert.equal((await host.go()).description, 'Held by HRDY', 'continuing does not get it through');
      const before = await host.dap.state();
      assert.equal(before.held, 'suspend');

      await host.dap.request(request, args);
      await host.dap.next('output', ({ output }) => output.includes('the held cycle has completed'));
      const after = await host.dap.state();
      assert.deepEqual([after.held, after.cycles], [undefined, before.cycles + 1]);
      assert.equal((await host.stop()).line, 5);
      assert.equal(await host.go(), undefined);
      assert.match(host.dap.output, /got 42/);
    });
  }

  it('is held by a DSP at a breakpoint with SOFT set, in the middle of a burst, and loses no word', async () => {
    const lines = [
      'load',
      'cpu write pwremu SOFT',
      'start',
      'delay 1ms',
      'write hpia 0x00900000 >> 2',
      'write hpid++ 1, 2, 3, 4, 5, 6, 7, 8, 9, 10',
      'print mem32[0x00900020], mem32[0x00900024]',
    ];
    const configure = (dap) => dap.request('setFunctionBreakpoints', { breakpoints: [{ name: 'main' }] });
    const host = await debug(lines, { program: FILTER, configure });
    assert.equal((await host.stop()).line, 6);
    assert.equal((await host.dap.state()).writeFifo, 8);
    await host.dap.request('continue', { threadId: 1 });
    await host.stop();
    await host.go();
    assert.match(host.dap.output, /^9 10$/m);
  });

  it('can be restarted and ended while a cycle is held', async () => {
    const { dap, stop } = await debug(HELD_READ);
    await stop();
    await dap.request('restart', {});
    assert.equal((await stop()).description, 'Held by HRDY');
    const exited = once(dap.process, 'exit');
    await dap.request('disconnect');
    assert.deepEqual(await exited, [0, null]);
  });

  it('is held by HPIRST, until the user clears it', async () => {
    const host = await debug(['cpu write hpic HPIRST', 'print read hpic']);
    assert.match((await host.stop()).text, /HPIRST holds/);
    await host.evaluate('cpu write hpic 0');
    await host.stop();
    await host.go();
    assert.match(host.dap.output, /^8$/m);
  });
});
