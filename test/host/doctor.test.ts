import assert from 'node:assert/strict';
import { Doctor } from '../../src/host/doctor/doctor';
import { chooseScratch } from '../../src/host/doctor/scratch';
import { writeRun } from '../../src/hpi/bus';
import { findDevice } from '../../src/hpi/devices';
import { ForwardingBus } from '../../src/hpi/forwarding-bus';
import { MemoryMap } from '../../src/hpi/memory-map';
import { DSPINT, DUALHPIA, HINT, HPIARWSEL, HWOB, MODE_BITS, SOFT } from '../../src/hpi/registers';
import { newEngine } from '../support/boards';

const ALL_CHECKS = 9;
const wordAt = (address) => Math.imul(address, 0x9e3779b1) >>> 0;

/** Examines an engine, and holds doctor to its promises whatever it finds. */
async function examine(
  board = {},
  { prepare = undefined, wrap = (bus) => bus, handshake = 'pin', untilThroughput = true } = {},
) {
  const engine = newEngine(board);
  const map = new MemoryMap(findDevice(board.device ?? 'c6457'));
  const scratch = { address: chooseScratch(map).address, size: 256 };
  const addresses = Array.from({ length: scratch.size / 4 }, (_, i) => scratch.address + 4 * i);
  for (const address of addresses) engine.memory.writeWord(address, wordAt(address));
  await prepare?.(engine);
  const hpicBefore = engine.portState().hpic;
  const written = [];
  const { port } = engine;
  const post = port.dma.post.bind(port.dma);
  port.dma.post = (word) => post((written.push(word.address), word));

  const found = [];
  const stop = new AbortController();
  const report = (diagnosis) => found.push(diagnosis) === ALL_CHECKS - 1 && untilThroughput && stop.abort();
  await new Doctor({ bus: wrap(engine.bus), map, handshake, scratch, report, signal: stop.signal }).examine();

  await engine.bus.delay(1e6);
  assert.deepEqual(
    written.filter((address) => !addresses.includes(address)),
    [],
  );
  assert.deepEqual(
    addresses.map((address) => engine.memory.readWord(address)),
    addresses.map(wordAt),
  );
  const kept = MODE_BITS | DSPINT | HINT;
  assert.equal(engine.portState().hpic & kept, hpicBefore & kept);
  const problems = found.filter(({ verdict }) => verdict === 'problem').map(({ text }) => text);
  return {
    found,
    written,
    problems: problems.join('\n'),
    textOf: (name) => found.find(({ check }) => check === name).text,
  };
}

async function assertDiagnosis(board, expected) {
  const { problems, written } = await examine(board);
  if (typeof expected === 'string') assert.equal(problems, expected);
  else assert.match(problems, expected);
  assert.deepEqual(written, [], 'wiring that cannot be trusted must not be written through');
}

const send = (engine, ...runs) => engine.bus.transfer({ runs, handshake: 'pin', by: 'flow' });

