import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { FILTER } from '../flow/support';
import { fixture } from '../support/dap';
import { HOST, useHost } from './host';

const LIBRARY = [
  'let base = 0x00800000',
  'proc post(value) {',
  '  let twice = 2 * value',
  '  write hpid++ twice',
  '}',
];
const CALLER = ['include "lib/board.hpi"', 'write hpia base >> 2', 'post(1)', 'post(2)', 'print "done"'];
const COUNTER = ['let n = 0', '', '# counts', 'while n < 10 {', '  n += 1', '}', 'print n'];

describe('the Host thread', () => {
  const { debug, newDap, save } = useHost();
  const values = (rows) => Object.fromEntries(rows.map(({ name, value }) => [name, value]));

  it('steps over, into and out, with a stack through procedures and includes', async () => {
    save('lib/board.hpi', LIBRARY);
    const host = await debug(CALLER, { stopOnEntry: true });
    assert.equal((await host.stop()).reason, 'entry');
    assert.deepEqual(
      (await host.dap.request('threads')).threads.map(({ name }) => name),
      ['DSP', 'Host'],
    );
    const stacks = [];
    for (const step of ['stepIn', 'next', 'next', 'stepIn', 'next', 'stepOut', 'next']) {
      stacks.push((await host.go(step)).stack.join(' < '));
    }
    assert.deepEqual(stacks, [
      '(include):1 < (flow):1',
      '(flow):2',
      '(flow):3',
      'post:3 < (flow):3',
      'post:4 < (flow):3',
      '(flow):4',
      '(flow):5',
    ]);
    assert.equal((await host.dap.state()).writeFifo, 2, 'the clock stands, so the words stay posted');

    assert.equal(await host.go('next'), undefined);
    assert.match(host.dap.output, /^done\n/);
    assert.deepEqual((await host.dap.request('threads')).threads, [{ id: 1, name: 'DSP' }]);
    assert.deepEqual([...(await host.dap.read(0x80_0000, 8))], [2, 0, 0, 0, 4, 0, 0, 0]);
  });

  it('shows and changes flow variables, frame by frame', async () => {
    const library = save('lib/board.hpi', LIBRARY);
    const host = await debug(CALLER, { stopOnEntry: true });
    await host.stop();
    await host.setBreakpoints([4], library);
    assert.equal((await host.go()).reason, 'breakpoint');
    assert.deepEqual(values(await host.dap.rows(['Locals'], HOST)), { value: '1', twice: '2' });
    assert.deepEqual(values(await host.dap.rows(['Flow variables'], HOST)), { base: '8388608 (0x00800000)' });
    await assert.rejects(host.evaluate('twice', 'watch', 1), /twice/);

    const [frame] = await host.dap.frames(HOST);
    const [{ variablesReference }] = (await host.dap.request('scopes', { frameId: frame.id })).scopes;
    await host.dap.request('setVariable', { variablesReference, name: 'twice', value: 'value + 76' });
    await host.go('next');
    assert.deepEqual((await host.dap.state()).writeWords, [{ address: 0x80_0000, value: 77 }]);
  });

  it('has conditional breakpoints, hit counts and log points', async () => {
    const host = await debug(COUNTER, {
      breakpoints: [
        { line: 2, hitCondition: '3' },
        { line: 5, condition: 'n == 7 && port.writeFifo == 0' },
        { line: 7, logMessage: 'n is {n}, memory {mem32[0x00800000]}' },
        { line: 8 },
        { line: 1, hitCondition: 'often' },
      ],
    });
    assert.deepEqual(
      host.placed.map(({ verified, line }) => verified && line),
      [4, 5, 7, false, false],
    );
    assert.deepEqual([(await host.stop()).line, await host.evaluate('n')], [4, '2']);
    assert.deepEqual([(await host.go()).line, await host.evaluate('n')], [5, '7']);
    assert.equal(await host.go(), undefined);
    assert.match(host.dap.output, /^n is 10, memory 0\n10\n/);
  });

  it('pauses an endless loop and a long wait, and keeps its breakpoints over a restart', async () => {
    const lines = [
      'let go = 0',
      'print "spins"',
      'while !go {',
      '}',
      'load',
      'start',
      'wait progress != 0',
      'spin = 1',
      'print "waits"',
      'wait hint within 3600s',
    ];
    const host = await debug(lines, { program: fixture('debugging/program-O0-le.out') });
    await host.dap.next('output', ({ output }) => output === 'spins\n');
    assert.deepEqual((await host.go('pause')).stack, ['(flow):3']);
    await host.evaluate('go = 1');
    await host.dap.request('continue', { threadId: HOST });
    await host.dap.next('output', ({ output }) => output === 'waits\n');
    assert.deepEqual((await host.go('pause')).stack, ['(flow):10']);
    await host.setBreakpoints([2]);
    await host.dap.request('restart', {});
    assert.equal((await host.stop()).line, 2);
  });

  it('runs statements that are typed in the Debug Console', async () => {
    save('lib/board.hpi', LIBRARY);
    const host = await debug(CALLER, { breakpoints: [3] });
    await host.stop();
    await host.evaluate('write hpid++ 7, 8');
    await host.evaluate('post(5)');
    await host.evaluate('let posted = port.writeFifo');
    assert.equal(await host.evaluate('posted'), '3');
    assert.equal(await host.evaluate('read hpia'), '2097155 (0x00200003)');
    await assert.rejects(host.evaluate('expect posted == 4'), /left side is 3, and the right side is 4/);
    await assert.rejects(host.evaluate('write hpix 1'), /Did you mean "hpi[acd]"/);
    await assert.rejects(host.evaluate('read hpid++', 'watch'), /Debug Console/);
    assert.equal((await host.dap.state()).writeFifo, 3, 'a watch sends no cycle of its own');

    await host.go();
    await host.evaluate('print "after", mem32[base + 8], posted');
    assert.match(host.dap.output, /after 10 3\n/);
  });

  it('takes statements with no flow too, but leaves a variable its name', async () => {
    const dap = await newDap().open({ program: FILTER });
    const type = async (expression) =>
      (await dap.request('evaluate', { expression, context: 'repl' })).result;
    // The program has a function named `start`.
    for (const line of ['wait hint', 'reset', 'load', 'start', 'wait hint', 'let ack = 5']) await type(line);
    assert.equal(dap.output.match(/ready/g).length, 2);
    assert.deepEqual([await type('ack'), await type('port.hint')], ['5', '1']);
  });

  it('interrupts a typed statement that does not end', async () => {
    const host = await debug(COUNTER, { stopOnEntry: true });
    await host.stop();
    const typed = assert.rejects(host.evaluate('print "typed"\nwhile 1 { }'), /interrupted/);
    await host.dap.next('output');
    await host.go('pause');
    await typed;
    assert.equal((await host.go('next')).line, 4);
  });

  it('stops where the flow fails, with its variables still there', async () => {
    const host = await debug(['proc check(n) {', '  expect n == 3', '}', 'check(2)', 'print "not reached"']);
    const { reason, stack } = await host.stop();
    assert.deepEqual([reason, stack], ['exception', ['check:2', '(flow):4']]);
    assert.equal((await host.dap.request('exceptionInfo', { threadId: HOST })).exceptionId, 'expect-failed');
    assert.equal(await host.evaluate('n'), '2');
    assert.equal(await host.go(), undefined);
    assert.doesNotMatch(host.dap.output, /not reached/);
  });

  it('refuses to launch a flow with errors, and ends a run without debugging', async () => {
    await assert.rejects(debug(['reset', 'strat']), /main\.hpi:2: error syntax: .*Did you mean "start"/);
    const { dap } = await debug(['expect 0'], { noDebug: true, breakpoints: [1] });
    assert.equal((await dap.next('exited')).exitCode, 1);
    await dap.next('terminated');
  });

  it('waits for a DSP that is at a breakpoint, however short the time-out', async () => {
    const source = FILTER.replace(/out$/, 'c');
    const line = readFileSync(source, 'utf8').split('\n').indexOf('    result.blocks++;') + 1;
    const lines = [
      'load',
      'start',
      'wait hint',
      'ack',
      'request = FILTER_BLOCK',
      'dspint',
      'wait result.blocks == 1 within 1ms',
      'print "answered"',
    ];
    const configure = (dap) =>
      dap.request('setFunctionBreakpoints', { breakpoints: [{ name: 'on_dspint' }] });
    const host = await debug(lines, { program: FILTER, configure });
    await host.dap.next('stopped', ({ threadId }) => threadId === 1);
    await host.setBreakpoints([line], source);
    await host.dap.request('continue', { threadId: 1 });
    await host.dap.next('stopped', ({ threadId }) => threadId === 1);
    await host.dap.request('next', { threadId: 1 });
    await host.dap.next('stopped', ({ threadId }) => threadId === 1);
    assert.doesNotMatch(host.dap.output, /answered/);
    await host.dap.request('continue', { threadId: 1 });
    assert.equal(await host.stop(), undefined);
    assert.match(host.dap.output, /answered/);
  });
});
