import assert from 'node:assert/strict';
import { hex } from '../../src/hpi/numbers';
import { readImage } from '../../src/image/read';
import { useDap } from '../support/dap';
import { eventually } from '../support/eventually';
import { ENDIANS, shapesPath } from '../symbols/program';

const byName = (rows) => Object.fromEntries(rows.map((row) => [row.name, row]));
const values = (rows) => Object.fromEntries(rows.map(({ name, value }) => [name, value]));

/** A session, with the requests that these tests make most. */
async function open(client, launch) {
  await client.open({ start: false, ...launch });
  const evaluate = (expression, more = {}) =>
    client.request('evaluate', { expression, context: 'watch', ...more });
  return Object.assign(client, {
    evaluate,
    show: async (expression, more?) => (await evaluate(expression, more)).result,
    children: async ({ variablesReference }, more = {}) =>
      (await client.request('variables', { variablesReference, ...more })).variables,
    set: ({ variablesReference }, name, value) =>
      client.request('setVariable', { variablesReference, name, value }),
    file: async (name) => byName(await client.rows(['Globals']))[name],
    async tripsOf(action) {
      const before = (await client.state()).roundTrips;
      await action();
      return (await client.state()).roundTrips - before;
    },
  });
}

for (const endian of ENDIANS) {
  describe(`variables in the adapter, ${endian}-endian`, () => {
    const dap = useDap();
    const program = shapesPath(endian);
    const width = endian === 'big' ? 16 : 32;
    const address = (name) => readImage(program).symbols.find((symbol) => symbol.name === name).address;

    it('lists globals and statics by file, and opens them', async () => {
      const client = await open(dap(), { program, width });
      const files = await client.rows(['Globals']);
      assert.deepEqual(
        files.map(({ name }) => name),
        ['shapes.c', 'other.c', 'Without debug information'],
      );
      const globals = byName(await client.children(files[0]));
      const { answer, config, count, cursor, nothing, samples } = globals;
      assert.deepEqual(
        [answer.value, answer.type, answer.memoryReference],
        ['42', 'int', hex(address('answer'))],
      );
      assert.deepEqual([count.value, count.evaluateName], ['1', "'shapes.c'::count"]);
      assert.equal(cursor.memoryReference, hex(address('taps') + 2));
      assert.equal(nothing.variablesReference, 0);
      assert.ok((await client.children(files[2])).some(({ name }) => name === 'mailbox'));

      const { origin } = byName(await client.children(config));
      assert.deepEqual(values(await client.children(origin)), { x: '10', y: '-20' });
      assert.deepEqual(values(await client.children(origin, { format: { hex: true } })), {
        x: '0x000A',
        y: '0xFFEC',
      });
      for (const { evaluateName, value } of Object.values(globals))
        assert.equal(await client.show(evaluateName), value);

      assert.equal(samples.indexedVariables, 5000);
      await client.write('samples', [1, 1, 1, 1], 4 * 4901);
      const page = await client.children(samples, { filter: 'indexed', start: 4900, count: 2 });
      assert.deepEqual(values(page), { '[4900]': '0', '[4901]': String(0x01010101) });
      assert.deepEqual(await client.children(samples, { filter: 'named' }), []);
    });

    it('changes variables, keeps their neighbours, and tells the views', async () => {
      const client = await open(dap(), { program, width });
      const file = await client.file('shapes.c');
      const { taps, flags } = byName(await client.children(file));
      await client.read('taps', 8);
      assert.equal((await client.set(taps, '[1]', '0x1234')).value, '4660');
      await client.next('memory', ({ memoryReference }) => memoryReference === 'taps');
      const bytes = endian === 'big' ? '400012347fff0001' : '00403412ff7f0100';
      assert.equal((await client.read('taps', 8)).toString('hex'), bytes);

      // These share a byte.
      await Promise.all([client.set(flags, 'ready', '0'), client.set(flags, 'level', '-8')]);
      await assert.rejects(client.set(flags, 'count', '8192'), /13-bit field, which holds 0 to 8191/);
      assert.equal(
        await client.show('flags'),
        '{ready = 0, level = -8, count = 5000, options = MUTE, wide = 78187493530}',
      );

      assert.equal((await client.set(file, 'mode', 'IDLE')).value, 'IDLE (0)');
      assert.equal((await client.set(file, 'name', '"hi"')).value, '"hi"');
      const set = async (expression, value) =>
        (await client.request('setExpression', { expression, value })).value;
      assert.equal(await set('weight,q15', '0.25'), '0.25');
      assert.equal(await set('head.next->value', 'weight + 1'), '8193');
      assert.equal(await set('samples[samples[0]]', '7'), '7');
      await assert.rejects(set('answer + 1', '7'), /not a variable/);
      assert.equal(await client.show('tail.value'), '8193');
    });
  });
}

