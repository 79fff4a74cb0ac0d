import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CPU_REGISTERS, HOST_REGISTERS, KEYWORDS, PORT_FIELDS } from '../../src/flow/vocabulary';
import { DEVICES } from '../../src/hpi/devices';
import { HPIC_FIELDS, PWREMU_FIELDS } from '../../src/hpi/registers';

const RUNNER = require.resolve('vscode-tmgrammar-test/dist/unit.js');

/** The runner finds the grammar through package.json, as the editor does. */
function requirePass(files) {
  const patterns = files.map((file) => file.replaceAll('\\', '/'));
  const { status, stdout, stderr } = spawnSync(process.execPath, [RUNNER, ...patterns], { encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
  assert.equal(stdout.match(/run successfuly/g)?.length, files.length, stdout + stderr);
}

describe('the grammar of flows', () => {
  it('gives the scopes that the flows beside this test assert', () => {
    const flows = readdirSync(__dirname).filter((file) => file.endsWith('.hpi'));
    requirePass(flows.map((file) => join(__dirname, file)));
  });

  it("knows every word of the parser's", () => {
    const marked = (before, word, scope, after = '') =>
      `  ${before}${word}${after}\n# ${' '.repeat(before.length)}${'^'.repeat(word.length)} ${scope}.hpi\n`;
    const scopeOf = (keyword) => {
      if (/^(if|while|repeat|break|continue|return)$/.test(keyword)) return 'keyword.control';
      const own = { let: 'storage.type', proc: 'storage.type.function', include: 'keyword.control.import' };
      return own[keyword] ?? 'keyword.other';
    };
    const masks = [...HPIC_FIELDS, ...PWREMU_FIELDS];
    const cases = [
      ...Object.entries(KEYWORDS).map(([word, [usage]]) =>
        marked('', word, scopeOf(word), usage.slice(word.length)),
      ),
      ...Object.keys(HOST_REGISTERS).map((word) => marked('read ', word, 'support.type.register')),
      ...Object.keys(CPU_REGISTERS).map((word) => marked('cpu read ', word, 'support.type.register')),
      ...Object.keys(PORT_FIELDS).map((word) => marked('print ', 'port', 'support.type.port', `.${word}`)),
      ...masks.map(({ name }) => marked('print ', name, 'variable.other.enummember.mask')),
      ...DEVICES.map(({ name }) => marked('device ', name, 'constant.language')),
    ];
    const folder = mkdtempSync(join(tmpdir(), 'hpi-'));
    try {
      writeFileSync(join(folder, 'words.hpi'), `# SYNTAX TEST "source.hpi"\n${cases.join('')}`);
      requirePass([join(folder, 'words.hpi')]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
