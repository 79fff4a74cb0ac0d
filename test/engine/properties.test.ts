import fc from 'fast-check';
import assert from 'node:assert/strict';
import { STROBE_STYLES } from '../../src/engine/wiring';
import { DSPINT, DUALHPIA, FETCH, HINT, HPIARWSEL, HWOB, IDLE, L2, L2_END, Rig, series, SOFT } from './rig';

const SEED = 6457;
const word = fc.integer({ min: 0, max: 0xffff_ffff });
const step = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });

describe('random cycles', () => {
  const WINDOW = 48;
  const steps = fc.array(
    fc.oneof(
      step('address', { index: fc.nat(WINDOW) }),
      step('write', {
        access: fc.constantFrom('hpid', 'hpid++'),
        values: fc.array(word, { minLength: 1, maxLength: 11 }),
      }),
      step('read', { access: fc.constantFrom('hpid', 'hpid++'), count: fc.integer({ min: 1, max: 11 }) }),
      step('hpic', { bits: fc.constantFrom(0, HWOB, FETCH, HWOB | FETCH) }),
      step('delay', { ns: fc.nat(2000) }),
      step('suspend'),
    ),
    { maxLength: 40, size: 'max' },
  );
  const hardware = fc.record({
    width: fc.constantFrom(16, 32),
    wiring: fc.record({ style: fc.constantFrom(...STROBE_STYLES), usesHas: fc.boolean() }),
  });

  it('behave like plain memory behind one address register, in single mode', () =>
    fc.assert(
      fc.asyncProperty(hardware, steps, async (options, sequence) => {
        const rig = new Rig(options);
        const plain = new Array(1000).fill(0);
        let index = 0;
        /** A held cycle is sent again after a resume, as H-63 allows. */
        const send = (access, write, values) => {
          const data = Uint32Array.from(values);
          const { completed, held } = rig.attempt(access, { write, data });
          if (held) {
            rig.engine.resume();
            assert.equal(rig.attempt(access, { write, data: data.subarray(completed) }).held, undefined);
          }
          return [...data];
        };
        const next = (access) => (access === 'hpid' ? index : index++);

        rig.address(L2);
        for (const { kind, access, ...args } of sequence) {
          if (kind === 'address') send('hpia', true, [L2 / 4 + (index = args.index)]);
          if (kind === 'write')
            send(access, true, args.values).forEach((value) => (plain[next(access)] = value));
          if (kind === 'read')
            send(access, false, series(args.count)).forEach((value) =>
              assert.equal(value, plain[next(access)]),
            );
          if (kind === 'delay') await rig.delay(args.ns);
          if (kind === 'suspend') rig.softStop();
          if (kind === 'hpic') {
            rig.write('hpic', args.bits);
            rig.lowHalfFirst = (args.bits & HWOB) !== 0;
          }
          assert.equal(rig.read('hpia'), L2 / 4 + index);
          assert.ok(Math.max(...rig.levels) <= 8);
        }
        rig.engine.resume();
        await rig.delay(5000);
        assert.deepEqual([rig.peek(L2, plain.length), rig.codes], [plain, []]);
      }),
      { seed: SEED, numRuns: 300 },
    ));

  it('copy one area to another in dual mode, however reads and writes interleave', () =>
    fc.assert(
      fc.asyncProperty(hardware, fc.array(fc.tuple(fc.nat(12), fc.nat(2000))), async (options, rounds) => {
        const rig = new Rig(options);
        rig.poke(L2, ...series(200));
        rig.dual(L2, L2 + 0x1000);
        let copied = 0;
        for (const [count, pause] of rounds) {
          rig.write('hpid++', ...rig.readMany('hpid++', count));
          copied += count;
          await rig.delay(pause);
        }
        await rig.delay(5000);
        assert.deepEqual([rig.peek(L2 + 0x1000, copied + 1), rig.codes], [[...series(copied), 0], []]);
      }),
      { seed: SEED, numRuns: 100 },
    ));
});

