import assert from 'node:assert/strict';
import { DSPINT, DUALHPIA, HINT, HPIRST, HRDY, HWOB, HWOBSTAT } from '../engine/rig';
import { fixture, useDap } from '../support/dap';

describe('the port over DAP', () => {
  const dap = useDap();
  const open = (more?) => dap().open({ program: fixture('image/program-le.out'), start: false, ...more });
  const running = () => dap().open({ program: fixture('../../examples/filter/filter.out') });

  it('gives its state at no cost in cycles', async () => {
    const client = await open();
    await client.read('0x00900000', 4);
    const state = await client.state();
    const { hpic, hpiar, hpiaw, pwremu, readFifo, writeFifo, dmaHalted, estimated } = state;
    assert.deepEqual(
      [hpic, hpiar, hpiaw, pwremu, readFifo, writeFifo, dmaHalted, estimated],
      [HRDY, 0x240000, 0x240000, 0, 0, 0, false, false],
    );
    assert.deepEqual(await client.state(), state);
  });

  for (const [free, soft] of [
    [false, false],
    [true, false],
    [true, true],
  ]) {
    it(`reads through a suspend with FREE ${free} and SOFT ${soft}`, async () => {
      const client = await running();
      await client.request('hpi/setEmulation', { free, soft });
      await client.request('pause', { threadId: 1 });
      assert.equal((await client.next('stopped')).reason, 'pause');
      const { pwremu, suspended, dmaHalted } = await client.state();
      assert.deepEqual([pwremu, suspended, dmaHalted], [Number(free) + 2 * Number(soft), true, false]);
      assert.equal((await client.read('0x00900000', 4)).length, 4);
    });
  }

  it('fails at once during a soft stop, says why, posts nothing, and works again on resume', async () => {
    const client = await running();
    await client.request('hpi/setEmulation', { free: false, soft: true });
    await client.write('0x00900000', [1, 2, 3, 4]);
    await client.request('pause', { threadId: 1 });
    await client.next('stopped');
    await assert.rejects(client.read('0x00900000', 4), /FREE = 0 and SOFT = 1/);
    await assert.rejects(client.write('0x00900000', [9, 9, 9, 9]), /FREE = 0 and SOFT = 1/);
    assert.equal((await client.state()).dmaHalted, true);
    await client.request('continue', { threadId: 1 });
    await client.next('continued');
    assert.deepEqual([...(await client.read('0x00900000', 4))], [1, 2, 3, 4]);
  });

  it('shows the registers and their bits as a scope, where bits can be set', async () => {
    const client = await open({ width: 16 });
    const registers = await client.rows(['HPI Port']);
    assert.deepEqual(
      registers.map(({ name }) => name),
      ['HPIC', 'HPIAR', 'HPIAW', 'PWREMU_MGMT', 'Read FIFO', 'Write FIFO'],
    );
    await client.request('setVariable', {
      variablesReference: registers[0].variablesReference,
      name: 'HWOB',
      value: '1',
    });
    const set = (await client.rows(['HPI Port', 'HPIC'])).filter(({ value }) => value === '1');
    assert.deepEqual(
      set.map(({ name }) => name),
      ['HWOB', 'HRDY', 'HWOBSTAT'],
    );
    assert.equal((await client.read('greeting', 5)).toString(), 'Hello', 'the driver follows HWOB');
  });

  it('changes a bit only from a side that may', async () => {
    const client = await open();
    const setBit = (name, value, side?) =>
      client.request('hpi/setBit', { register: 'hpic', name, value, side });
    await setBit('DUALHPIA', true);
    await setBit('HINT', true, 'cpu');
    await setBit('HWOB', true, 'host');
    assert.equal((await client.state()).hpic, DUALHPIA | HINT | HWOB | HWOBSTAT | HRDY);
    await assert.rejects(setBit('HINT', true, 'host'), /The host cannot set HINT/);
    await assert.rejects(setBit('HRDY', false), /Neither side can clear HRDY/);
    await setBit('HPIRST', true);
    assert.equal((await client.state()).hpic & HPIRST, HPIRST);
    await assert.rejects(client.read('greeting', 4), /HPIRST/);
  });

  it('has both resets, and boots again after the hardware one', async () => {
    const client = await running();
    await client.request('pause', { threadId: 1 });
    await client.request('hpi/setEmulation', { free: true, soft: false });
    await client.read('0x00900000', 64);
    await client.request('hpi/reset', { kind: 'software' });
    const soft = await client.state();
    assert.deepEqual([soft.readFifo, soft.pwremu, soft.hpiar], [0, 1, 0x240010]);

    await client.request('hpi/reset', { kind: 'hardware' });
    await client.next('stopped', ({ reason }) => reason === 'entry');
    const hard = await client.state();
    assert.deepEqual([hard.hpic & DSPINT, hard.pwremu, hard.hpiar], [0, 0, 0]);
    await client.request('continue', { threadId: 1 });
    assert.match((await client.state()).cpu, /running|idle/);
  });
});
