import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { scratchFolder } from '../../image/helpers';
import { fixture, useDap } from '../../support/dap';
import { build, Debugging, lineOf, SOURCE, TWO_BUILDS } from './debugging';

describe('Disassembly', () => {
  const newDap = useDap();
  const scratch = scratchFolder();
  const list = async (dsp, memoryReference, instructionOffset, instructionCount, offset = 0) =>
    (await dsp.dap.request('disassemble', { memoryReference, offset, instructionOffset, instructionCount }))
      .instructions;
  const assertAscending = (instructions) =>
    instructions.forEach(({ address }, index) =>
      assert.ok(index === 0 || Number(address) > Number(instructions[index - 1].address), address),
    );

  for (const name of TWO_BUILDS) {
    it(`gives exactly what is asked for around the PC, with symbols and lines (${name})`, async () => {
      const dsp = await Debugging.start(newDap(), name, ['square']);
      const stop = await dsp.stop();
      const instructions = await list(dsp, stop.instructionPointerReference, -200, 400);
      assert.equal(instructions.length, 400);
      assertAscending(instructions);
      assert.equal(Number(instructions[200].address), stop.pc);
      assert.deepEqual(instructions.flatMap(({ symbol }) => symbol ?? []).slice(0, 4), [
        '_c_int00',
        'square',
        'sum_squares',
        'factorial',
      ]);
      const store = instructions.slice(200).find(({ instruction }) => /STW.*B14/.test(instruction));
      assert.deepEqual([store.location.path, store.line], [SOURCE, lineOf('square-store')]);
      for (const { address, presentationHint } of instructions)
        assert.equal(presentationHint === 'invalid', Number(address) < 0x800000);
    });
  }

  it('puts symbols, opcodes and the lines of missing files into the text for VS Code', async () => {
    const dap = newDap();
    copyFileSync(fixture('ti/ti-le.out'), scratch('ti.out'));
    await dap.request('initialize', { adapterID: 'hpi', clientID: 'vscode' });
    await dap.request('launch', { program: scratch('ti.out') });
    const [{ instruction, instructionBytes, location }] = await list({ dap }, 'sum', 0, 1);
    assert.match(instruction, /^sum: +MVC\.S2 +B4,ILC +; [\da-f]{8} TI\.c:8$/);
    assert.deepEqual([instructionBytes, location], [undefined, undefined]);
  });

  it('counts backwards over compact instructions', async () => {
    const dsp = await Debugging.start(newDap(), { program: build('O0-le'), start: false });
    await dsp.stop();
    // Fourteen 16-bit NOPs, and the header that says so of all seven words.
    await dsp.dap.write(0x810000, Buffer.from('6e0c'.repeat(14) + '0000e0ef', 'hex'));
    const instructions = await list(dsp, '0x810020', -17, 19);
    const offsets = [-8, -4, ...Array.from({ length: 15 }, (_, index) => 2 * index), 32, 36];
    assert.deepEqual(
      instructions.map(({ address }) => Number(address) - 0x810000),
      offsets,
    );
  });

  it('shows memory as it is now, read by HPI cycles', async () => {
    const dsp = await Debugging.start(newDap(), { program: build('O0-le'), start: false });
    await dsp.stop();
    await dsp.dap.write('square', [0x00, 0x80, 0x00, 0x00], 4);
    const { cycles } = await dsp.dap.state();
    const [{ instruction, instructionBytes }] = await list(dsp, 'square', 0, 1, 4);
    assert.match(instruction, /^\s*NOP\s+5$/);
    assert.equal(instructionBytes, '00008000');
    assert.ok((await dsp.dap.state()).cycles > cycles);
  });

  it('pads past both ends of the address space, and leaves peripherals alone', async () => {
    const dsp = await Debugging.start(newDap(), { program: build('O0-le'), start: false });
    await dsp.stop();
    for (const address of ['0x0', '0xFFFFFFF0', '0x02880000']) {
      const { cycles } = await dsp.dap.state();
      const instructions = await list(dsp, address, -50, 100);
      assert.equal(instructions.length, 100);
      assertAscending(instructions);
      const isRam = address === '0xFFFFFFF0';
      assert.equal(
        instructions.some(({ instructionBytes }) => instructionBytes),
        isRam,
      );
      assert.equal((await dsp.dap.state()).cycles > cycles, isRam);
    }
    assert.deepEqual(await list(dsp, 'main', 0, 0), []);
    await assert.rejects(list(dsp, 'main', 0, -1), /"instructionCount" must be/);
  });
});