describe('the fast path for bursts', () => {
  // Near the boot address, a page's end, the end of L2, and the end of the address space.
  const place = fc
    .tuple(fc.constantFrom(L2 - 0x80, L2, L2 + 0xfe00, L2_END - 0x200, 0xffff_fe00), fc.nat(100))
    .map(([base, words]) => base + 4 * words);
  const count = fc.integer({ min: 1, max: 160 });
  const steps = fc.array(
    fc.oneof(
      { weight: 3, arbitrary: step('address', { place }) },
      { weight: 4, arbitrary: step('write', { count, first: word }) },
      { weight: 4, arbitrary: step('read', { count }) },
      step('hpic', {
        bits: fc
          .subarray([HWOB, DUALHPIA, HPIARWSEL, FETCH, HINT])
          .map((set) => set.reduce((a, b) => a | b, 0)),
      }),
      step('order'),
      step('store', { place }),
      step('code', { place }),
      step('half'),
      step('delay', { ns: fc.nat(2000) }),
      step('suspend', { on: fc.boolean() }),
      step('boot'),
    ),
    { maxLength: 14, size: 'max' },
  );

  async function play(options, sequence) {
    const rig = new Rig(options);
    const { engine } = rig;
    const log = [];
    const { onCycles } = engine.bus;
    let longestRecord = 0;
    engine.bus.onCycles = (record) => {
      longestRecord = Math.max(longestRecord, record.data.length);
      onCycles(record);
    };
    engine.writeRegister('pwremu', SOFT);
    rig.address(L2 + 0x100);
    for (const { kind, ...args } of sequence) {
      if (kind === 'address') log.push(rig.tryWrite('hpia', args.place / 4));
      if (kind === 'write') log.push(rig.tryWrite('hpid++', ...series(args.count, args.first)));
      if (kind === 'read') log.push(rig.tryRead('hpid++', args.count));
      if (kind === 'hpic') rig.write('hpic', args.bits);
      if (kind === 'order') rig.lowHalfFirst = !rig.lowHalfFirst;
      if (kind === 'store' && rig.map.isReachable(args.place)) engine.store(args.place, 4, 0xabcdef);
      if (kind === 'code') engine.markCode([{ name: '.text', address: args.place, size: 30 }]);
      if (kind === 'half' && options.width === 16) log.push(rig.tryWrite('hpid++.first', 1));
      if (kind === 'delay') await rig.delay(args.ns);
      if (kind === 'suspend') engine[args.on ? 'suspend' : 'resume']();
      if (kind === 'boot') {
        rig.poke(L2, IDLE);
        rig.write('hpic', DSPINT);
      }
      log.push(rig.state);
    }
    const memory = [L2, L2 + 0xfe00, L2_END - 0x200, 0xffff_fe00].map((base) =>
      rig.peek(base, base > L2_END ? 128 : 1000),
    );
    return { longestRecord, outcome: { log, memory, cycles: rig.cycles, findings: rig.findings } };
  }

  it('gives the same data, times, findings and state as cycle by cycle', async () => {
    let skipping = 0;
    const hardware = fc.record({
      width: fc.constantFrom(16, 32),
      model: fc.record({
        cpuMegahertz: fc.constantFrom(1000, 1200, 50),
        writeTimeoutClocks: fc.constantFrom(256, 256, 3, 9),
      }),
    });
    await fc.assert(
      fc.asyncProperty(hardware, steps, async (options, sequence) => {
        const fast = await play(options, sequence);
        const slow = await play({ ...options, skipBursts: false }, sequence);
        assert.deepEqual(fast.outcome, slow.outcome);
        assert.equal(slow.longestRecord, 1);
        if (fast.longestRecord > 1) skipping++;
      }),
      { seed: SEED, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) },
    );
    assert.ok(skipping > 50, `only ${skipping} runs took the fast path`);
  });
});
