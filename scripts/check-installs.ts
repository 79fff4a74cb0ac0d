// npm run test:installs -- [CHECK...]: installs the product in each way that we offer, and runs the example with it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Boards } from '../test/support/boards';
import { Dap } from '../test/support/dap';
import { withEditor } from '../test/support/editor';
import { eventually } from '../test/support/eventually';
import { main, npm, root, run } from './lib/project.mjs';
import { BUILD_TOOLS, installSystemTools } from './lib/system-tools.mjs';

const AWKWARD_NAME = 'Prüfstand 安装';
const ANSWER = /host: the filtered block peaks at [1-9]/;
/** `config.gain` as filter.c initialises it. */
const INITIAL_GAIN = 1;

const boards = new Boards();
const scratch = mkdtempSync(join(tmpdir(), `${AWKWARD_NAME} `));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

const CHECKS: Record<string, (folder: string) => Promise<void>> = {
  async tarball(folder) {
    npm(['pack', '--loglevel=error', '--pack-destination', folder]);
    await checkCommand(folder, join(folder, readdirSync(folder)[0]));
  },
  async git(folder) {
    const repository = join(folder, 'repository');
    run('git', ['clone', '--quiet', '--bare', root, repository]);
    await checkCommand(folder, `git+${pathToFileURL(repository)}`);
  },
  'vsix-oldest': () => checkExtension('oldest'),
  'vsix-newest': () => checkExtension('newest'),
};

/** Starts the installed `serve` at the far end of a serial line, and gives the near end. */
async function serialBoard(script: string): Promise<string> {
  const { board, desk } = await boards.cable();
  await boards.start(process.execPath, [script, 'serve', '--listen', board]);
  return desk;
}

async function checkCommand(folder: string, source: string) {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  npm(['install', '--no-audit', '--no-fund', '--loglevel=error', source], { cwd: folder });
  const command = join(folder, 'node_modules/.bin/hpi-debug');
  const cwd = join(folder, 'example');
  cpSync(join(folder, 'node_modules/hpi-debug/examples/filter'), cwd, { recursive: true });
  const runExample = (...flags: string[]) =>
    execFileSync(command, ['run', '--strict', 'filter.hpi', ...flags], { cwd, encoding: 'utf8' });

  assert.match(runExample(), ANSWER);
  assert.match(runExample('--target', await serialBoard(command)), ANSWER);

  const client = new Dap({ script: command, cwd });
  try {
    await client.open({ program: 'filter.out', start: false });
    assert.equal((await client.read('config', 4)).readInt32LE(), INITIAL_GAIN);
  } finally {
    await client.close();
  }
}

async function checkExtension(version: 'oldest' | 'newest') {
  const vsix = join(scratch, 'hpi-debug.vsix');
  if (!existsSync(vsix)) npm(['run', '--silent', 'package', '--', '--out', vsix]);

  await withEditor(
    async (editor) => {
      const [editorVersion, installed] = await editor.evaluate((api) => [
        api.version,
        api.extensions.getExtension('hpi-debug.hpi-debug')!.extensionPath,
      ]);
      console.log(`VS Code ${editorVersion}, with the extension in ${installed}`);
      assert.ok(!installed.startsWith(root));

      // The walkthrough's button, which runs the example that the package holds.
      await editor.command('hpi.debugExample');
      await (await editor.view('port')).getByText('little-endian · engine').waitFor();
      await (await editor.view('plots')).locator('canvas').first().waitFor();
      await editor.consoleShows(ANSWER);
      await editor.stopDebugging();

      await editor.debug({
        flow: 'filter/filter.hpi',
        target: await serialBoard(join(installed, 'dist/cli.js')),
      });
      await (await editor.view('port')).getByText('little-endian · serial:').waitFor();
      const blocksFiltered = async () =>
        (await editor.request('evaluate', { expression: 'result.blocks' })).result;
      await eventually(async () => assert.equal(await blocksFiltered(), '1'), 60_000);
      await editor.stopDebugging();

      // A diagnostic shows that the language server has started.
      await editor.open('wrong.hpi');
      await editor.page.locator('.squiggly-error').first().waitFor({ timeout: 60_000 });
    },
    { vsix, version, name: AWKWARD_NAME, files: { 'wrong.hpi': 'write nowhere 1\n' } },
  );
}

void main(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS);
  const unknown = names.find((name) => !Object.hasOwn(CHECKS, name));
  if (unknown)
    throw new Error(`There is no check "${unknown}". Choose from ${Object.keys(CHECKS).join(', ')}.`);
  installSystemTools(['git', 'socat', 'chromium', ...BUILD_TOOLS]);

  const failed = [];
  for (const name of names) {
    console.log(`\n== ${name}`);
    mkdirSync(join(scratch, name));
    try {
      await CHECKS[name](join(scratch, name));
      console.log(`${name}: the example ran`);
    } catch (error) {
      console.error(error);
      failed.push(name);
    }
    await boards.close();
  }
  if (failed.length > 0) console.log(`\nFailed: ${failed.join(', ')}`);
  console.log(`${names.length - failed.length} passed, ${failed.length} failed`);
  process.exitCode = failed.length > 0 ? 1 : 0;
});
