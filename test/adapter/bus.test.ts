import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { useBoards } from '../support/boards';
import { fixture, useDap } from '../support/dap';
import { readDoc, rowsUnder } from '../support/doc-tables';

const FLOW = [
  'write hpia (unsigned)taps >> 2',
  'write hpid++ 1, 2, 3',
  'write hpia (unsigned)taps',
  'repeat 3 {',
  '  read hpid',
  '}',
  'print "done"',
];

describe("the Bus view's requests", () => {
  const dap = useDap();
  const boards = useBoards();
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'hpi-bus-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  async function run(attributes = {}, array = 'taps') {
    const flow = join(folder, 'a, "b".hpi');
    writeFileSync(flow, FLOW.join('\n').replaceAll('taps', array));
    const client = await dap().open({ flow, program: fixture('shapes/shapes-le.out'), ...attributes });
    await client.next('output', ({ output }) => output.includes('done'));
    const rows = async (args = {}) => (await client.request('hpi/busRows', args)).rows;
    return { client, flow, rows };
  }

  it('gives each cycle its line, its symbol and its finding, at no cycle of its own', async () => {
    const { client, flow, rows } = await run();
    const listed = await rows();
    assert.deepEqual(
      listed.map(({ access, count, line, symbol, findings }) => [
        access,
        count,
        line.line,
        symbol,
        findings?.[0].code,
      ]),
      [
        ['hpia', 1, 1, 'taps', undefined],
        ['hpid++', 3, 2, 'taps', undefined],
        ['hpia', 1, 3, undefined, undefined],
        ['hpid', 3, 5, undefined, 'address-unit'],
      ],
    );
    assert.equal(listed[0].line.file, flow);
    assert.equal((await rows({ toggled: [2] })).length, 6);
    assert.deepEqual(await rows({ filter: { findingsOnly: true } }), listed.slice(3));
    // `taps` has 8 bytes, so the third word lies beyond it.
    assert.equal((await rows({ filter: { text: 'taps hpid' } }))[0].count, 2);
    assert.equal((await client.state()).cycles, 8);

    await client.write('answer', [42, 0, 0, 0]);
    const debuggers = await rows({ filter: { by: 'debugger', text: 'write hpid' } });
    assert.deepEqual(
      debuggers.map(({ symbol, data, line }) => [symbol, data, line]),
      [['answer', [42], undefined]],
    );
  });

  it('marks the same cycles on a board as on the engine', async () => {
    const marked = async (attributes) => {
      const { rows } = await run(attributes);
      const listed = await rows({ filter: { by: 'flow' }, fold: false });
      return listed.map(({ access, address, line, findings }) => [
        access,
        address,
        line.line,
        findings?.[0].code,
      ]);
    };
    assert.deepEqual(await marked({ target: (await boards.serve()).url }), await marked({}));
  });

  it('takes each filter word of docs/views.md', async () => {
    const { rows } = await run({ program: join(__dirname, '../../examples/filter/filter.out') }, 'input');
    const counts = {};
    for (const [words] of rowsUnder(readDoc('views.md'), '| Filter word')) {
      for (const text of words.split('`, `')) {
        const word = text.replaceAll('`', '');
        counts[word] = (await rows({ filter: { text: word }, fold: false })).length;
      }
    }
    const { wait, ...others } = counts;
    assert.ok(wait >= 3, 'a read without autoincrement always waits');
    assert.deepEqual(others, {
      ...{ flow: 8, debugger: 0, read: 3, write: 5, hpic: 0, hpia: 2, hpid: 6, 'hpid++': 3, '!hpic': 8 },
      ...{ finding: 3, 'stale-read': 0, input: 4, '0x800000': 0, '0x800000..0x8000FF': 0, '=0x2A': 0 },
    });
  });

  for (const ending of ['jsonl', 'vcd']) {
    it(`exports the same .${ending} as the trace setting writes`, async () => {
      const [trace, path] = ['trace', 'export'].map((name) => join(folder, `${name}.${ending}`));
      const { client } = await run({ trace, width: 16 });
      assert.deepEqual(await client.request('hpi/exportBus', { path }), { cycles: 8 });
      await client.request('disconnect');
      assert.equal(readFileSync(path, 'utf8'), readFileSync(trace, 'utf8'));
    });
  }

  it('quotes a file name in CSV, and leaves a file alone when an export is refused', async () => {
    const { client, flow } = await run();
    const path = join(folder, 'cycles.csv');
    await client.request('hpi/exportBus', { path, filter: { text: '=3' } });
    const saved = readFileSync(path, 'utf8');
    assert.match(saved, /^\uFEFFcycle,time_ns,.*\r\n3,\d+,flow,write,hpid\+\+,0x00000003,/);
    assert.ok(saved.endsWith(`,"${flow.replaceAll('"', '""')}",2,\r\n`));

    await assert.rejects(
      client.request('hpi/exportBus', { path, filter: { text: 'tops' } }),
      /"tops" is no symbol/,
    );
    await assert.rejects(client.request('hpi/exportBus', { path: `${path}.txt` }), /must end in .csv/);
    assert.equal(readFileSync(path, 'utf8'), saved);
  });

  it('starts again with a restart', async () => {
    const { client } = await run();
    await client.request('restart');
    await client.next('output', ({ output }) => output.includes('done'));
    assert.equal((await client.request('hpi/busRows')).recorded, 8);
  });
});
