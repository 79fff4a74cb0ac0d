import fc from 'fast-check';
import assert from 'node:assert/strict';
import { writeRun } from '../../src/hpi/bus';
import { DUALHPIA, HPIARWSEL, HWOB, L2, L2_END, Rig, series } from '../engine/rig';

const MCBSP_DRR = 0x028c_0000;
const TIMER = 0x0294_0000;
const MODE = HWOB | DUALHPIA | HPIARWSEL;

const read = async (rig, address, size) => [...(await rig.driver.memory.read([{ address, size }]))[0]];

describe("the host driver's byte ranges", () => {
  const AREA = 400;
  const operation = fc.oneof(
    fc.record({ offset: fc.nat(AREA), bytes: fc.uint8Array({ maxLength: 200, size: 'max' }) }),
    fc.record({ ranges: fc.array(fc.tuple(fc.nat(AREA), fc.nat(200)), { maxLength: 5 }) }),
    fc.record({ mode: fc.nat(0xfff).map((bits) => bits & MODE) }),
  );
  const setting = fc.oneof(
    fc.record({
      device: fc.constant('c6457'),
      width: fc.constantFrom(16, 32),
      base: fc.constantFrom(L2, L2_END - 600, 2 ** 32 - 600),
      handshake: fc.constant('pin'),
    }),
    fc.record({
      device: fc.constant('c6455'),
      width: fc.constantFrom(16, 32),
      base: fc.constant(L2),
      handshake: fc.constantFrom('poll', 'none'),
    }),
    fc.record({
      device: fc.constant('c6748'),
      base: fc.constant(0x1184_0000 - 600),
      handshake: fc.constantFrom('pin', 'none'),
    }),
  );

  it('match what the CPU sees, leave nothing posted, keep the mode, stay in the region and cause no finding', () =>
    fc.assert(
      fc.asyncProperty(
        setting,
        fc.constantFrom('little', 'big'),
        fc.array(operation),
        async ({ base, handshake, ...options }, endian, operations) => {
          const rig = new Rig({ ...options, endian });
          const { port, memory } = rig.driver;
          const touched = rig.spyOnDma();
          const plain = new Uint8Array(600);
          let mode = 0;
          port.handshake = handshake;
          for (const { offset, bytes, ranges, ...rest } of operations) {
            if (bytes) {
              await memory.write(base + offset, bytes);
              plain.set(bytes, offset);
            } else if (ranges) {
              const results = await memory.read(
                ranges.map(([from, size]) => ({ address: base + from, size })),
              );
              assert.deepEqual(
                results.map((result) => [...result]),
                ranges.map(([from, size]) => [...plain.subarray(from, from + size)]),
              );
            } else {
              await port.send([writeRun('hpic', (mode = rest.mode))]);
            }
            assert.deepEqual([rig.state.writeWords, rig.state.hpic & MODE], [[], mode]);
          }
          await rig.delay(5000);
          assert.deepEqual(
            touched.filter((address) => !rig.map.isReachable(address)),
            [],
          );
          assert.deepEqual(
            [[...plain.keys()].map((i) => rig.engine.load(base + i, 1)), rig.codes],
            [[...plain], []],
          );
        },
      ),
      { seed: 6457, numRuns: 200 },
    ));

  for (const width of [16, 32]) {
    it(`cost at most N + 3 cycles for N words in HPI${width}`, async () => {
      for (const words of [1, 2, 3, 8, 9, 1000]) {
        const rig = new Rig({ width });
        await rig.driver.memory.write(L2, new Uint8Array(4 * words));
        assert.ok(rig.cycles.splice(0).length <= words + 3);
        await read(rig, L2, 4 * words);
        assert.equal(rig.cycles.length, words + 1);
      }
    });
  }

  it('never prefetch past the end of a region', async () => {
    for (const words of series(40)) {
      const rig = new Rig();
      const fetched = rig.spyOnDma();
      await read(rig, L2_END - 4 * words, 4 * words);
      await rig.delay(5000);
      assert.equal(Math.max(...fetched), L2_END - 4);
    }
  });

  it('stop before a register with a read side effect, and never touch it', async () => {
    const rig = new Rig({ memory: [{ address: MCBSP_DRR - 0x100, size: 0x100 }] });
    const touched = rig.spyOnDma();
    assert.equal((await read(rig, MCBSP_DRR - 0x100, 0x200)).length, 0x100);
    assert.equal((await read(rig, TIMER, 0x100)).length, 0x10);
    await rig.driver.memory.read([
      { address: TIMER + 0x0c, size: 4 },
      { address: TIMER + 0x14, size: 4 },
    ]);
    await rig.driver.memory.write(TIMER + 0x10, new Uint8Array(4));
    await assert.rejects(rig.driver.memory.write(TIMER + 0x10, new Uint8Array(1)), /CNTLO of Timer 0/);
    await rig.delay(5000);
    assert.deepEqual([touched.includes(MCBSP_DRR), touched.includes(TIMER + 0x10)], [false, false]);
    await rig.driver.memory.readDeliberately({ address: MCBSP_DRR, size: 4 });
    assert.ok(touched.includes(MCBSP_DRR));
  });

  it('give the readable prefix of a range that runs out of memory', async () => {
    const rig = new Rig();
    rig.poke(L2_END - 4, 0x44332211);
    assert.deepEqual(
      [await read(rig, L2_END - 3, 100), await read(rig, L2_END, 4), rig.codes],
      [[0x22, 0x33, 0x44], [], []],
    );
  });

  it('refuse a write that runs out of memory, before any cycle', async () => {
    const rig = new Rig();
    await assert.rejects(
      rig.driver.memory.write(L2_END - 2, new Uint8Array(4)),
      /Nothing is mapped at 0x00A00000/,
    );
    await assert.rejects(rig.driver.memory.write(2 ** 32 - 2, new Uint8Array(4)), /32-bit address space/);
    assert.deepEqual(rig.cycles, []);
  });

  it('refuse to poll their way to the very end of a region', async () => {
    const rig = new Rig();
    rig.driver.port.handshake = 'poll';
    await assert.rejects(read(rig, L2_END - 32, 4), /Without the HRDY pin.*0x00A00000/);
  });

  it('keep both of two overlapping writes to one word', async () => {
    const rig = new Rig();
    await Promise.all([0, 1, 2, 3].map((i) => rig.driver.memory.write(L2 + i, Uint8Array.of(i + 1))));
    assert.deepEqual(rig.peek(L2), [0x04030201]);
  });

  it('say why a held port gives nothing', async () => {
    const rig = new Rig();
    rig.softStop();
    await assert.rejects(read(rig, L2, 4), /FREE = 0 and SOFT = 1/);
  });
});
