import assert from 'node:assert/strict';
import { useDap } from '../support/dap';
import { ENDIANS, shapesPath } from '../symbols/program';

const L2_END = 0xa00000;

function numbersOf({ values }) {
  const bytes = Buffer.from(values, 'base64');
  return Array.from({ length: bytes.length / 8 }, (_, i) => bytes.readDoubleLE(8 * i));
}

for (const endian of ENDIANS) {
  describe(`the requests of the Memory and Plots views, ${endian}-endian`, () => {
    const dap = useDap();
    const open = () => dap().open({ program: shapesPath(endian), start: false });

    it('reads signals by their C types or by a chosen one, all in one round trip', async () => {
      const client = await open();
      const before = (await client.state()).roundTrips;
      const signals = [
        { expression: 'taps' },
        { expression: 'taps,q15' },
        { expression: 'taps', type: 'q15', channels: 'iq', count: 1 },
        { expression: 'grid' },
        { expression: 'path' },
        { expression: '&ratio,1' },
        { expression: 'data', type: 'int8' },
        { expression: 'weight,q15' },
      ];
      const { readings } = await client.request('hpi/readSignals', { signals });
      assert.equal((await client.state()).roundTrips, before + 1);
      assert.deepEqual(readings.pop(), { kind: 'scalar', value: '-0.5' });
      assert.deepEqual(
        readings.map((reading) => [reading.channels, numbersOf(reading)]),
        [
          [1, [16384, -32768, 32767, 1]],
          [1, [0.5, -1, 32767 / 32768, 1 / 32768]],
          ['iq', [0.5, -1]],
          [3, [1, 2, 3, 4, 5, 6]],
          [2, [1, 2, 3, 4, 5, 6]],
          [1, [Math.fround(0.1)]],
          [1, [1, 2, -2, 0]],
        ],
      );
    });

    it('says what is wrong with one signal, or what it assumed, and still reads the others', async () => {
      const client = await open();
      const cases = [
        [{ expression: 'config' }, /no array of numbers/],
        [{ expression: 'answer++' }, /would change something/],
        [{ expression: 'wild' }, /Nothing is mapped at 0x50000000/],
        [{ expression: 'taps', type: 'int128' }, /"type" must be one of/],
        [{ expression: '0080 0000h' }, /no type, and is read as Signed 16/],
        [{ expression: `(int *)${L2_END - 8}` }, /first 2 of 256 samples/],
        [{ expression: '(char *)0xE0000000,100000' }, /first 65536 of 100000 samples/],
      ];
      const { readings } = await client.request('hpi/readSignals', {
        signals: cases.map(([signal]) => signal),
      });
      cases.forEach(([, expected], i) => assert.match(readings[i].error ?? readings[i].note, expected));
    });

    it('locates objects with their sizes, and names the symbols in a window', async () => {
      const client = await open();
      const locate = (expression) => client.request('hpi/locate', { expression });
      const { address, size } = await locate('taps');
      assert.equal(size, 8);
      assert.deepEqual(await locate('cursor'), { address: address + 2 });
      const { symbols } = await client.request('hpi/memoryWindow', { address: address + 2, size: 4 });
      assert.deepEqual(symbols, [{ name: 'taps', address, size: 6 }]);
    });

    it('tells guarded, unmapped and blocked memory apart', async () => {
      const client = await open();
      const kinds = async (address, size) =>
        (await client.request('hpi/memoryWindow', { address, size })).spans.map((span) => [
          span.gap?.kind,
          span.size,
        ]);
      assert.deepEqual(await kinds(0x0294000c, 8), [
        [undefined, 4],
        ['guarded', 4],
      ]);
      assert.deepEqual(await kinds(0xfffffff0, 64), [[undefined, 16]]);
      await client.request('hpi/setEmulation', { free: false, soft: true });
      assert.deepEqual(await kinds(L2_END - 4, 8), [
        ['blocked', 4],
        ['unmapped', 4],
      ]);
    });

    it('searches both ways, for aligned matches that start in the range', async () => {
      const client = await open();
      const base = 0xe0000000;
      await client.write(base, [0, 7, 8, 0, 7, 8, 7, 8, 0, 7, 8]);
      const bytes = Buffer.of(7, 8).toString('base64');
      const find = async (more) =>
        (await client.request('hpi/searchMemory', { address: base, size: 10, bytes, ...more })).address;
      const found = [
        {},
        { alignment: 2 },
        { backwards: true },
        { backwards: true, alignment: 2 },
        { size: 1 },
      ];
      assert.deepEqual(await Promise.all(found.map(find)), [
        base + 1,
        base + 4,
        base + 9,
        base + 6,
        undefined,
      ]);
    });
  });
}
