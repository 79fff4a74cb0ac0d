import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { readFlowText } from '../../src/flow/flow';
import { problemsOf, readPrograms } from '../../src/session/flow/prepare';
import { Session } from '../../src/session/session';
import { parseSettings } from '../../src/session/settings';
import { scratchFolder } from '../image/helpers';
import { CLI } from '../support/dap';

export const ROOT = path.join(__dirname, '../..');
export const FILTER = path.join(ROOT, 'examples/filter/filter.out');

/** The settings for `main.hpi` with this text. `files` holds the texts that it may include. */
function settingsFor(text, { files = {}, ...raw }) {
  const texts = { 'main.hpi': text, ...files };
  const read = (file) => texts[file] ?? readFlowText(file);
  return parseSettings({ flow: 'main.hpi', noDebug: true, ...raw }, false, read);
}

/** What `check` finds, each as `LINE CODE: message`. */
export function checkText(text, options = {}) {
  const settings = settingsFor(text, options);
  const problems = problemsOf(settings.flow, settings, readPrograms(settings), false);
  return problems.map(({ line, code, message }) => `${line} ${code}: ${message}`);
}

/** Runs a flow on the engine, in this process. `found` has `LINE CODE` for each finding, and for a failure. */
export async function runText(text, options = {}) {
  const session = new Session(settingsFor(text, options));
  const result = { output: '', cycles: [] };
  session.events.on('output', (output) => (result.output += output));
  session.events.on('cycles', ({ access, write, data }) => {
    for (const word of data) result.cycles.push([write ? 'write' : 'read', access, word]);
  });
  await session.connect();
  const failure = await session.host.run();
  await session.close();
  const findings = session.findings.log.all;
  const found = [...findings, ...(failure ? [failure] : [])].map(({ at, code }) => `${at?.line} ${code}`);
  return { ...result, failure, findings, found };
}

export function runFile(file, options = {}) {
  return runText('', { flow: file, ...options });
}

/** Starts the real command. `done` resolves to its exit status and what it wrote. */
export function startCli(args, cwd = ROOT) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  const written = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (written[name] += text));
  }
  return { child, done: once(child, 'close').then(([status]) => ({ status, ...written })) };
}

export function cli(args, cwd = ROOT) {
  return startCli(args, cwd).done;
}

/** Call in a `describe`. Each test gets a folder, in which `save` writes a file and gives its path. */
export function useFiles() {
  const inFolder = scratchFolder();
  const save = (name, content) => {
    fs.mkdirSync(path.dirname(inFolder(name)), { recursive: true });
    fs.writeFileSync(inFolder(name), Array.isArray(content) ? content.join('\n') : content);
    return inFolder(name);
  };
  return { inFolder, save };
}
