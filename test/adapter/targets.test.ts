// One suite, run again on each way to a DSP.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { newEngine, useBoards } from '../support/boards';
import { useDap } from '../support/dap';
import { eventually } from '../support/eventually';
import { EXAMPLE, filterBlocks } from '../support/filter-example';
import { Debugging } from './dsp/debugging';

const TARGETS = {
  'the engine': async () => undefined,
  '`serve` over TCP': async (boards) => (await boards.serve()).url,
  '`serve` over a serial line, in HPI16': async (boards) => {
    const { board, desk } = await boards.cable();
    await boards.serve(['--listen', board, '--width', '16']);
    return desk;
  },
  'the C bridge': async (boards) => (await boards.bridged(newEngine())).url,
};

const FLOW = `
reset
load
start
wait hint within 10s
ack
config.gain = 2
let n = 0
while n < 8 {
  input[n] = 1000 * n
  n = n + 1
}
request = FILTER_BLOCK
dspint
wait hint within 10s
ack
print "peak", result.peak
`;

for (const [name, start] of Object.entries(TARGETS)) {
  describe(`a session on ${name}`, () => {
    const newDap = useDap();
    const boards = useBoards();
    const open = async (settings) =>
      newDap().open({ program: EXAMPLE, target: await start(boards), ...settings });
    const valueOf = async (dap, expression) =>
      (await dap.request('evaluate', { expression, context: 'watch' })).result;
    const isReady = (dap) =>
      eventually(async () => assert.ok((await dap.state()).hpic & 4, 'HINT is not set'));

    it('loads a program, and reads and writes its memory and variables', async () => {
      const dap = await open({ start: false });
      assert.equal((await dap.next('stopped')).reason, 'entry');
      assert.equal(await valueOf(dap, 'config.taps[7]'), '4096');
      assert.match(await valueOf(dap, 'config.mode'), /LOW_PASS/);
      await dap.request('setExpression', { expression: 'config.gain', value: '-3' });
      assert.equal((await dap.read('config', 4)).readInt32LE(), -3);

      const bytes = Buffer.from(Array.from({ length: 5001 }, (_, i) => 7 * i));
      await dap.write('0xE0000003', bytes);
      assert.deepEqual(await dap.read('0xE0000002', 5003), Buffer.from([0, ...bytes, 0]));
      const edge = await dap.request('readMemory', { memoryReference: '0x009FFFFC', count: 12 });
      assert.equal(edge.unreadableBytes, 8);

      const { cycles } = await dap.state();
      await dap.read('0xE0000000', 4000);
      const spent = (await dap.state()).cycles - cycles;
      assert.ok(spent > 1000 && spent < 1010, `${spent} cycles for 1000 words`);
    });

    it('pauses the running program, shows where it is, sets FREE and SOFT, and continues', async () => {
      const dap = await open({});
      const dsp = new Debugging(dap);
      await isReady(dap);
      assert.equal((await dsp.go('pause')).reason, 'pause');
      assert.match((await dsp.stack())[0], /^main:/);
      const { B15 } = await dsp.values('CPU Registers');
      assert.equal(Number(await dsp.evaluate('(unsigned)&__stack_top - $B15 < 64')), 1, B15);

      await dap.request('hpi/setEmulation', { free: true, soft: true });
      assert.equal((await dap.state()).pwremu, 3);
      await dap.request('continue', { threadId: 1 });
      await dap.next('continued');
      await dap.request('setExpression', { expression: 'request', value: 'FILTER_BLOCK' });
      await dap.request('hpi/setBit', { register: 'hpic', name: 'DSPINT', value: true });
      await eventually(async () => assert.equal(await valueOf(dap, 'result.blocks'), '1'));
    });

    it('steps a flow that boots the program and has it filter a block, and restarts it', async () => {
      const flow = path.join(boards.folder(), 'flow.hpi');
      fs.writeFileSync(flow, FLOW);
      const dap = await open({ flow, stopOnEntry: true });
      const [expected] = filterBlocks([Array.from({ length: 256 }, (_, n) => (n < 8 ? 1000 * n : 0))], 2);
      for (const round of ['launch', 'restart']) {
        if (round === 'restart') await dap.request('restart');
        await dap.next('stopped', ({ threadId }) => threadId === 2);
        await dap.request('next', { threadId: 2 });
        await dap.next('stopped', ({ threadId }) => threadId === 2);
        assert.equal((await dap.frames(2))[0].line, 3);
        await dap.request('continue', { threadId: 2 });
        const { output } = await dap.next('output', ({ output }) => /^peak|error/.test(output));
        assert.equal(output, `peak ${Math.max(...expected)}\n`);
        assert.deepEqual(await dap.read('output', 512), Buffer.from(Int16Array.from(expected).buffer));
      }
    });
  });
}
