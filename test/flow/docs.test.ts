import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeFinding } from '../../src/flow/finding-log';
import { CPU_REGISTERS, KEYWORDS, LOAD_OPTIONS, PORT_FIELDS } from '../../src/flow/vocabulary';
import { FINDING_CODES } from '../../src/hpi/findings';
import { ROOT, runFile } from './support';

const read = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');

/** Each flow on a page is run beside the filter example. The text or quotation after it, if any, is all that it writes. */
function testExamples(page) {
  const examples = [...page.matchAll(/```hpi\n([^]*?)```\n(?:\n```text\n([^]*?)```|\n> ([^]*?\n)\n)?/g)];
  assert.ok(examples.length > 0);
  for (const { 1: text, 2: printed = '', 3: quoted = '', index } of examples) {
    it(`runs the flow at line ${page.slice(0, index).split('\n').length} as shown`, async () => {
      const flow = join(ROOT, 'examples/filter/flow.hpi');
      const { output, findings, failure } = await runFile(flow, { files: { [flow]: text } });
      const reports = findings.map(
        (one) => `flow.hpi:${one.at.line}: warning ${one.code}: ${describeFinding(one)}\n`,
      );
      if (failure) reports.push(`flow.hpi:${failure.at.line}: error ${failure.code}: ${failure.message}\n`);
      assert.equal(output + reports.join(''), printed + quoted.replaceAll('\n> ', ' '));
    });
  }
}

describe('docs/flows.md', () => {
  const page = read('flows.md');
  testExamples(page);

  it('has every word of the language', () => {
    const words = [KEYWORDS, LOAD_OPTIONS, CPU_REGISTERS, PORT_FIELDS].flatMap(Object.keys);
    const inTables = new Set(page.match(/^\|.*/gm).join().match(/`.*?`/g).join().match(/\w+/g));
    assert.deepEqual(
      words.filter((word) => !inTables.has(word)),
      [],
    );
  });
});

describe('docs/findings.md', () => {
  const page = read('findings.md');
  testExamples(page);

  it('has a section for each code, whose example causes it', () => {
    const sections = page.split(/^## /m).slice(1);
    const codes = sections.map((section) => /^(\S+)\n[^]*flow\.hpi:\d+: \w+ \1:/.exec(section)?.[1]);
    assert.deepEqual(codes, FINDING_CODES);
  });
});
