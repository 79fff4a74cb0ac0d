// Runs the *.editor.ts files named on the command line inside a real editor's extension host.
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheFolder } from '../../scripts/lib/code-server.mjs';
import { hasDisplay, main, root } from '../../scripts/lib/project.mjs';
import { createWorkspace, Workbench } from './workbench';

const TIMEOUT_MS = 300_000;
const extensionTestsPath = join(__dirname, 'in-editor.cjs');

/** They are built inside the extension's folder, so that they share its copy of the editor's API. */
function bundle(entryPoints: string[]) {
  const outdir = join(root, '.cache/editor-tests');
  rmSync(outdir, { recursive: true, force: true });
  buildSync({
    entryPoints,
    outdir,
    entryNames: '[name]',
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  return readdirSync(outdir).map((file) => join(outdir, file));
}

async function desktopEditor() {
  if (!hasDisplay) return undefined;
  try {
    const version = process.env.HPI_VSCODE === 'newest' ? 'stable' : '1.100.3';
    return await downloadAndUnzipVSCode({ version, cachePath: cacheFolder });
  } catch {
    console.log('Desktop VS Code could not be downloaded, so these tests run in code-server.');
    return undefined;
  }
}

async function runInCodeServer(workspace: string, env: Record<string, string>) {
  const workbench = await Workbench.start({ env });
  try {
    const page = await workbench.newPage();
    await page.addInitScript('globalThis.codeAutomationLog = () => {}');
    await page.addInitScript('globalThis.codeAutomationExit = (code) => (globalThis.exited = { code })');
    await page.goto(workbench.urlOf(workspace, extensionTestsPath), { timeout: TIMEOUT_MS });
    const exited = await page.waitForFunction(() => globalThis['exited'], 0, {
      timeout: TIMEOUT_MS,
      polling: 200,
    });
    if ((await exited.jsonValue()).code !== 0) throw new Error('The tests in the editor failed.');
  } finally {
    await workbench.stop();
  }
}

void main(async () => {
  const scratch = mkdtempSync(join(tmpdir(), 'hpi-'));
  const workspace = createWorkspace(scratch);
  const env = {
    HPI_TEST_FILES: JSON.stringify(bundle(process.argv.slice(2))),
    HPI_TEST_REPORT: join(scratch, 'report.txt'),
  };
  writeFileSync(env.HPI_TEST_REPORT, '');
  try {
    const vscodeExecutablePath = await desktopEditor();
    if (!vscodeExecutablePath) return await runInCodeServer(workspace, env);
    await runTests({
      vscodeExecutablePath,
      extensionDevelopmentPath: root,
      extensionTestsPath,
      extensionTestsEnv: env,
      launchArgs: [workspace, '--disable-extensions', `--user-data-dir=${join(scratch, 'user')}`],
    });
  } finally {
    console.log(readFileSync(env.HPI_TEST_REPORT, 'utf8'));
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
});
