import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, truncateSync } from 'node:fs';
import { cli, FILTER, runFile, startCli, useFiles } from '../flow/support';
import { fixture } from '../support/dap';

const MISTAKE = ['write hpia 0x00800000', 'repeat 1000 {', '  read hpid', '}', 'print "on"'];

describe('hpi-debug run', () => {
  const { save, inFolder } = useFiles();
  const run = (lines, ...flags) => (save('a.hpi', lines), cli(['run', 'a.hpi', ...flags], inFolder()));

  it('prints to standard output, and lets flags win over the flow', async () => {
    const lines = ['endian big', 'mem32[0x10000000] = 1', 'print mem8[0x10000000]', 'print "größe"'];
    const result = await run(lines, '--endian', 'little', '--memory', '0x10000000:0x1000');
    assert.deepEqual(result, { status: 0, stdout: '1\ngröße\n', stderr: '' });
  });

  it('reports a repeated mistake once, and fails on it only with --strict', async () => {
    const [plain, strict] = await Promise.all([run(MISTAKE), run(MISTAKE, '--strict')]);
    assert.match(plain.stderr, /^a\.hpi:3: warning address-unit: /);
    assert.match(plain.stderr, /happened 1000 times here/);
    assert.equal(plain.stderr.split('warning').length, 2);
    assert.deepEqual([plain.status, plain.stdout, strict.status, strict.stdout], [0, 'on\n', 1, 'on\n']);
  });

  it('fails with 1, at the line and with the calls that led there', async () => {
    save('lib/checks.hpi', ['proc same(a, b) {', '  expect a == b', '}']);
    const { status, stderr } = await run(['include "lib/checks.hpi"', 'same(1, 2)']);
    assert.equal(status, 1);
    assert.match(
      stderr,
      /^lib.checks\.hpi:2: error expect-failed: .*is 1, .*is 2\.\na\.hpi:2: note: reached from here\n$/,
    );
  });

  it('gives a short error for runaway recursion', async () => {
    const { status, stderr } = await run(['proc f() {', '  f()', '}', 'f()']);
    assert.equal(status, 1);
    assert.match(stderr, /^a\.hpi:2: error limit: .*200.*\n(.*note.*\n){1,3}$/);
  });

  it('refuses with 2 what it cannot read, before any statement runs', async () => {
    save('syntax.hpi', ['print "early"', 'write hpic']);
    truncateSync(save('huge.hpi', ''), 16 * 1024 * 1024 + 1);
    const refusals = [
      [['syntax.hpi'], /^syntax\.hpi:2: error syntax: /],
      [['absent.hpi'], /absent\.hpi/],
      [['huge.hpi'], /limit of 16 MiB/],
      [[fixture('image/program.hex')], /is a program, not a flow.*--program/],
      [['syntax.hpi', '--memory', '0x80000000'], /START:SIZE/],
      [[], /nothing to run/],
      [['syntax.hpi', '--width', '8'], /"width" cannot be 8/],
      [['--speed'], /unknown option/],
    ];
    for (const [args, message] of refusals) {
      const { status, stdout, stderr } = await cli(['run', ...args], inFolder());
      assert.deepEqual([status, stdout], [2, ''], stderr);
      assert.match(stderr, message);
      assert.equal(stderr.trimEnd().split('\n').length, 1);
    }
  });

  for (const [what, lines] of [
    ['an endless loop', ['while 1 { write hpic 0 }']],
    ['a wait on a busy DSP', ['wait hint within 3600s']],
  ]) {
    it(`is interrupted in ${what}, and leaves a whole trace`, async () => {
      save('a.hpi', ['load', 'start', 'wait progress != 0', 'spin = 1', 'print "busy"', ...lines]);
      const program = fixture('debugging/program-O0-le.out');
      const { child, done } = startCli(
        ['run', 'a.hpi', '--program', program, '--trace', 't.jsonl'],
        inFolder(),
      );
      await once(child.stdout, 'data');
      child.kill('SIGINT');
      const { status, stderr } = await done;
      assert.deepEqual([status, stderr], [130, 'a.hpi:6: note: Interrupted by SIGINT.\n']);
      assert.equal(
        JSON.parse(readFileSync(inFolder('t.jsonl'), 'utf8').trimEnd().split('\n').at(-1)).by,
        'flow',
      );
    });
  }

  it('reads a flow however Windows saved it', async () => {
    const text = '# Prüfung\r\nlet n = 2\t# µs\r\nif n {\r\n\tprint "größe", n\r\n}\r\nexpect n == 3';
    const utf16 = Buffer.from(text, 'utf16le');
    const forms = {
      'UTF-8 with a mark': Buffer.from(`\uFEFF${text}`),
      'UTF-16': Buffer.from(`\uFEFF${text}`, 'utf16le'),
      'UTF-16 big-endian': Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
      'UTF-16 with no mark': utf16,
      'code page 1252': Buffer.from(text, 'latin1'),
    };
    for (const [form, bytes] of Object.entries(forms)) {
      const { output, found } = await runFile(save('a.hpi', bytes));
      assert.deepEqual([output, found], ['größe 2\n', ['6 expect-failed']], form);
    }
  });

  it('boots a program, and runs it to its exit with what it prints', async () => {
    const result = await cli(['run', '--program', fixture('hello/hello.out')]);
    assert.deepEqual(result, {
      status: 0,
      stdout: '1 squared is 1\n2 squared is 4\n3 squared is 9\n',
      stderr: '',
    });
    const failing = await cli(['run', '--program', fixture('debugging/program-O2-be.out')]);
    assert.equal(failing.status, 1);
    assert.match(failing.stderr, /^error: The program exited with status \d+\.\n$/);
  });

  it('keeps an earlier trace if the program is refused', async () => {
    const trace = save('old.jsonl', 'earlier');
    const { status } = await cli(['run', '--program', FILTER, '--device', 'c6748', '--trace', trace]);
    assert.deepEqual([status, readFileSync(trace, 'utf8')], [2, 'earlier']);
  });

  it('boots a program, and fails if it falls asleep before its exit', async () => {
    const { status, stdout, stderr } = await cli(['run', '--program', FILTER]);
    assert.deepEqual([status, stdout], [1, 'filter: ready, 15 taps\n']);
    assert.match(stderr, /asleep/);
  });
});

describe('hpi-debug check', () => {
  const { save, inFolder } = useFiles();
  const check = (...args) => cli(['check', ...args], inFolder());

  it('runs nothing, and checks an included file as a part of its flow', async () => {
    save('a.hpi', ['let base = 1', 'include "part.hpi"', 'print "ran"', 'expect 0']);
    save('part.hpi', ['print base']);
    assert.deepEqual(await check('a.hpi', 'part.hpi'), { status: 0, stdout: '', stderr: '' });
  });

  it('lists the problems of every file, and says by its status how bad they are', async () => {
    save('errors.hpi', ['strat', 'reset', 'print x']);
    save('warning.hpi', ['1 + 1']);
    const all = await check('errors.hpi', 'warning.hpi');
    assert.deepEqual(all.stderr.match(/^\S+ \w+ [\w-]+/gm), [
      'errors.hpi:1: error syntax',
      'errors.hpi:3: error name',
      'warning.hpi:1: warning no-effect',
    ]);
    const others = await Promise.all([
      check('warning.hpi'),
      check('warning.hpi', '--strict'),
      check('absent.hpi', 'errors.hpi'),
    ]);
    assert.deepEqual(
      [all, ...others].map(({ status }) => status),
      [1, 0, 1, 2],
    );
  });
});
