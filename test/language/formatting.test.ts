import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { readFlow } from '../../src/flow/flow';
import { useClient } from './client';

const PIECES =
  `let n m = += 1 0x20 0080 0000h 10ms ( ( ) ) [ ] { } \n \n \n \n , - - + ++ * & ? : >> == . -> "a  b" " # 'c' if else
while proc f return write read cpu hpic hpid port hint wait within print load include mem32 int T HINT sizeof`.split(
    / +|(?<=e)\n/,
  );

const anyText = fc
  .array(fc.tuple(fc.constantFrom(...PIECES), fc.constantFrom('', ' ', ' ', '   ')), { size: 'medium' })
  .map((pieces) => pieces.flat().join(''));

/** Lines that parse, spaced at random, in which a space can decide between a cast and a subtraction. */
const anyExpressions = fc
  .letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('n', 'T', '1', '0080 0000h', 'read~hpid++', 'port.hint', "'c'"),
      ...[
        '(~$~)',
        '(~T~)~-~$',
        '(n)~&~$',
        '$~-~$',
        '-~$',
        '$~?~$~:~$',
        'f(~$~,~$~)',
        'mem32[~$~]',
        'n~+=~$',
      ].map((form) =>
        fc
          .array(tie('expression'), { minLength: 3, maxLength: 3 })
          .map((inner) => form.replaceAll('$', () => inner.pop())),
      ),
    ),
  }))
  .expression.chain((expression) =>
    fc
      .infiniteStream(fc.constantFrom('', ' ', '  '))
      .map((spaces) => `let n=1\nif n{print ${expression}}`.replaceAll('~', () => spaces.next().value)),
  );

/** A flow's tree and its errors' lines, without any column. */
function meaningOf(text) {
  const { main, problems } = readFlow('flow.hpi', (file) => (file === 'flow.hpi' ? text : ''));
  const withoutColumns = (key, value) =>
    ['start', 'end', 'text', 'endLine'].includes(key)
      ? undefined
      : typeof value === 'bigint'
        ? `${value}`
        : value;
  return JSON.stringify([main, problems.list.map(({ line }) => line)], withoutColumns);
}

describe('the language server: formatting', () => {
  const client = useClient();
  const options = { tabSize: 2, insertSpaces: true };
  const format = async (text, more = {}) =>
    client.edited(await client.ask('formatting', text, { options, ...more }));

  it('indents blocks, and spaces operators as the parser reads them', async () => {
    const before = `  let  n=-1
proc f( a,b ){
if(a>b){return a?-b:(int)-a}else{
\t\t\t# why
write hpid++  a*2 ,mem32[ b+4 ],*p   \r
}
   
      }
print "a  ,b",0080 0000h#note`;
    const after = `let n = -1
proc f(a, b) {
  if(a > b) { return a ? -b : (int)-a } else {
    # why
    write hpid++ a * 2, mem32[b + 4], *p\r
  }

}
print "a  ,b", 0080 0000h #note`;
    assert.equal(await format(before), after);
    const tabs = { options: { tabSize: 4, insertSpaces: false } };
    assert.equal(await format('repeat 2 {\n  ack\n}', tabs), 'repeat 2 {\n\tack\n}');
  });

  it('keeps comments that are lined up', async () => {
    assert.equal(
      await format('repeat 2 {\nack            # one\nprint 1+2      # two\n}'),
      'repeat 2 {\n  ack          # one\n  print 1 + 2  # two\n}',
    );
  });

  it('only indents a line with an error, and indents nothing while a brace is missing', async () => {
    assert.equal(await format('if 1 {\nwrite  hpix 1+2\n}'), 'if 1 {\n  write  hpix 1+2\n}');
    assert.equal(await format('if 1 {\n     print 1+2\nack'), 'if 1 {\n     print 1 + 2\nack');
  });

  it('formats just the selected lines', async () => {
    const range = { start: { line: 1, character: 0 }, end: { line: 2, character: 0 } };
    const edits = await client.ask('rangeFormatting', 'if 1{\nack\nack\n}', { options, range });
    assert.equal(client.edited(edits), 'if 1{\n  ack\nack\n}');
  });

  it('leaves the examples as they are', async () => {
    const flows = readdirSync('examples', { recursive: true }).filter((file) => file.endsWith('.hpi'));
    assert.ok(flows.length > 0);
    for (const file of flows) {
      const text = readFileSync(`examples/${file}`, 'utf8');
      assert.equal(await format(text), text, file);
    }
  });

  it('never changes what a flow means, and changes nothing the second time', () =>
    fc.assert(
      fc.asyncProperty(fc.oneof(anyText, anyExpressions), async (text) => {
        const formatted = await format(text);
        assert.equal(meaningOf(formatted), meaningOf(text));
        assert.equal(await format(formatted), formatted);
      }),
      { seed: 6457, numRuns: 300 },
    ));

  it('answers every request at any place in any text', () =>
    fc.assert(
      fc.asyncProperty(anyText, fc.nat(), async (text, place) => {
        const at = place % (text.length + 1);
        const cursor = client.type(`${text.slice(0, at)}‸${text.slice(at)}`);
        const methods = 'hover completion definition references documentHighlight documentSymbol codeLens';
        const ask = (method) => client.request(`textDocument/${method}`, { ...cursor, context: {} });
        await assert.doesNotReject(Promise.all(methods.split(' ').map(ask)));
      }),
      { seed: 6457, numRuns: 200 },
    ));
});