describe('variables in the adapter', () => {
  const dap = useDap();
  const program = shapesPath('little');

  it('shows 1,000 globals, or 50 scattered watches, in at most 2 round trips', async () => {
    const client = await open(dap(), { program });
    const file = await client.file('other.c');
    let rows;
    assert.equal(await client.tripsOf(async () => (rows = values(await client.children(file)))), 2);
    assert.deepEqual([Object.keys(rows).length, rows.g000, rows.g998], [1001, '1000', '1998']);
    assert.match(rows.g429, /"42"$/);

    const expressions = Array.from({ length: 47 }, (_, i) => `samples[${i * 100}]`);
    expressions.push('greeting', 'head.next->value', 'answer + half');
    let results;
    const refresh = async () => ({ results } = await client.request('hpi/evaluate', { expressions }));
    assert.equal(await client.tripsOf(refresh), 2);
    assert.deepEqual(
      results.slice(-2).map(({ number }) => number),
      [2, 40],
    );
  });

  it('reads around a register with a side effect, and never reads it', async () => {
    const client = await open(dap(), { program });
    const before = (await client.state()).cycles;
    await assert.rejects(client.show('mem32[0x02940010]'), /CNTLO of Timer 0/);
    assert.equal((await client.state()).cycles, before);
    const timer = await client.evaluate('(int *)0x02940008,4');
    assert.equal(timer.result, '{0, 0, ?, 0}');
    assert.match(values(await client.children(timer))['[2]'], /^<0x02940010 is CNTLO/);
  });

  it('reads fresh values while the DSP runs', async () => {
    const client = await open(dap(), { program, start: true });
    const first = Number(await client.show('ticks'));
    await eventually(async () => assert.ok(Number(await client.show('ticks')) > first));
    await client.request('pause', { threadId: 1 });
    const file = await client.file('shapes.c');
    const ticks = async () => values(await client.children(file)).ticks;
    const paused = await ticks();
    assert.equal(await client.show('ticks'), paused);
    await client.request('continue', { threadId: 1 });
    await eventually(async () => assert.notEqual(await ticks(), paused));
  });

  it('says why values are out of reach while the DMA is halted', async () => {
    const client = await open(dap(), { program, start: true });
    await client.request('hpi/setEmulation', { free: false, soft: true });
    await client.request('pause', { threadId: 1 });
    const why = /FREE = 0 and SOFT = 1/;
    await assert.rejects(client.show('config'), why);
    await assert.rejects(client.request('hpi/evaluate', { expressions: ['answer'] }), why);
    assert.match(values(await client.rows(['Globals', 'shapes.c'])).answer, why);
    assert.equal(await client.show('sizeof(config)'), '16');
    await client.request('hpi/setEmulation', { free: true, soft: true });
    assert.equal(await client.show('answer'), '42');
  });

  it('assigns in the Debug Console, and never in a watch or a hover', async () => {
    const client = await open(dap(), { program });
    for (const context of ['watch', 'hover', 'clipboard']) {
      await assert.rejects(client.show('answer = 1', { context }), /would change something/);
    }
    assert.equal(await client.show('answer += 1', { context: 'repl' }), '43');
    assert.equal(await client.show('answer', { context: 'hover' }), '43');
    assert.match(await client.show('words', { context: 'repl' }), /^\{0x\w+ "one", 0x\w+ "two"\}$/);
    assert.equal((await client.show('samples', { context: 'clipboard' })).split(', ').length, 5000);
  });

  it("answers Memory Inspector's questions, and reads by expression", async () => {
    const client = await open(dap(), { program });
    const format = { hex: true };
    assert.equal(await client.show('sizeof(grid)', { format }), '24');
    const { result, memoryReference } = await client.evaluate('&(grid)', { format });
    assert.equal(result, `${memoryReference} <grid>`);
    assert.equal((await client.read(memoryReference, 4)).readInt32LE(), 1);
    assert.equal((await client.read('&grid[1][1]', 4, -4)).readInt32LE(), 4);
  });

  it('completes names and members', async () => {
    const client = await open(dap(), { program });
    const targets = async (text, column = text.length + 1) =>
      (await client.request('completions', { text, column })).targets;
    const labels = async (text) => (await targets(text)).map(({ label }) => label);
    assert.deepEqual(await targets('1 + conf + 2', 9), [
      { label: 'config', type: 'variable', start: 5, length: 4 },
    ]);
    assert.deepEqual(await labels('config.'), ['gain', 'mode', 'origin', 'label']);
    assert.deepEqual(await labels('2 * head.next->n'), ['next']);
    assert.deepEqual(await labels('f(path[half + 1].'), ['x', 'y']);
    assert.deepEqual(await labels('((Config *)anything)->or'), ['origin']);
    assert.deepEqual(await labels('packet.h'), ['high']);
    assert.deepEqual([await labels('mailb'), await labels('DSPI')], [['mailbox'], ['DSPINT']]);
    assert.deepEqual([await labels('mod'), await labels('mode::B')], [['mode'], ['BROKEN']]);
    assert.deepEqual([await labels('nobody.'), await labels('"con')], [[], []]);
  });

  it('describes many values at once, for live views', async () => {
    const client = await open(dap(), { program });
    const expressions = [
      'weight,q15',
      'path',
      'cursor',
      'config',
      'grid[0],2,x',
      'nobody',
      '*nothing',
      'answer++',
    ];
    const { results } = await client.request('hpi/evaluate', { expressions, unfold: ['grid[0],2,x'] });
    const [weight, path, cursor, config, grid, ...failures] = results;
    assert.deepEqual([weight.text, weight.number, weight.type, weight.writable], ['-0.5', -0.5, 'q15', true]);
    assert.deepEqual(path.array, {
      address: path.address,
      encoding: 'signed',
      size: 2,
      count: 6,
      channels: 2,
    });
    assert.deepEqual(cursor.array, { address: cursor.number, encoding: 'signed', size: 2, channels: 1 });
    assert.deepEqual(
      [config.size, config.array, config.writable, config.hasChildren],
      [16, undefined, false, true],
    );
    assert.deepEqual(
      grid.children.map(({ expression }) => expression),
      ['grid[0][0],x', 'grid[0][1],x'],
    );
    assert.match(
      failures.map(({ error }) => error).join('|'),
      /Unknown name.*\|Nothing is mapped.*\|.*would change/,
    );
  });

  it('gives the bytes of a variable for a data breakpoint', async () => {
    const client = await open(dap(), { program });
    const { variablesReference, memoryReference } = await client.evaluate('config');
    const info = (args) => client.request('dataBreakpointInfo', args);
    assert.equal((await info({ variablesReference, name: 'gain' })).dataId, `${memoryReference}:4`);
    assert.equal((await info({ name: 'config' })).dataId, `${memoryReference}:16`);
    assert.equal((await info({ name: '0x00800000', asAddress: true, bytes: 3 })).dataId, '0x00800000:3');
    assert.equal((await info({ name: 'answer + 1' })).dataId, null);
  });

  it('bounds what it gives for a huge array, and survives bad requests', async () => {
    const client = await open(dap(), { program });
    const huge = await client.evaluate('(int *)0xE0000000,100000000');
    assert.equal((await client.children(huge)).length, 10_001);
    await assert.rejects(client.children(huge, { start: -1 }), /"start" must be a whole number/);
    await assert.rejects(client.children({ variablesReference: 999 }), /no variables with the reference/);
    await assert.rejects(client.set(huge, '[100000000]', '1'), /There is no/);
    await assert.rejects(client.evaluate(undefined), /"expression" must be some text/);
    await assert.rejects(client.show('('.repeat(1_000_000)), /limit of 200/);
    assert.equal(await client.show('answer'), '42');
  });

  it('works with no program', async () => {
    const client = await open(dap(), {});
    assert.equal(await client.show('mem16[0080 0000h] = HINT | 1', { context: 'repl' }), '5');
    await assert.rejects(client.rows(['Globals']), /No "Globals"/);
  });
});
