import assert from 'node:assert/strict';
import { parseImage, readImage } from '../../src/image/read';
import { OPTIMISED_OUT } from '../../src/symbols/location';
import { variablesByFile } from '../../src/symbols/files';
import { ProgramNames } from '../../src/symbols/program-names';
import { DATA, writeCoff } from '../image/coff-writer';
import { fixture } from '../support/dap';
import { loadProgram, PlainMemory, watching } from './program';

describe("a program's names", () => {
  it("means C's name where COFF has two, and the linker's in quotes", async () => {
    const addresses = { _stack: 0x800000, __stack: 0x800004, nop: 0x800008, _nop: 0x80000c };
    const coff = writeCoff({
      sections: [{ name: '.data', address: 0x800000, flags: DATA, data: new Uint8Array(16) }],
      symbols: Object.entries(addresses).map(([name, address]) => ({ name, address, section: '.data' })),
    });
    const program = loadProgram(parseImage(coff, 'twins.out'));
    const addressOf = async (text) => Number(await program.show(`(unsigned)&${text}`));
    for (const [name, address] of Object.entries(addresses))
      assert.equal(await addressOf(`'${name}'`), address);
    assert.equal(await addressOf('stack'), addresses._stack);
    assert.equal(await addressOf('_stack'), addresses.__stack);
    assert.equal(await addressOf('nop'), addresses._nop);

    const [{ variables, expressionOf }] = variablesByFile(program.names);
    assert.equal(variables.length, 4);
    for (const variable of variables)
      assert.equal(await addressOf(expressionOf(variable)), variable.location.address);
  });

  it('takes the address of a global from its symbol where the debug information has none', async () => {
    const symbols = [{ name: 'mark', cName: 'mark', address: 0, size: 4, kind: 'object', global: true }];
    const debugInfo = { findVariable: (name) => ({ name, location: OPTIMISED_OUT, isStatic: false }) };
    const names = new ProgramNames({ symbols, sections: [], symbolFormat: 'elf' }, debugInfo);
    assert.equal(await watching(names.scope(new PlainMemory('little'))).show('(unsigned)&mark'), '0');
  });

  for (const file of ['classes.out', 'classes-3.out']) {
    it(`shows and changes the C++ objects of ${file}, with their bases`, async () => {
      const program = loadProgram(readImage(fixture(`dwarf/${file}`)));
      const children = await program.children('dsp::filter');
      assert.deepEqual(
        children.map(({ name, base }) => (base ? `base ${name}` : name)),
        ['base dsp::Named', 'base dsp::Counted', 'kind', 'taps'],
      );
      const shown = await Promise.all(children.map(({ expression }) => program.show(expression)));
      assert.deepEqual(shown, ['{initial = 102}', '{uses = 3}', 'high (200)', '{-1, 1}']);
      assert.equal(await program.show('dsp::filter.uses + dsp::Counted::total + dsp::Counted::limit'), '107');
      assert.equal(await program.show('box'), '{content = 12}');

      await program.set('dsp::filter.kind', 'dsp::Filter::Kind::low');
      await program.set('alias', '7');
      assert.equal(await program.show('dsp::filter.kind'), 'low (0)');
      assert.equal(await program.show('hidden'), '7');
    });
  }
});
