import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture, useDap } from '../support/dap';
import { readDoc, rowsUnder, withGaps } from '../support/doc-tables';
import { shapesPath } from './program';

describe('docs/variables.md', () => {
  const page = readDoc('variables.md');
  const dap = useDap();
  const open = () => dap().open({ program: shapesPath('little'), start: false });

  it('declares what the program of these tests declares', () => {
    const source = readFileSync(fixture('shapes/shapes.c'), 'utf8').replace(/\s+/g, ' ');
    const lines = /```c\n([^]*?)```/.exec(page)[1].split('\n');
    assert.deepEqual(
      lines.filter((line) => !source.includes(line)),
      [],
    );
  });

  it('shows what a watch shows', async () => {
    const client = await open();
    for (const [expression, shown] of rowsUnder(page, '| Expression | Shows |')) {
      const { result } = await client.request('evaluate', { expression, context: 'watch' });
      assert.match(result, new RegExp(`^${withGaps(shown)}$`), expression);
    }
  });

  it('shows what Set Value answers', async () => {
    const client = await open();
    for (const [expression, value, shown] of rowsUnder(page, '| Set | To |')) {
      const answer = await client.request('setExpression', { expression, value }).catch((error) => error);
      assert.equal(answer.value ?? answer.message, shown);
    }
  });
});
