import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import snippets from '../../snippets/hpi.json';
import { CLI } from '../support/dap';
import { useClient } from './client';

/** What the editor inserts when every default is taken. */
function expand({ body }) {
  return body.join('\n').replace(/\$\{\d+:([^}]*)\}|\$\{\d+\|([^,]*).*?\|\}|\$\d/g, '$1$2');
}

describe('the snippets', () => {
  const client = useClient({ 'app.out': readFileSync('examples/filter/filter.out') });

  for (const [name, snippet] of Object.entries(snippets)) {
    it(`"${name}" is a formatted flow with no problem`, async () => {
      const text = expand(snippet).replace(/^\t+$/gm, '');
      const options = { tabSize: 2, insertSpaces: false };
      assert.deepEqual(await client.ask('formatting', text, { options }), []);
      assert.deepEqual(await client.diagnostics(), []);
    });
  }

  it('run one after another on the example, with no finding', () => {
    const { 'Boot a program': boot, 'Device and width': settings, ...rest } = snippets;
    const { 'Interrupt the DSP and wait': exchange, ...onAnyMemory } = rest;
    const flow = [settings, ...Object.values(onAnyMemory), boot].map(expand);
    flow.push('wait hint', 'ack', 'request = FILTER_BLOCK', expand(exchange));
    writeFileSync(client.path('all.hpi'), flow.join('\n'));
    const { status, stdout, stderr } = spawnSync(process.execPath, [
      CLI,
      'run',
      '--strict',
      client.path('all.hpi'),
    ]);
    assert.deepEqual([status, stderr.toString()], [0, '']);
    assert.match(stdout.toString(), /^0x00000001\n0x00000002\n0x00000003\n0x00000004\n/);
  });
});
