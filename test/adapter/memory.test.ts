import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture, useDap } from '../support/dap';

const L2_END = 0x00a0_0000;

/** From the cross tools' own `nm` and `objcopy`. */
function reference(order) {
  const symbols = readFileSync(fixture(`image/program-${order}.nm`), 'utf8');
  return {
    program: fixture(`image/program-${order}.out`),
    bytes: readFileSync(fixture(`image/program-${order}.bin`)),
    addressOf: (name) => parseInt(new RegExp(`^(\\w+) . ${name}$`, 'm').exec(symbols)[1], 16),
  };
}

describe('memory over DAP', () => {
  const dap = useDap();
  const { program, addressOf } = reference('le');
  const open = (more?) => dap().open({ program, start: false, ...more });

  for (const [order, width] of [
    ['le', 32],
    ['le', 16],
    ['be', 32],
    ['be', 16],
  ]) {
    it(`reads program-${order}.out back by HPI${width} cycles`, async () => {
      const { program, bytes } = reference(order);
      const client = await open({ program, width });
      const before = await client.state();
      assert.deepEqual(await client.read('0x00800000', bytes.length), bytes);
      const after = await client.state();
      assert.deepEqual(
        [after.cycles - before.cycles, after.roundTrips - before.roundTrips],
        [Math.ceil(bytes.length / 4) + 1, 1],
      );
    });
  }

  it('takes a reference as hex, decimal, TI hex, a symbol or an expression, with any offset', async () => {
    const client = await open();
    const address = addressOf('greeting');
    const tiHex = `${address.toString(16).padStart(8, '0').replace(/..../, '$& ')}h`;
    const cases = [
      [`0x${address.toString(16)}`, 7],
      [`${address + 10}`, -3],
      [tiHex, 7],
      ['greeting', 7],
      ['&greeting[9]', -2],
    ];
    for (const [memoryReference, offset] of cases) {
      const reply = await client.request('readMemory', { memoryReference, offset, count: 3 });
      assert.deepEqual([Number(reply.address), atob(reply.data)], [address + 7, 'HPI']);
    }
    await assert.rejects(client.read('nowhere', 4), /nowhere/);
  });

  it('answers a count of 0 with no cycle', async () => {
    const client = await open();
    const { cycles } = await client.state();
    assert.equal((await client.read('0x00800000', 0)).length, 0);
    assert.equal((await client.state()).cycles, cycles);
  });

  it('gives the readable prefix, and how much to skip', async () => {
    const client = await open();
    const shape = async (address, count) => {
      const reply = await client.request('readMemory', { memoryReference: '0', offset: address, count });
      return [atob(reply.data).length, reply.unreadableBytes];
    };
    assert.deepEqual(await shape(L2_END - 6, 100), [6, 94]);
    assert.deepEqual(await shape(0x0080_0000 - 16, 100), [0, 16]);
    assert.deepEqual(await shape(0xffff_fffe, 10), [2, 8]);
    assert.deepEqual(await shape(-8, 16), [0, 16]);
    assert.deepEqual(await shape(0x0294_0000, 4096), [16, 4], "Timer 0's CNTLO has a read side effect");
    assert.match(client.output, /does not model "Timer 0"/);
  });

  it('writes any range, keeps its neighbours, and tells the views in their own spelling', async () => {
    const client = await open();
    const decimal = String(addressOf('greeting'));
    await Promise.all([client.read('greeting', 11), client.read(decimal, 11), client.read('0x00900000', 4)]);
    await client.next('invalidated');
    assert.deepEqual(await client.write('greeting', Buffer.from('EY!'), 1), { offset: 1, bytesWritten: 3 });
    assert.equal((await client.read('greeting', 10)).toString(), 'HEY!o, HPI');
    const seen = client.events.length;
    await client.write('greeting', Buffer.from('J'));
    await client.next('invalidated', () =>
      client.events.slice(seen).some(({ event }) => event === 'invalidated'),
    );
    const told = client.events.slice(seen).filter(({ event }) => event === 'memory');
    assert.deepEqual(
      told.map(({ body }) => body).toSorted((a, b) => a.memoryReference.localeCompare(b.memoryReference)),
      [
        { memoryReference: decimal, offset: 0, count: 11 },
        { memoryReference: 'greeting', offset: 0, count: 11 },
      ],
    );
    assert.equal((await client.state()).writeFifo, 0);
  });

  it('writes past the end of memory only in part, and only when that is allowed', async () => {
    const client = await open();
    const args = { memoryReference: String(L2_END - 2), data: btoa('abcd') };
    await assert.rejects(client.request('writeMemory', args), /Nothing is mapped at 0x00A00000/);
    assert.deepEqual([...(await client.read(L2_END - 2, 2))], [0, 0]);
    assert.equal((await client.request('writeMemory', { ...args, allowPartial: true })).bytesWritten, 2);
    assert.equal((await client.read(L2_END - 2, 2)).toString(), 'ab');
  });

  it('holds 16 MiB in one request, and names the limit past it', async () => {
    const client = await open();
    await client.write('0xE0FFFFFF', [7]);
    assert.equal((await client.read('0xE0000000', 2 ** 24)).at(-1), 7);
    await assert.rejects(client.read('0xE0000000', 2 ** 24 + 1), /16 MiB/);
  });
});
