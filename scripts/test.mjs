// npm test: installs what is missing, then runs every check. `npm test -- FILE...` runs just those test files.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { build, installPackages, main, root } from './lib/project.mjs';
import { installSystemTools } from './lib/system-tools.mjs';

const CHECKS = {
  ESLint: ['node_modules/eslint/bin/eslint.js', '.'],
  prettier: ['node_modules/prettier/bin/prettier.cjs', '--check', '.'],
  tsc: ['node_modules/typescript/bin/tsc'],
};
/** On Debian, gcc brings the sanitizers' libraries, g++ the C library's headers, and readelf comes with nm. */
const TOOLS = ['gcc', 'g++', 'make', 'readelf', 'socat'];
const MOCHA = ['node_modules/mocha/bin/mocha.js', '--exit', '--reporter', './test/support/reporter.cjs'];
const IN_EDITOR = ['--require', 'tsx/cjs', 'test/support/run-in-editor.ts'];

const total = { passed: 0, failed: 0, skipped: 0 };
const failedStages = [];

async function node(args, options) {
  const child = spawn(process.execPath, args, { cwd: root, ...options });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (output += text));
  const [status] = await once(child, 'close');
  return { ok: status === 0, output };
}

function record(stage, passed, failed) {
  total.passed += passed;
  total.failed += failed;
  if (failed > 0) failedStages.push(stage);
}

/** Each counts as one test. They run beside the unit tests, so their report is kept for later. */
async function runChecks() {
  let report = '';
  for (const [name, args] of Object.entries(CHECKS)) {
    const { ok, output } = await node(args);
    record(name, Number(ok), Number(!ok));
    report += ok ? `${name}: clean\n` : `${name} failed:\n${output}\n`;
  }
  return report;
}

async function runTests(stage, runner, files) {
  if (files.length === 0) return;
  console.log(`\n== ${stage}`);
  const countsFile = join(root, '.cache/test-counts.json');
  rmSync(countsFile, { force: true });
  const env = { ...process.env, HPI_TEST_COUNTS: countsFile };
  const { ok } = await node([...runner, ...files], { stdio: 'inherit', env });
  const counts = existsSync(countsFile) ? JSON.parse(readFileSync(countsFile, 'utf8')) : undefined;
  // A runner that crashed or ran nothing has failed, though it may have counted no failure.
  record(stage, counts?.passes ?? 0, counts?.failures || Number(!ok || !counts?.tests));
  total.skipped += counts?.pending ?? 0;
}

function testFiles(paths) {
  const expand = (path) =>
    path.endsWith('.ts') ? [path] : readdirSync(path, { recursive: true }).map((file) => join(path, file));
  const files = paths.flatMap(expand).filter((file) => /\.(test|editor)\.ts$/.test(file));
  if (files.length === 0) throw new Error(`There is no test file in ${paths.join(', ')}.`);
  return files.map((file) => relative(root, file).replaceAll(sep, '/')).sort();
}

await main(async () => {
  const chosen = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? '.', path));
  const files = testFiles(chosen.length > 0 ? chosen : [join(root, 'test')]);
  const inEditor = files.filter((file) => file.endsWith('.editor.ts'));
  const inBrowser = files.filter((file) => file.startsWith('test/browser/'));
  const plain = files.filter((file) => !inEditor.includes(file) && !inBrowser.includes(file));

  const everything = chosen.length === 0;
  if (everything) installSystemTools(TOOLS);
  // On a fresh machine the editor takes minutes to install, which the tests that need none can use.
  const editor = inEditor.length + inBrowser.length > 0 ? node(['scripts/install-editor.mjs']) : undefined;
  installPackages();
  mkdirSync(join(root, '.cache'), { recursive: true });
  build();

  const checks = everything ? runChecks() : '';
  await runTests('Unit and adapter tests', MOCHA, plain);
  const checksReport = await checks;
  const installed = await editor;
  if (installed?.ok === false) console.log(`The editor could not be installed.\n${installed.output}`);
  await runTests('Tests inside the editor', IN_EDITOR, inEditor);
  // The workbench moves the focus at moments of its own, and can take a key or a click from a test.
  await runTests('Browser tests', [...MOCHA, '--retries', '2'], inBrowser);

  console.log(checksReport);
  if (failedStages.length > 0) console.log(`Failed: ${failedStages.join(', ')}`);
  const skipped = total.skipped > 0 ? `, ${total.skipped} skipped` : '';
  console.log(`${total.passed} passed, ${total.failed} failed${skipped}`);
  process.exitCode = total.failed > 0 ? 1 : 0;
});