describe('doctor', () => {
  for (const board of [{ width: 32 }, { width: 16 }, { device: 'c6748', width: 16 }]) {
    it(`finds nothing wrong with a sound ${JSON.stringify(board)}`, async () => {
      const { found, written, textOf } = await examine(board, { untilThroughput: false });
      assert.deepEqual(
        found.map(({ verdict }) => verdict),
        Array(ALL_CHECKS).fill('ok'),
      );
      assert.ok(written.length > 0);
      assert.match(textOf('HPIA unit'), board.device ? /counts bytes/ : /counts words/);
      assert.match(textOf('HPIARWSEL'), /= 1 selects HPIAR/);
      assert.match(textOf('Throughput'), /^Reads [\d.]+ [kM]B\/s, writes [\d.]+ [kM]B\/s/);
    });
  }

  for (const mode of [HWOB, DUALHPIA, HWOB | DUALHPIA | HPIARWSEL]) {
    it(`copes with the mode ${mode} that a host has left, and puts it back`, async () => {
      const { problems, found } = await examine(
        { width: 16 },
        { prepare: (engine) => send(engine, writeRun('hpic', mode)) },
      );
      assert.deepEqual([problems, found.length], ['', ALL_CHECKS - 1]);
    });
  }

  for (const width of [32, 16]) {
    describe(`in HPI${width}`, () => {
      const lines = [...Array(width).keys()];

      it('names any line that is stuck', async () => {
        for (const line of lines) {
          await assertDiagnosis({ width, faults: { stuckLow: 2 ** line } }, `HD${line} is stuck low.`);
          await assertDiagnosis({ width, faults: { stuckHigh: 2 ** line } }, `HD${line} is stuck high.`);
        }
      });

      it('names a whole dead byte, beside a line that is stuck the other way', () =>
        assertDiagnosis(
          { width, faults: { stuckLow: 0xff, stuckHigh: 0x1000 } },
          'HD0, HD1, HD2, HD3, HD4, HD5, HD6, HD7 are stuck low. HD12 is stuck high.',
        ));

      it('names any line that is swapped with its neighbour or with a far one', async () => {
        for (const line of lines) {
          const pair = [line, (line + (line % 2 ? 1 : width / 2 - 1)) % width].sort((a, b) => a - b);
          await assertDiagnosis(
            { width, faults: { swappedData: pair } },
            `HD${pair[0]} and HD${pair[1]} are swapped.`,
          );
        }
      });

      it('tells HD0 swapped with HD2 from an HPIA that counts bytes', async () => {
        for (const hpiaUnit of ['word', 'byte']) {
          await assertDiagnosis(
            { width, model: { hpiaUnit }, faults: { swappedData: [0, 2] } },
            'HD0 and HD2 are swapped.',
          );
        }
      });

      it('finds swapped HCNTL lines, whatever HPIA points at', async () => {
        const board = { width, faults: { swappedHcntl: true } };
        await assertDiagnosis(board, /^HCNTL0 and HCNTL1 are swapped[^.]*\.$/);
        const { problems, written } = await examine(board, {
          prepare: (engine) => send(engine, writeRun('hpid++', 0x8ff000 >> 2)),
        });
        assert.match(problems, /^HCNTL0 and HCNTL1 are swapped/);
        assert.deepEqual(written, []);
      });

      it('finds the wrong width', () => {
        const dspWidth = 48 - width;
        return assertDiagnosis(
          { width, faults: { dspWidth } },
          RegExp(`^The width is wrong: the bridge drives HPI${width}, and the DSP acts as in HPI${dspWidth}`),
        );
      });

      it('finds that HRDY is ignored, and goes on by polling', async () => {
        const board = { width, faults: { ignoredHrdy: true } };
        const { problems, textOf } = await examine(board);
        assert.match(problems, /^The host ignores HRDY.*set "handshake" to "poll".*$/);
        assert.match(textOf('Memory'), /held both 0 and 1/);
        assert.equal((await examine(board, { handshake: 'poll' })).problems, '');
      });

      it('settles the unit of HPIA (N-1)', async () => {
        const { problems, textOf } = await examine({ width, model: { hpiaUnit: 'byte' } });
        assert.match(problems, /^HPIA counts bytes.*"model": \{"hpiaUnit": "byte"\}.*$/);
        assert.match(textOf('Memory'), /held both 0 and 1/);
      });

      it('settles the polarity of HPIARWSEL (N-2)', async () => {
        const { problems } = await examine({ width, model: { hpiarSelect: 0 } });
        assert.match(problems, /^HPIARWSEL = 0 selects HPIAR.*--model hpiarSelect=0.*$/);
      });

      it('says when nothing drives the bus', async () => {
        await assertDiagnosis({ width, faults: { stuckHigh: 2 ** width - 1 } }, /nothing drives the bus/);
        await assertDiagnosis({ width, faults: { stuckLow: 2 ** width - 1 } }, /nothing may be answering/);
      });
    });
  }

  it('finds an inverted HHWIL, alone or with swapped HCNTL lines', async () => {
    await assertDiagnosis({ width: 16, faults: { invertedHhwil: true } }, /^HHWIL is inverted\. [^.]*\.$/);
    await assertDiagnosis(
      { width: 16, faults: { invertedHhwil: true, swappedHcntl: true } },
      /^HHWIL is inverted.*HCNTL0 and HCNTL1 are swapped/,
    );
  });

  it('stops at an ignored HRDY where there is no bit to poll', () =>
    assertDiagnosis(
      { device: 'c6748', width: 16, faults: { ignoredHrdy: true } },
      /ignores HRDY.*lengthen the strobes\.$/,
    ));

  it('explains a port that is shut, suspended or hung', async () => {
    await assertDiagnosis({ model: { hpiBoot: false } }, /HPIRST holds the port/);
    await assertDiagnosis(
      { model: { unmappedHangs: true } },
      /hangs when it reads an address where nothing answers/,
    );
    const prepare = (engine) => {
      engine.writeRegister('pwremu', SOFT);
      engine.suspend();
    };
    assert.match((await examine({}, { prepare })).problems, /^HPIC answers, but .* FREE = 0 and SOFT = 1/);
  });

  it('does not read on towards a register with side effects', async () => {
    const prepare = (engine) => send(engine, writeRun('hpia', 0x028bff00 >> 2));
    assert.match((await examine({}, { prepare })).problems, /could disturb McBSP 0/);
  });

  /** Changes a bit in the nth long read of the scratch range. */
  const spoilRead = (nth) => (bus) =>
    new (class extends ForwardingBus {
      async transfer(batch) {
        const result = await super.transfer(batch);
        const read = batch.runs.find(({ write, data }) => !write && data.length === 64);
        if (read && --nth === 0) read.data[3] ^= 1;
        return result;
      }
    })(bus);

  it('leaves a scratch range alone that something else is changing', async () => {
    const { problems, written } = await examine({}, { wrap: spoilRead(2) });
    assert.match(problems, /reads differently each time/);
    assert.deepEqual(written, []);
  });

  it('names a word that does not hold its value, and still restores the range', async () => {
    assert.match(
      (await examine({}, { wrap: spoilRead(3) })).problems,
      /^0x008FF00C was given 0x\w{8}, and reads/,
    );
    assert.match((await examine({}, { wrap: spoilRead(5) })).problems, /could not be restored/);
  });
});
