import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { hex } from '../../src/hpi/numbers';
import { fixture } from '../support/dap';
import { shapesPath } from '../symbols/program';
import { useClient } from './client';

describe('the language server: hovers', () => {
  const client = useClient({
    'shapes.out': readFileSync(shapesPath('little')),
    'program.out': readFileSync(fixture('image/program-le.out')),
    'main.hpi': 'let mode = HWOB\ninclude "part.hpi"\n',
  });
  const markdown = async (text, name?) => (await client.ask('hover', text, {}, name))?.contents.value;
  const hover = async (text, name?) => (await markdown(text, name))?.replace(/\\(\W)/g, '$1');

  // The bits are those of H-15 and H-17, the codes of H-3, and the addresses of H-14 and H-24.
  for (const [text, expected] of [
    ['write hp‸ic 0', /HCNTL = 00[^]*\n9 \| DUALHPIA \|/],
    ['write hp‸id++ 0', /HPID\+\+\*\*, which HCNTL = 01[^]*posted/],
    ['print read hp‸id', /HPID\*\*, which HCNTL = 11/],
    ['cpu write pwr‸emu 0', /at 0x02880004[^]*\n1 \| SOFT \|/],
    ['device c6748\nprint cpu read hp‸ic', /c6748 finds at 0x01E10030/],
    ['width 16\nwrite hpia.sec‸ond 0', /HHWIL at 1/],
    ['print HPIAR‸WSEL', /0x0800, bit 11 of HPIC/],
    ['print port.write‸Fifo', /posted in the write FIFO/],
    ['handshake no‸ne', /does not wait/],
    ['wa‸it hint', /wait hint\|condition within TIME/],
    ['print mem‸16[0]', /unsigned 16-bit/],
    ['print 0080 ‸0000h', /^8388608 \(0x00800000\)$/],
    ['load "shapes‸.out"', /^ELF, little-endian: \d+ bytes to load, with its entry point at 0x008/],
    ['let start = 1\nst‸art = 2', /^```hpi\nlet start = 1\n```\n\nA variable, declared at flow.hpi:1\.$/],

    ['write hpic 0x02‸05', /HPIC 0x0205\*\* = `HWOB \| HINT \| DUALHPIA`[^]*\*\*HINT\*\* \| Is cleared/],
    ['write hpic DSP‸INT', /\n0 \| HWOB \| Becomes 0[^]*\*\*DSPINT\*\* \| Is set/],
    ['cpu write hpic HINT ‸| DSPINT', /\*\*DSPINT\*\* \| Is cleared[^]*\*\*HINT\*\* \| Is set/],
    ['write hpic 0x‸C0', /HPIRST\*\* \| No effect: the host[^]*0x0040 are reserved/],
    ['width 16\nwrite hpic 0x0001‸0001', /HPIC 0x0001\*\* = `HWOB`/],
    ['width 16\nwrite hpic 0x0002‸0001', /the two halves differ/],
    ['expect (read hpic & ~8) == 0x03‸01', /HPIC 0x0301\*\* = `HWOB \| HWOBSTAT \| DUALHPIA`/],
    ['let mode = HWOB | 0x200\nwrite hpic 0, mo‸de | 2', /HPIC 0x0203[^]*It is always 513/],
    ['cpu write pwremu ‸2', /`SOFT`[^]*will halt the port's DMA/],
    ['let base = 0xE0000000\nwrite hpia base >‸> 2', /HPIA 0x38000000\*\* reaches .* 0xE0000000: DDR2/],
    ['write hpia 0x008‸00000', /address 0x02000000[^]*Nothing is mapped[^]*write 0x00200000/],
    ['device c6748\nwrite hpia 0x118‸00000', /byte address 0x11800000: L2/],
    ['load "shapes.out"\nwrite hpia (unsigned)&grid[1] >‸> 2', /: grid\+0xC, in L2/],

    ['load "shapes.out"\nprint flags.le‸vel', /\(int\) flags\.level[^]*4 bits at/],
    ['load "shapes.out"\nprint head.next->val‸ue', /^```c\n\(int\) head\.next->value\n```$/],
    ['load "shapes.out"\nprint BRO‸KEN', /It is -1 /],
    ['# Aims\n# the port.\nproc aim(a) {\n}\nai‸m(1)', /proc aim\(a\)\n```\n\nAims the port\./],
  ] as const) {
    it(`explains ${JSON.stringify(text)}`, async () => assert.match(await hover(text), expected));
  }

  it('gives the address that nm gives', async () => {
    const [, digits, name] = /^(\w{8}) D (\w+)/m.exec(readFileSync(fixture('image/program-le.nm'), 'utf8'));
    const address = parseInt(digits, 16);
    const expected = new RegExp(`t ${hex(address)}\\. HPIA for its first word is ${hex(address >> 2)}`);
    assert.match(await hover(`load "program.out"\nprint &‸${name}`), expected);
  });

  it('decodes no value that only a run can tell', async () => {
    for (const text of [
      'let mode = 1\nif port.hint { mode = 2 }\nwrite hpic mo‸de',
      'let mode = 1\nproc change() { mode++ }\nwrite hpic mo‸de',
      'let mode = 1\nlet mode = 2\nwrite hpic mo‸de',
      'let mode = mem32[0]\nwrite hpic mo‸de',
      'let mode = cpu read hpic\nwrite hpic mo‸de',
      'proc set(mode) { write hpic mo‸de }',
    ]) {
      assert.doesNotMatch(await hover(text), /HPIC 0x|always/, text);
    }
    assert.equal(await hover('reset # wr‸ite'), undefined);
  });

  it('gives no address for a name that two loaded programs have', async () => {
    const loads = 'load "program.out"\nload "shapes.out"\n';
    assert.doesNotMatch(await hover(`${loads}write hpia (unsigned)&ma‸in >> 2`), /0x/);
    assert.match(await hover(`${loads}print ans‸wer`), /4 bytes at 0x/);
  });

  it('says which flow an included file is read with', async () => {
    assert.match(await hover('write hpic mo‸de', 'part.hpi'), /HPIC 0x0001[^]*As a part of main\.hpi\.$/);
  });

  it('keeps a comment as text', async () => {
    const text = await markdown('let a = 1 # [go](command:quit) <b> `x`\nprint ‸a');
    assert.ok(text.includes('\\[go\\]\\(command\\:quit\\) \\<b\\> \\`x\\`'), text);
  });
});
