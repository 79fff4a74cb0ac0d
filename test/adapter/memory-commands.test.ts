import assert from 'node:assert/strict';
import fs from 'node:fs';
import { bytesOf, fixture, scratchFolder, textOf } from '../image/helpers';
import { Dap, useDap } from '../support/dap';

const DDR2 = '0xE0000000';
const PROGRAM = bytesOf('program-le.bin');

describe('memory commands', () => {
  const dap = useDap();
  const scratch = scratchFolder();

  async function open(program = 'program-le.out'): Promise<Dap> {
    const client = dap();
    await client.request('initialize', {
      adapterID: 'hpi',
      pathFormat: 'path',
      supportsProgressReporting: true,
    });
    await client.request('launch', { program: fixture(program), start: false });
    await client.request('configurationDone');
    await client.next('stopped');
    return client;
  }

  const hexAt = async (client, reference, count) => (await client.read(reference, count)).toString('hex');

  it('saves what objcopy and srec_cat write for the same program', async () => {
    const client = await open();
    const saved = async (format, memoryReference, count) => {
      await client.request('hpi/saveMemory', { memoryReference, count, format, path: scratch('saved') });
      return fs.readFileSync(scratch('saved'));
    };
    assert.deepEqual(await saved('binary', '0080 0000h', PROGRAM.length), PROGRAM);
    const withoutEntry = textOf('program.hex').replace(/^:04000005.*\n/m, '');
    assert.equal(String(await saved('intel-hex', '_c_int00', PROGRAM.length)), withoutEntry);
    assert.equal(
      String(await saved('dat', 'words', 'sizeof(words)')),
      '1651 1 800150 0 4\n0x11223344\n0x55667788\n0x99AABBCC\n0xDDEEFF00\n',
    );
  });

  for (const program of ['program-le.out', 'program-be.out']) {
    it(`loads back what it saved, over several chunks, with ${program}`, async () => {
      const client = await open(program);
      const bytes = Buffer.from(
        Uint32Array.from({ length: 70_000 }, (_, index) => Math.imul(index + 1, 0x9e3779b1)).buffer,
      );
      for (const [format, start] of [
        ['binary', 0xe000fff1],
        ['intel-hex', 0xe000fff3],
        ['dat', 0xe000fff4],
      ]) {
        const range = { memoryReference: String(start), count: bytes.length };
        await client.write(start, bytes);
        await client.request('hpi/saveMemory', { ...range, format, path: scratch('saved') });
        await client.request('hpi/fillMemory', { ...range, value: 0 });
        const where = format === 'binary' ? { memoryReference: String(start) } : {};
        const loaded = await client.request('hpi/loadMemory', { path: scratch('saved'), ...where });
        assert.deepEqual(loaded, { address: start, bytes: bytes.length, warnings: [] });
        assert.ok(bytes.equals(await client.read(start, bytes.length)), format);
      }
    });
  }

  it("fills in the DSP's byte order, from any address, and keeps the neighbours", async () => {
    const little = await open();
    await little.request('hpi/fillMemory', {
      memoryReference: '(char *)words + 1',
      count: 7,
      value: '0xA1B2',
      unit: 2,
    });
    assert.equal(await hexAt(little, 'words', 12), '44b2a1b2a1b2a1b2ccbbaa99');

    const big = await open('program-be.out');
    await big.request('hpi/fillMemory', {
      memoryReference: '0xE0000001',
      count: 0x40008,
      value: 'gain * 2',
      unit: 4,
    });
    assert.equal(await hexAt(big, '0xE003FFFD', 14), 'fffffffafffffffafffffffa0000');
  });

  it('lists what differs from the program or a file', async () => {
    const client = await open();
    const same = await client.request('hpi/compareMemory', {});
    assert.deepEqual([same.comparedBytes, same.differingBytes, same.differences], [PROGRAM.length, 0, []]);

    await client.write('words', [0, 0x33, 0x22, 0], 0);
    await client.write('gain', [5]);
    assert.deepEqual((await client.request('hpi/compareMemory', {})).differences, [
      {
        address: 0x800150,
        size: 4,
        section: '.fardata',
        symbol: 'words',
        expected: '44332211',
        actual: '00332200',
      },
      { address: 0x800160, size: 1, section: '.neardata', symbol: 'gain', expected: 'FD', actual: '05' },
    ]);
    assert.equal(
      (await client.request('hpi/compareMemory', { path: fixture('program.srec') })).differingBytes,
      3,
    );
  });

  it('bounds the list of differences, and says what it could not read', async () => {
    const client = await open();
    fs.writeFileSync(scratch('stripes'), Buffer.alloc(16 * 1200, Buffer.alloc(16).fill(1, 0, 1)));
    const result = await client.request('hpi/compareMemory', {
      path: scratch('stripes'),
      memoryReference: String(0xa00000 - 16 * 1100),
      format: 'binary',
    });
    assert.deepEqual([result.differences.length, result.omitted, result.differingBytes], [1000, 100, 1100]);
    assert.deepEqual(
      result.unreadable.map(({ address, size }) => [address, size]),
      [[0xa00000, 1600]],
    );
  });

  it('offers the readings that a file has', async () => {
    const client = await open();
    const labels = async (path) =>
      (await client.request('hpi/fileReadings', { path })).readings.map(({ label }) => label);
    const raw = 'As raw bytes, at an address that you give';
    assert.deepEqual(await labels(fixture('program-le.bin')), [raw]);
    assert.deepEqual(await labels(fixture('table-swapped.bin')), ['As a boot table', raw]);
    assert.deepEqual(await labels(fixture('overlay.out')), ["At the file's own addresses", raw]);
    assert.deepEqual(await labels(fixture('program.hex')), [
      "At the file's own addresses",
      'At an address that you give',
      raw,
    ]);
    fs.writeFileSync(scratch('bad.hex'), textOf('program.hex').replace('2AB4', '2AB5'));
    await assert.rejects(labels(scratch('bad.hex')), /bad\.hex:2: Bad checksum/);
  });

  it('refuses before it changes anything', async () => {
    const client = await open();
    const path = scratch('kept');
    fs.writeFileSync(path, 'kept');
    const { cycles } = await client.state();
    const refused = (command, args, message) =>
      assert.rejects(client.request(`hpi/${command}Memory`, args), message);
    const edge = { memoryReference: '0x009FFFFC', count: 8 };
    await refused('fill', { ...edge, value: 1 }, /Nothing was written.*0x00A00000/);
    await refused(
      'load',
      { path: fixture('program.hex'), memoryReference: '0x009FFFFC' },
      /Nothing was written/,
    );
    await refused('save', { ...edge, path, format: 'binary' }, /Only 4 of the 8 bytes/);
    await refused(
      'save',
      { memoryReference: '0x028C0000', count: 4, path, format: 'binary' },
      /DRR of McBSP 0/,
    );
    await refused('save', { memoryReference: DDR2, count: 6, path, format: 'dat' }, /multiples of 4/);
    await refused('save', { memoryReference: DDR2, count: 4, path, format: 'zip' }, /"format" must be/);
    await refused('fill', { memoryReference: DDR2, count: 4, value: 256 }, /256 does not fit in 8 bits/);
    await refused('fill', { memoryReference: DDR2, count: '-4', value: 0 }, /at least 1 byte/);
    await refused('fill', { memoryReference: DDR2, count: 1.5, value: 0 }, /whole number/);
    await refused('fill', { memoryReference: DDR2, count: 2 ** 31, value: 0 }, /address space/);
    assert.equal((await client.state()).cycles, cycles);
    assert.equal(fs.readFileSync(path, 'utf8'), 'kept');
  });

  it('keeps the old file when suspend holds the port', async () => {
    const client = await open();
    await client.request('hpi/setEmulation', { free: false, soft: true });
    fs.writeFileSync(scratch('kept'), 'kept');
    await assert.rejects(
      client.request('hpi/saveMemory', {
        memoryReference: DDR2,
        count: 4,
        path: scratch('kept'),
        format: 'dat',
      }),
      /SOFT/,
    );
    assert.equal(fs.readFileSync(scratch('kept'), 'utf8'), 'kept');
  });

  it('reports progress, answers meanwhile, and stops on a cancel with the old file kept', async () => {
    const client = await open();
    fs.writeFileSync(scratch('kept'), 'kept');
    const args = { memoryReference: DDR2, count: 2 ** 29, path: scratch('kept'), format: 'intel-hex' };
    const saving = assert.rejects(client.request('hpi/saveMemory', args), /cancelled/);
    const { progressId, cancellable } = await client.next('progressStart');
    assert.ok(cancellable);
    assert.equal((await client.next('progressUpdate')).percentage, 1);
    assert.equal(await hexAt(client, 'gain', 2), 'fdff');
    await client.request('cancel', { progressId });
    await saving;
    assert.equal((await client.next('progressEnd')).progressId, progressId);
    assert.deepEqual(
      [fs.readdirSync(scratch()), fs.readFileSync(scratch('kept'), 'utf8')],
      [['kept'], 'kept'],
    );
  });

  it('says how far a cancelled fill got', async () => {
    const client = await open();
    const filling = assert.rejects(
      client.request('hpi/fillMemory', { memoryReference: DDR2, count: 2 ** 29, value: 7 }),
      /cancelled/,
    );
    const { requestId } = await client.next('progressStart');
    await client.next('progressUpdate');
    await client.request('cancel', { requestId });
    await filling;
    const written = Number(/The first (\d+) bytes were written/.exec(client.output)[1]);
    assert.equal(await hexAt(client, 0xe0000000 + written - 1, 2), '0700');
  });

  it('leaves no part of a file behind when the session ends', async () => {
    const client = await open();
    client
      .request('hpi/saveMemory', {
        memoryReference: DDR2,
        count: 2 ** 29,
        path: scratch('new'),
        format: 'dat',
      })
      .catch(() => {});
    await client.next('progressUpdate');
    const exited = new Promise((resolve) => client.process.once('exit', resolve));
    await client.request('disconnect');
    await exited;
    assert.deepEqual(fs.readdirSync(scratch()), []);
  });
});
