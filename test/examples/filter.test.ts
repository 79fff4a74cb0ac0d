import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI, useDap } from '../support/dap';

const EXAMPLE = join(__dirname, '../../examples/filter');

// The example's job, worked out from its comments: a triangle and a whine, through a Hann window, doubled.
const triangle = (n, period, peak) => peak - Math.abs((4 * peak * (n % period)) / period - 2 * peak);
const input = Array.from({ length: 256 }, (_, n) => triangle(n, 64, 8000) + triangle(n, 4, 3000));
const taps = Array.from({ length: 15 }, (_, k) => Math.round(4096 * Math.sin((Math.PI * (k + 1)) / 16) ** 2));
const output = input.map(
  (_, n) => 2 * (taps.reduce((sum, tap, k) => sum + tap * (input[n - k] ?? 0), 0) >> 15),
);
const peak = Math.max(...output.map(Math.abs));

describe('the filter example', () => {
  const dap = useDap();
  let folder;
  before(() => cpSync(EXAMPLE, (folder = mkdtempSync(join(tmpdir(), 'hpi-'))), { recursive: true }));
  after(() => rmSync(folder, { recursive: true }));

  function run(flow, ...flags) {
    writeFileSync(join(folder, 'test.hpi'), flow);
    const args = [CLI, 'run', '--strict', 'test.hpi', ...flags];
    return spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  }
  const text = (file) => readFileSync(join(EXAMPLE, file), 'utf8');

  for (const width of ['32', '16']) {
    it(`filters every sample as the arithmetic says, in HPI${width}`, () => {
      const printAll = 'n = 0\nrepeat 256 {\n print input[n], output[n]\n n = n + 1\n}\n';
      const { status, stdout, stderr } = run(text('filter.hpi') + printAll, '--width', width);
      assert.deepEqual([status, stderr], [0, '']);
      assert.deepEqual(stdout.trimEnd().split('\n'), [
        'filter: ready, 15 taps',
        `filter: block 1 done, peak ${peak}`,
        `host: the filtered block peaks at ${peak}`,
        ...input.map((sample, n) => `${sample} ${output[n]}`),
      ]);
    });
  }

  it('has one mistake in mistake.hpi, which the walkthrough mends', () => {
    const wrong = run(text('mistake.hpi'));
    assert.equal(wrong.status, 1);
    assert.deepEqual(wrong.stderr.match(/warning [\w-]+/g), ['warning address-unit']);
    const mended = run(text('mistake.hpi').replace('(unsigned)input', '$& >> 2'));
    assert.deepEqual([mended.status, mended.stderr], [0, '']);
  });

  it('is what npm run demo shows', () => {
    const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/demo.mjs'], {
      encoding: 'utf8',
    });
    assert.equal(status, 0, stderr);
    assert.ok(stdout.includes(`host: the filtered block peaks at ${peak}`));
    assert.match(stderr, /address-unit/);
  });

  const prints = (words) => (client) => client.next('output', ({ output }) => output.includes(words));
  const OUTCOMES = {
    'Filter a block': prints(`peaks at ${peak}`),
    'Step the host': (client) => client.next('stopped', ({ threadId }) => threadId === 2),
    'Make a mistake': prints('address-unit'),
    'Boot with no host': prints('filter: ready'),
    async 'Stream blocks'(client) {
      while ((await client.read('result', 4)).readUInt32LE() < 2);
    },
  };
  const { configurations } = JSON.parse(text('.vscode/launch.json').replaceAll('${workspaceFolder}', '.'));
  for (const configuration of configurations) {
    it(`launches "${configuration.name}"`, async () => {
      await OUTCOMES[configuration.name](await dap({ cwd: EXAMPLE }).open(configuration));
    });
  }
});
