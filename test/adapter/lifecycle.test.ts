import assert from 'node:assert/strict';
import { once } from 'node:events';
import { DSPINT } from '../engine/rig';
import { fixture, useDap } from '../support/dap';

const program = fixture('image/program-le.out');

describe('a session over DAP', () => {
  const dap = useDap();

  it('declares its memory capabilities', async () => {
    const { supportsReadMemoryRequest, supportsWriteMemoryRequest } = await dap().request('initialize', {
      adapterID: 'hpi',
    });
    assert.deepEqual([supportsReadMemoryRequest, supportsWriteMemoryRequest], [true, true]);
  });

  it('with start false, waits for DSPINT until it is continued', async () => {
    const client = await dap().open({ program, start: false });
    const { reason, threadId } = await client.next('stopped');
    assert.deepEqual([reason, threadId, (await client.state()).hpic & DSPINT], ['entry', 1, 0]);
    assert.deepEqual((await client.request('threads')).threads, [{ id: 1, name: 'DSP' }]);
    await client.request('continue', { threadId: 1 });
    assert.equal((await client.state()).hpic & DSPINT, DSPINT);
  });

  it('with stopOnEntry, boots and stops at the entry point', async () => {
    const client = await dap().open({ program, stopOnEntry: true });
    assert.equal((await client.next('stopped')).reason, 'entry');
    const { hpic, suspended } = await client.state();
    assert.deepEqual([hpic & DSPINT, suspended], [DSPINT, true]);
    assert.match((await client.frames())[0].name, /_c_int00/);
  });

  it('restarts with fresh memory, and keeps the session if the new settings are wrong', async () => {
    const client = await dap().open({ program, start: false });
    await client.next('stopped');
    await client.write('greeting', Buffer.from('J'));
    await assert.rejects(
      client.request('restart', { arguments: { program: 'missing.out' } }),
      /missing\.out/,
    );
    assert.equal((await client.read('greeting', 5)).toString(), 'Jello');
    await client.request('restart');
    await client.next('stopped');
    assert.equal((await client.read('greeting', 5)).toString(), 'Hello');
  });

  it('exits on disconnect, and when its client goes away', async () => {
    for (const leave of [(client) => client.request('disconnect'), (client) => client.process.stdin.end()]) {
      const client = await dap().open({ program: fixture('../../examples/filter/filter.out') });
      const [[status]] = await Promise.all([once(client.process, 'exit'), leave(client)]);
      assert.equal(status, 0);
    }
  });

  it('takes numbers in every spelling', async () => {
    const memory = [{ start: '8000 0000h', size: 16 }, { start: 0x9000_0000, size: '0x10' }, '4096:16'];
    const client = await dap().open({ program, start: false, width: '16', memory });
    for (const start of [0x8000_0000, 0x9000_0000, 4096])
      assert.equal((await client.read(start, 100)).length, 16);
    assert.equal((await client.state()).width, 16);
  });

  it('names the cause of a bad launch, and can launch afterwards', async () => {
    const client = dap();
    await client.request('initialize', { adapterID: 'hpi' });
    for (const [settings, cause] of [
      [{ device: 'c5510' }, /Unknown device "c5510".*c6457, c6455, c6748/],
      [{ width: 8 }, /16 or 32 bits wide.*cannot be 8/],
      [{ device: 'c6748', width: 32 }, /16 bits wide/],
      [{ device: 'c6748' }, /Section \.text at 0x00800000.*"memory"/],
      [{ endian: 'big' }, /little-endian/],
      [{ memory: [{ start: 'soon', size: 1 }] }, /"start".*"soon"/],
      [{ memory: [{ start: '0xFFFFFFF0', size: 32 }] }, /past the end/],
      [{ memory: 7 }, /"memory" takes/],
      [{ start: 'no' }, /"start" must be true or false/],
      [{ model: { speed: 1 } }, /"model" has no "speed"/],
      [{ program: fixture('image/program.c') }, /program\.c/],
      [{ trace: 'cycles.txt' }, /\.jsonl or \.vcd/],
    ]) {
      await assert.rejects(client.request('launch', { program, ...settings }), cause);
    }
    await client.request('launch', { program });
    assert.equal((await client.read('greeting', 5)).toString(), 'Hello');
  });
});
