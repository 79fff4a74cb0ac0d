import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { series } from './rig';

const RULES = [...[...series(69), 73, 74, 75, 76].map((n) => `H-${n}`), ...series(14).map((n) => `N-${n}`)];

function missingFrom(text) {
  return RULES.filter((rule) => !new RegExp(`\\b${rule}\\b`).test(text));
}

describe('the rules of the port', () => {
  it('each have a test that names them', () => {
    const files = readdirSync(__dirname, { recursive: true }).filter((file) => file.endsWith('.test.ts'));
    const lines = files.flatMap((file) => readFileSync(join(__dirname, file), 'utf8').split('\n'));
    assert.deepEqual(missingFrom(lines.filter((line) => /^\s*it\(/.test(line)).join('\n')), []);
  });

  it('are each in the reference', () => {
    assert.deepEqual(missingFrom(readFileSync(join(__dirname, '../../docs/hpi-reference.md'), 'utf8')), []);
  });
});
