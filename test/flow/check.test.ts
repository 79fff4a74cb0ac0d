import assert from 'node:assert/strict';
import { checkText, FILTER } from './support';

const FAULTS = [
  ['wirte hpic 1', /^1 syntax: .*Did you mean "write"/],
  ['write hpix 1', /^1 syntax: .*register/],
  ['write pwremu SOFT', /^1 syntax: .*Put "cpu" in front/],
  ['write hpic', /^1 syntax/],
  ['reset;', /^1 syntax: .*not with ";"/],
  ['reset // why', /^1 syntax: A comment starts with "#"/],
  ['print "open', /^1 syntax/],
  ['delay 5', /^1 syntax: .*unit of time/],
  ['delay 5min', /^1 syntax: .*ns, us, ms or s/],
  ['if 1 {\nreset', /^1 syntax: .*never closed/],
  ['reset\n}', /^2 syntax: .*closes no block/],
  ['break', /^1 syntax: .*only in a loop/],
  ['return', /^1 syntax: .*only in a procedure/],
  ['let count = 1\nprint cuont', /^2 name: .*Did you mean "count"/],
  ['if 1 {\nlet x = 1\n}\nprint x', /^4 name: Unknown name "x"/],
  ['x = 1', /^1 name: .*"let"/],
  ['let HINT = 1', /^1 name: .*bit masks/],
  ['print port.writefifo', /^1 name: .*Did you mean "writeFifo"/],
  ['proc f(a) { }\nf(1, 2)', /^2 \w+: .*"f".*1 argument/],
  ['proc f() { }\nproc f() { }', /^2 name: .*already declared/],
  [`load "${FILTER}"\nconfig.gian = 1`, /^2 \w+: .*gian/],
  ['load "absent.out"\nconfig.gain = 1', /^1 input: .*absent\.out/],
  ['include "absent.hpi"\nsetup()', /^1 input: .*absent\.hpi/],
  ['include "main.hpi"', /^1 input: main\.hpi includes itself/],
  ['device c9999', /^1 syntax: .*c6457/],
  ['device c6748\nwidth 32', /^2 setting: .*16 bits wide/],
  ['device c6748\nhandshake poll', /^2 setting: .*no HRDY bit/],
  ['write hpia.first 1', /^1 setting: .*Set the width to 16/],
  ['let x = 1\nx == 2', /^2 no-effect: .*"expect"/],
  ['if 1 {\n'.repeat(201), /^201 limit: .*200/],
  [`print ${'('.repeat(100_000)}1`, /^1 \w+: .*200/],
];

describe('checking a flow', () => {
  for (const [text, expected] of FAULTS) {
    it(`finds one fault in ${JSON.stringify(text.replace(FILTER, 'app.out').slice(0, 40))}`, () => {
      const problems = checkText(text);
      assert.equal(problems.length, 1, problems.join('\n'));
      assert.match(problems[0], expected);
    });
  }

  it('goes on after an error, and keeps the names and blocks of a broken line', () => {
    const text = ['let x = ', 'while x < {', '  print x y', '}', 'print x', 'nonsense here'].join('\n');
    assert.deepEqual(
      checkText(text).map((problem) => parseInt(problem)),
      [1, 2, 3, 6],
    );
  });

  it('finds a circle of includes at the line that closes it', () => {
    const files = { 'a.hpi': 'reset\ninclude "b.hpi"', 'b.hpi': '\n\ninclude "./a.hpi"' };
    assert.deepEqual(checkText('include "a.hpi"', { files }), ['3 input: a.hpi includes itself.']);
  });

  it('allows nesting up to the limit, and keywords as names', () => {
    assert.deepEqual(checkText('if 1 {\n'.repeat(200) + '}\n'.repeat(200)), []);
    assert.deepEqual(checkText('let start = port.time\nstart += 1\nlet width = 2\nwidth = start'), []);
  });

  it('names each statement that needs the engine, for a board', () => {
    const text =
      'suspend\ncpu write pwremu 0\nprint port.hint, port.time\nprint port.writeFifo\nprint cpu mem8[0]';
    const problems = checkText(text, { target: 'tcp://127.0.0.1:1' });
    assert.deepEqual(
      problems.map((problem) => problem.split(':')[0]),
      [1, 2, 4, 5].map((line) => `${line} needs-engine`),
    );
  });
});
