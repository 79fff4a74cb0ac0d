import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture } from '../support/dap';
import { shapesPath } from '../symbols/program';
import { useClient } from './client';

const LIBRARY = 'proc aim(offset) {\n  write hpia (base + offset) >> 2\n}\n';
const FIRST = 'let base = 0\ninclude "lib/aim.hpi"\naim(base) # aim at base\n';
const SECOND = 'let base = 4\ninclude "lib/aim.hpi"\nif 1 {\n  let base = 8\n  aim(base)\n}\n';

describe('the language server: names', () => {
  const source = readFileSync(fixture('shapes/shapes.c'), 'utf8');
  const client = useClient({
    'Debug/shapes.out': readFileSync(shapesPath('little')),
    'shapes.c': source,
    'lib/aim.hpi': LIBRARY,
    'first.hpi': FIRST,
    'second.hpi': SECOND,
    'unrelated.hpi': 'let base = 1\nproc aim() {\n}\n',
  });
  const definition = async (text, name?) => client.describe(await client.ask('definition', text, {}, name));
  const references = async (text, name, includeDeclaration = true) =>
    (await client.ask('references', text, { context: { includeDeclaration } }, name))
      .map((location) => client.describe(location))
      .sort();
  const rename = async (text, newName, name?) => {
    const { changes } = await client.ask('rename', text, { newName }, name);
    const files = Object.keys(changes).map((uri) => client.nameOf(uri));
    return Object.fromEntries(files.map((file) => [file, client.edited(changes[client.uri(file)], file)]));
  };

  it('goes to declarations, across includes, and to included files', async () => {
    assert.equal(await definition(FIRST.replace('aim(', 'a‸im('), 'first.hpi'), 'lib/aim.hpi:1 aim');
    assert.equal(await definition(SECOND.replace('(base', '(base‸'), 'second.hpi'), 'second.hpi:4 base');
    assert.equal(await definition(LIBRARY.replace('(base', '(‸base'), 'lib/aim.hpi'), 'first.hpi:1 base');
    assert.equal(await definition('include "lib/‸aim.hpi"'), 'lib/aim.hpi:1');
    assert.equal(await client.ask('definition', 'print HI‸NT'), null);
  });

  it("goes to the C source of the program's names", async () => {
    const lineOf = (text) => source.split('\n').findIndex((line) => line.startsWith(text)) + 1;
    const load = 'load "Debug/shapes.out"\n';
    assert.equal(await definition(`${load}con‸fig.gain = 1`), `shapes.c:${lineOf('Config config')}`);
    assert.equal(await definition(`${load}print BRO‸KEN`), `shapes.c:${lineOf('enum mode {')}`);
  });

  it('finds references in every flow that shares the file, open or not', async () => {
    const text = FIRST.replace('aim(', 'a‸im(');
    const calls = ['first.hpi:3 aim', 'second.hpi:5 aim'];
    assert.deepEqual(await references(text, 'first.hpi', false), calls);
    assert.deepEqual(await references(text, 'first.hpi'), [calls[0], 'lib/aim.hpi:1 aim', calls[1]]);
    const highlights = await client.ask('documentHighlight', 'let ‸n = 0\nn += 1\nprint n, config.n');
    assert.deepEqual(
      highlights.map(({ range, kind }) => [range.start.line, kind]),
      [0, 1, 2].map((line) => [line, line < 2 ? 3 : 2]),
    );
  });

  it('renames across includes, and leaves namesakes and comments alone', async () => {
    assert.deepEqual(await rename(FIRST.replace('let ', 'let ‸'), 'l2', 'first.hpi'), {
      'first.hpi': 'let l2 = 0\ninclude "lib/aim.hpi"\naim(l2) # aim at base\n',
      'lib/aim.hpi': 'proc aim(offset) {\n  write hpia (l2 + offset) >> 2\n}\n',
      'second.hpi': SECOND.replace('base = 4', 'l2 = 4'),
    });
    assert.deepEqual(await rename('proc f(‸n) { return n * n }\nlet n = f(1)', 'größe'), {
      'flow.hpi': 'proc f(größe) { return größe * größe }\nlet n = f(1)',
    });
  });

  for (const [text, newName, why] of [
    ['let ‸a = 1', '2nd', /is not a name/],
    ['let ‸a = 1', 'a b', /is not a name/],
    ['let ‸a = 1', 'while', /word of the language/],
    ['let ‸a = 1', 'HINT', /bit masks/],
    ['let ‸a = 1\nlet b = 2', 'b', /already means something else/],
    ['let ‸a = 1\nproc f(b) { return a }', 'b', /already means something else/],
    ['proc ‸f() { }\nproc g() { }', 'g', /already means something else/],
    ['let ‸a = 1\nwait a', 'hint', /already means something else/],
    ['load "Debug/shapes.out"\nlet ‸a = 1\nprint answer', 'answer', /already means something else/],
    ['let ‸a = 1\nwrite hpix a', 'b', /Mend the error at flow\.hpi:2/],
    ['load "Debug/shapes.out"\nprint ans‸wer', 'b', /does not declare "answer"/],
  ] as const) {
    it(`refuses to rename ${JSON.stringify(text)} to ${newName}`, () =>
      assert.rejects(rename(text, newName), why));
  }

  it('gives an outline, of a procedure that is not closed too', async () => {
    const text = 'include "lib/aim.hpi"\nlet base = 4\nproc send(a, b) {\n  if a {\n    let sum = a + b\n  }';
    const outline = ({ name, detail, range, children = [] }) =>
      `${name} ${detail} ${range.start.line + 1}-${range.end.line + 1} [${children.map(outline)}]`;
    assert.deepEqual((await client.ask('documentSymbol', text)).map(outline), [
      '"lib/aim.hpi" include 1-1 []',
      'base = 4 2-2 []',
      'send (a, b) 3-6 [sum = a + b 5-5 []]',
    ]);
  });

  it('puts Run and Debug above a flow, with its URI as the only argument', async () => {
    const name = "a; $(b) 'c' & 100%.hpi";
    const lenses = async (text) =>
      (await client.ask('codeLens', text, {}, name)).map(({ command }) => command);
    assert.deepEqual(await lenses('reset'), [
      { title: 'Run', command: 'hpi.runFile', arguments: [client.uri(name)] },
      { title: 'Debug', command: 'hpi.debugFile', arguments: [client.uri(name)] },
    ]);
    assert.deepEqual(await lenses('let base = 0\nproc f() { reset }'), []);
    client.setLaunches({ name: 'Lab $(bug)', flow: '${file}', target: 'serial:COM3' });
    assert.equal((await lenses('reset'))[2].title, 'on a board, as "Lab \\$(bug)" in launch.json');
  });
});
