import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { shapesPath } from '../symbols/program';
import { useClient } from './client';

describe('the language server: completion', () => {
  const client = useClient({
    'shapes.out': readFileSync(shapesPath('little')),
    'board.hpi': 'let base = 0x00800000\nproc aim(address, offset) {\n}\n',
    'lib/ddr 2.hpi': '',
    'lib/boot.hex': '',
  });
  const LOAD = 'load "shapes.out"\n';
  const items = (text, more?) => client.ask('completion', text, more);
  const labels = async (text, more?) =>
    (await items(text, more))
      .sort((a, b) => (a.sortText ?? '').localeCompare(b.sortText ?? ''))
      .map(({ label }) => label);
  const among = async (text, wanted) => {
    const offered = await labels(text);
    return wanted.filter((label) => offered.includes(label));
  };
  const accept = async (text, label) =>
    client.edited([(await items(text)).find((item) => item.label === label).textEdit]);

  for (const [text, expected] of [
    ['write ‸', 'hpic hpia hpid hpid++'],
    ['if 1 { let x = 1 + read hp‸', 'hpic hpia hpid hpid++'],
    ['write hpid++.‸', 'first second'],
    ['cpu write ‸', 'hpic hpiar hpiaw pwremu'],
    ['print cpu read p‸', 'hpic hpiar hpiaw pwremu'],
    ['expect port.‸', 'readFifo writeFifo hpiar hpiaw hint dmaHalted time'],
    ['device c6‸', 'c6457 c6455 c6748'],
    ['width 1‸', '16 32'],
    ['handshake ‸', 'pin poll none'],
    ['wait hint w‸', 'within'],
    ['delay 2 ‸', 'ns us ms s'],
    ['load "a.bin" at 0 ‸', 'at entry symbols format order'],
    ['load "a.bin" order ‸', 'little big'],
    ['if 1 {\n} e‸', 'else'],
    [`${LOAD}config.‸`, 'gain label mode origin'],
    [`${LOAD}let n = 1\nwrite hpid path[n].‸`, 'x y'],
    [`${LOAD}print cpu head.next->‸`, 'next value'],
    ['reset # wr‸', ''],
    ['print "wr‸"', ''],
    ['let ba‸', ''],
    ['proc f(a, b‸', ''],
    ['delay 10‸', ''],
  ]) {
    it(`offers "${expected}" at ${JSON.stringify(text)}`, async () => {
      assert.equal((await labels(text)).join(' '), expected);
    });
  }

  it('offers the statements that may stand at the cursor', async () => {
    const some = ['write', 'device', 'proc', 'include', 'break', 'return'];
    assert.deepEqual(await among('‸', some), ['write', 'device', 'proc', 'include']);
    assert.deepEqual(await among('while 1 {\n  b‸\n}', some), ['write', 'include', 'break']);
    assert.deepEqual(await among('proc f() { r‸ }', some), ['write', 'return']);
    assert.deepEqual(await among('wait ‸', ['hint', 'port', 'reset']), ['hint', 'port']);
  });

  it('offers the variables that are in sight, in a line that does not parse yet', async () => {
    const flow = (first, second) =>
      `include "board.hpi"\nif 1 {\n  let gone = 1\n}\n${first}\nproc f(size) {\n  let own = 1\n  ${second}\n}\nlet late = 1\n`;
    const names = ['base', 'gone', 'size', 'own', 'late', 'aim'];
    assert.deepEqual(await among(flow('write hpia (‸', ''), names), ['base', 'aim']);
    assert.deepEqual(await among(flow('', 'if 1 + ‸ { }'), names), ['base', 'size', 'own', 'late', 'aim']);
  });

  it("puts a register's own bits first", async () => {
    assert.deepEqual((await labels(`${LOAD}cpu write pwremu ‸`)).slice(0, 2), ['FREE', 'SOFT']);
    assert.equal((await labels('write hpic HWOB | ‸'))[0], 'DSPINT');
  });

  it("offers the program's names, and gives the type of the selected one", async () => {
    const names = ['config', 'mailbox', 'twice', 'BROKEN'];
    assert.deepEqual(await among(`${LOAD}print ‸`, names), names);
    const grid = (await items(`${LOAD}gr‸`)).find(({ label }) => label === 'grid');
    const { documentation } = await client.request('completionItem/resolve', grid);
    assert.match(documentation.value, /\(int\[2\]\[3\]\) grid[^]*24 bytes at 0x008/);

    assert.deepEqual(await among('load\nprint ‸', names), []);
    client.setLaunches({ name: 'Boot', flow: 'flow.hpi', program: 'shapes.out' });
    assert.deepEqual(await among('load\nprint ‸', names), names);
  });

  it('completes paths, and calls with their parameters', async () => {
    assert.deepEqual(await labels('include "‸"'), ['board.hpi', 'lib/']);
    assert.deepEqual(await labels('load "lib\\‸"'), ['boot.hex']);
    assert.equal(await accept('include "lib/ddr ‸"', 'ddr 2.hpi'), 'include "lib/ddr 2.hpi"');
    assert.equal(await accept('load "a" format "in‸"', 'intel-hex'), 'load "a" format "intel-hex"');
    assert.match(
      await accept('include "board.hpi"\nai‸', 'aim'),
      /\naim\(\$\{1:address\}, \$\{2:offset\}\)$/,
    );
  });

  it('still answers in a file that is no text', async () => {
    assert.ok((await labels('ack\nwr‸\n\0')).includes('write'));
  });

  it('opens by itself only where the statement cannot end', async () => {
    const after = (text) =>
      labels(`${text}‸`, { context: { triggerKind: 2, triggerCharacter: text.at(-1) } });
    assert.equal((await after('write ')).length, 4);
    for (const text of ['print ', 'wait hint ', 'load "a" ', 'print 1 >', 'print 1 /', 'load "a"'])
      assert.deepEqual(await after(text), [], text);
  });
});
