import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, ROOT, runFile, runText } from './support';

const FOLDER = join(ROOT, 'examples/flows');

const PRINTS = {
  'boot-by-cycles.hpi': ['the DSP has answered'],
  'c6748-boot.hpi': ['the program runs'],
  'dual-hpia.hpi': ['copied 100 to 107'],
  // H-59
  'free-soft.hpi': [
    'FREE 0 SOFT 0 runs on',
    'FREE 0 SOFT 1 halts',
    'FREE 1 SOFT 0 runs on',
    'FREE 1 SOFT 1 runs on',
  ],
  // H-10
  'hpi16-halfwords.hpi': ['HWOB = 0: 0x11223344', 'HWOB = 1: 0x33441122'],
  'interrupts.hpi': ['filter: ready, 15 taps', 'answer 1', 'answer 2', 'answer 3'],
  'polling.hpi': [`sum of squares: ${1 + 4 + 9 + 16 + 25 + 36}`],
};

describe('the example flows', () => {
  it('are all tested here, and all in their README', () => {
    const names = readdirSync(FOLDER).filter((name) => name.endsWith('.hpi'));
    assert.deepEqual(names, [...Object.keys(PRINTS), 'broken-boot.hpi'].sort());
    assert.deepEqual(
      readFileSync(join(FOLDER, 'README.md'), 'utf8')
        .match(/[\w-]+\.hpi/g)
        .sort(),
      names,
    );
  });

  for (const [name, lines] of Object.entries(PRINTS)) {
    it(`${name} runs with no finding`, async () => {
      const { output, found } = await runFile(join(FOLDER, name));
      assert.deepEqual([found, output.trimEnd().split('\n')], [[], lines]);
    });
  }

  it("broken-boot.hpi fails, and works with its finding's fix", async () => {
    const text = readFileSync(join(FOLDER, 'broken-boot.hpi'), 'utf8');
    assert.deepEqual((await runText(text)).found, ['12 dspint-overtakes-writes', '14 wait-timeout']);
    const { found, output } = await runText(
      text.replace(/^dspint/m, 'write hpia 0x00800018 >> 2\nread hpid\ndspint'),
    );
    assert.deepEqual([found, output], [[], 'the DSP has answered\n']);
  });
});

describe("the filter example's flows", () => {
  const folder = join(ROOT, 'examples/filter');

  it('filter.hpi gets its answer, in both widths', async () => {
    for (const width of ['16', '32']) {
      const { status, stdout, stderr } = await cli(
        ['run', 'filter.hpi', '--strict', '--width', width],
        folder,
      );
      assert.deepEqual([status, stderr], [0, '']);
      assert.match(stdout, /done, peak (\d{5})\nhost: the filtered block peaks at \1\n$/);
    }
  });

  it('mistake.hpi is told its mistake', async () => {
    const { found } = await runFile(join(folder, 'mistake.hpi'));
    assert.deepEqual(
      found.map((one) => one.split(' ')[1]),
      ['address-unit', 'expect-failed'],
    );
  });

  it('stream.hpi goes on from block to block', async () => {
    const text = readFileSync(join(folder, 'stream.hpi'), 'utf8');
    const flow = join(folder, 'three-blocks.hpi');
    const files = { [flow]: `${text.replace('while 1 {', 'repeat 3 {')}print result.blocks` };
    const { found, output } = await runFile(flow, { files });
    assert.deepEqual([found, output.split('\n').at(-2)], [[], '3']);
  });
});
