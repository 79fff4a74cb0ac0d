import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import snippets from '../../snippets/hpi.json';
import { readDoc, rowsUnder, withGaps } from '../support/doc-tables';
import { useClient } from './client';

describe('docs/flow-editing.md', () => {
  const page = readDoc('flow-editing.md');
  const client = useClient({ 'filter.out': readFileSync('examples/filter/filter.out') });

  it('quotes the hovers, with the launch configuration that it shows', async () => {
    client.setLaunches(JSON.parse(/```json\n([^]*?)```/.exec(page)[1]));
    for (const [line, word, says] of rowsUnder(page, '| In | Over |')) {
      const { contents } = await client.ask('hover', line.replace(word, '‸$&'));
      assert.match(contents.value.replace(/[\\*`]/g, ''), new RegExp(withGaps(says)));
    }
  });

  it('lists the snippets', () => {
    const listed = rowsUnder(page, '| Type | For |').flatMap(([prefixes]) => prefixes.match(/[\w-]+/g));
    const prefixes = Object.values(snippets).map(({ prefix }) => prefix);
    assert.deepEqual(listed.sort(), prefixes.sort());
  });
});
