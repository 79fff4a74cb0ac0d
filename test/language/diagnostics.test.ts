import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { CLI } from '../support/dap';
import { eventually } from '../support/eventually';
import { shapesPath } from '../symbols/program';
import { useClient } from './client';

const shapes = readFileSync(shapesPath('little'));

const BROKEN = `load "shapes.out"
write hpix 1
let base = (1 +
if base {
  wirte hpia base
  config.gian = 3
}
base == 2
print answer, nobody
`;

describe('the language server: diagnostics', () => {
  const client = useClient({
    'shapes.out': shapes,
    'broken.hpi': BROKEN,
    'boards/rev a/boot.hpi': 'let base = 0x00800000\ninclude "../../lib/aim.hpi"\naim(4)\n',
    'lib/aim.hpi': 'proc aim(offset) {\n  write hpia (base + offset) >> 2\n}\n',
    'windows.hpi': Buffer.from('\uFEFF# Größe\r\nlet size = 4\r\n', 'utf16le'),
  });
  const messages = async (name?) => (await client.diagnostics(name)).map(({ message }) => message).join('\n');
  const covered = async (name = 'flow.hpi') =>
    (await client.diagnostics(name)).map(({ range }) => client.describe({ uri: client.uri(name), range }));

  it('reports each error at its place, goes on after it, and agrees with hpi-debug check', async () => {
    client.type(BROKEN, 'broken.hpi');
    assert.deepEqual(await covered('broken.hpi'), [
      'broken.hpi:2 hpix',
      'broken.hpi:3',
      'broken.hpi:5 wirte',
      'broken.hpi:6 config.gian',
      'broken.hpi:8 base == 2',
      'broken.hpi:9 nobody',
    ]);
    const lines = (await client.diagnostics('broken.hpi')).map(
      ({ range, severity, code, message }) =>
        `broken.hpi:${range.start.line + 1}: ${severity === 1 ? 'error' : 'warning'} ${code}: ${message}\n`,
    );
    const { stderr } = spawnSync(process.execPath, [CLI, 'check', 'broken.hpi'], { cwd: client.folder });
    assert.equal(lines.join(''), stderr.toString());
  });

  it('follows unsaved text, with CRLF too, and clears its marks when the file closes', async () => {
    client.type('reset\r\n\r\nprint "open\r\n');
    assert.deepEqual(await covered(), ['flow.hpi:3 "open']);
    client.close('flow.hpi');
    assert.deepEqual(await client.diagnostics(), []);
    client.type('include "windows.hpi"\nprint size, sise\n', 'untitled:Untitled-1');
    assert.equal(await messages('untitled:Untitled-1'), 'Unknown name "sise". Did you mean "size"?');
  });

  it('checks an included file as a part of the flows that include it', async () => {
    client.type('proc aim(offset) {\n  write hpia (base + offset) >> 2\n}\n', 'lib/aim.hpi');
    assert.equal(await messages('lib/aim.hpi'), '');
    client.type('proc aim() {\n  write hpia base >> 2\n}\n', 'lib/aim.hpi');
    assert.equal(await messages('boards/rev a/boot.hpi'), '"aim" takes 0 arguments, not 1.');

    client.save('boards');
    await eventually(async () => assert.match(await messages('lib/aim.hpi'), /^Unknown name "base"/));
    assert.equal(await messages('boards/rev a/boot.hpi'), '');
  });

  it('checks again when a program is built, or built anew', async () => {
    client.type('load "Debug/app.out"\nprint answer\n');
    assert.match(await messages(), /^Cannot read the image .*app\.out: there is no such file or folder\.$/);
    client.save('Debug/app.out', shapes);
    await eventually(async () => assert.equal(await messages(), ''));
    client.save('Debug/app.out', readFileSync('examples/filter/filter.out'));
    await eventually(async () => assert.match(await messages(), /^Unknown name "answer"/));
  });

  it('takes the settings of the launch configuration that names the flow', async () => {
    const text = 'load\nwrite hpia.first 0\nprint port.writeFifo\nprint answer, anwser\n';
    const program = '${workspaceFolder}/shapes.out';
    client.type(text);
    assert.deepEqual(await covered(), ['flow.hpi:2 hpia.first']);
    client.setLaunches(
      { name: 'Other', flow: 'other.hpi', width: 32 },
      { name: 'Any', flow: '${file}', width: 32 },
      { name: 'Board', flow: 'flow.hpi', program, width: 16, target: 'serial:COM3', trace: '${input:trace}' },
    );
    client.type(text);
    assert.deepEqual(await covered(), ['flow.hpi:3 port.writeFifo', 'flow.hpi:4 anwser']);
  });

  it('says what is wrong with a launch configuration, and checks with the rest', async () => {
    client.setLaunches({ name: 'Any', flow: '${file}', program: 'unbuilt.out', width: 16 });
    client.type('load\nwrite hpia.first gain\n');
    assert.match(await messages(), /^In the launch configuration "Any": Cannot read .*unbuilt\.out[^\n]*$/);
    client.setLaunches({ name: 'Any', flow: '${file}', device: 'c5416' });
    client.type('rest\n');
    assert.match(await messages(), /Unknown device "c5416".*\n"rest" is not a statement/);
  });

  it('names the cause for a file that includes itself, is no text, or nests too deeply', async () => {
    client.type('include "flow.hpi"\n');
    assert.match(await messages(), /includes itself/);
    client.type('\x7fELF\0\0\0');
    assert.match(await messages(), /is not a flow/);
    client.type('if 1 {\n'.repeat(100_000));
    assert.match(await messages(), /limit of 200/);
  });

  for (const [text, title, fixed] of [
    ['wirte hpic 0', 'Change to "write"', 'write hpic 0'],
    ['write hpic HWOB | DUALHPA', 'Change to "DUALHPIA"', 'write hpic HWOB | DUALHPIA'],
    ['reset;', 'Remove ";"', 'reset'],
    ['reset // first', 'Change to "#"', 'reset # first'],
    ['total = 1', 'Declare it with "let"', 'let total = 1'],
    ['port.hint == 1', 'Put "expect" in front', 'expect port.hint == 1'],
    ['repeat 2\n}', 'Add "{"', 'repeat 2 {\n}'],
  ]) {
    it(`offers the quick fix ${title}`, async () => {
      const range = (line) => ({ start: { line, character: 0 }, end: { line, character: 0 } });
      const actionsAt = (line, text) =>
        client.ask('codeAction', text, { range: range(line), context: { diagnostics: [] } });
      assert.deepEqual(await actionsAt(0, `ack\n${text}`), []);
      const [action, ...others] = await actionsAt(1, `ack\n${text}`);
      assert.deepEqual([action.title, others], [title, []]);
      assert.equal(client.edited(action.edit.changes[client.uri('flow.hpi')]), `ack\n${fixed}`);
    });
  }
});
