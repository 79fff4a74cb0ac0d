import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture } from '../support/dap';
import { cli, runFile } from './support';

const FOLDER = fixture('field-cases');

describe('the field cases', () => {
  const names = readdirSync(FOLDER).filter((name) => name.endsWith('.hpi'));

  it('each have a corrected twin', () => {
    assert.equal(names.length, 12);
    assert.deepEqual(readdirSync(join(FOLDER, 'corrected')), names);
  });

  for (const name of names) {
    const [, kind, code] = /^# (finding|error): (\S+)/.exec(readFileSync(join(FOLDER, name), 'utf8'));

    it(`${name} ends with ${code}, and its twin with nothing`, async () => {
      const { status, stdout, stderr } = await cli(['run', name], FOLDER);
      const severity = kind === 'error' ? 'error' : 'warning';
      assert.match(stderr, new RegExp(`^${name}:\\d+: ${severity} ${code}: .+findings\\.md#${code}\\n$`));
      assert.deepEqual([status, stdout], [kind === 'error' ? 1 : 0, '']);
      assert.deepEqual((await runFile(join(FOLDER, 'corrected', name))).found, []);
    });
  }
});
