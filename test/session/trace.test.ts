import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'vcd-parser';
import { TraceFile } from '../../src/session/trace/trace-file';
import { HWOB, L2, Rig, series } from '../engine/rig';
import { fixture, useDap } from '../support/dap';

describe('traces', () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'hpi-trace-'))));
  after(() => rmSync(folder, { recursive: true }));

  function record(name, width, play) {
    const rig = new Rig({ width });
    const trace = new TraceFile(join(folder, name), rig.map.device, width);
    rig.engine.bus.onCycles = (cycles) => trace.add(cycles);
    play(rig);
    trace.close();
    return readFileSync(join(folder, name), 'utf8');
  }

  const linesOf = (text) => text.trimEnd().split('\n');

  it('.jsonl has a line for each cycle, long bursts included', () => {
    const lines = linesOf(
      record('burst.jsonl', 32, (rig) => {
        rig.write('hpic', HWOB);
        rig.address(L2);
        rig.write('hpid++', ...series(5000, 17));
      }),
    );
    assert.equal(
      lines[2],
      '{"time": 54, "by": "flow", "access": "hpid++", "write": true, "data": 17, "wait": 0}',
    );
    const cycles = lines.slice(2).map((line) => JSON.parse(line));
    assert.deepEqual(
      cycles.map(({ time, data }) => [time, data]),
      series(5000, 0).map((i) => [54 + 27 * i, 17 + i]),
    );
  });

  it('.jsonl has whole words in HPI16, and marks a lone halfword', () => {
    const text = record('halves.jsonl', 16, (rig) => {
      rig.address(L2);
      rig.write('hpid.first', 0x1122);
    });
    const cycles = linesOf(text).map((line) => JSON.parse(line));
    assert.deepEqual(
      cycles.map(({ time, data, half }) => [time, data, half]),
      [
        [0, L2 / 4, undefined],
        [54, 0x1122, 'first'],
      ],
    );
  });

  it('.vcd shows each strobe on the pins, to a reader that is not ours', async () => {
    const text = record('pins.vcd', 16, (rig) => {
      rig.poke(L2, 0x11223344);
      rig.write('hpic', HWOB);
      rig.lowHalfFirst = true;
      rig.address(L2);
      rig.read('hpid');
    });
    const { timescale, signal } = await parse(text);
    const waves = Object.fromEntries(signal.map(({ signalName, wave }) => [/\w+/.exec(signalName)[0], wave]));
    const levelAt = (pin, time) => parseInt(waves[pin].findLast(([at]) => Number(at) <= time)[1], 2);
    const edges = (level) =>
      waves.HDS1.flatMap(([at, value]) => (value === level && Number(at) > 0 ? Number(at) : []));
    const strobes = edges('0').map((falls, i) => {
      const rises = edges('1')[i];
      assert.ok(rises - falls >= 15 && levelAt('HRDY', rises) === 0 && levelAt('HCS', rises) === 0);
      return [
        ...['HCNTL', 'HRW', 'HHWIL'].map((pin) => levelAt(pin, falls - 5)),
        levelAt('HD', rises),
        levelAt('HRDY', falls),
      ];
    });
    assert.equal(timescale, '1ns');
    assert.deepEqual(strobes, [
      [0b00, 0, 0, HWOB, 0],
      [0b00, 0, 1, HWOB, 0],
      [0b10, 0, 0, 0x0000, 0],
      [0b10, 0, 1, 0x0020, 0],
      [0b11, 1, 0, 0x3344, 1],
      [0b11, 1, 1, 0x1122, 0],
    ]);
  });

  it('name a file that cannot be written', () => {
    const path = join(folder, 'missing', 'cycles.vcd');
    assert.throws(
      () => new TraceFile(path, new Rig().map.device, 32),
      /the trace .*missing.*no such file or folder/,
    );
  });

  describe('of a debug session', () => {
    const dap = useDap();

    it("hold every one of the debugger's cycles", async () => {
      const trace = join(folder, 'session.jsonl');
      const client = await dap().open({ program: fixture('image/program-le.out'), start: false, trace });
      await client.read('greeting', 4);
      const { cycles } = await client.state();
      await client.request('disconnect');
      const lines = linesOf(readFileSync(trace, 'utf8')).map((line) => JSON.parse(line));
      assert.deepEqual(
        [lines.length, lines.at(-1).by, lines.at(-1).data],
        [cycles, 'debugger', Buffer.from('Hell').readUInt32LE()],
      );
    });
  });
});
