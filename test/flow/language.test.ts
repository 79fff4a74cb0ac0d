import assert from 'node:assert/strict';
import { fixture } from '../support/dap';
import { FILTER, runText } from './support';

const run = (lines, options?) => runText(lines.join('\n'), options);

/** What a flow prints, which must end with no finding. */
async function printed(lines, options?) {
  const { output, found, failure } = await run(lines, options);
  assert.deepEqual(found, [], failure?.message);
  return output.trimEnd().split('\n');
}

async function failureOf(lines, options?) {
  const { at, code, message } = (await run(lines, options)).failure;
  return `${at.line} ${code}: ${message}`;
}

describe('the flow language', () => {
  it('prints integers in decimal, with spaces between', async () => {
    const lines = [
      'print "a # b", -1, 0xFFFFFFFF, hex(255), hex(-2), hex(10, 2), \'A\'',
      'print',
      'print 7 / 2, 1.5',
    ];
    assert.deepEqual(await printed(lines), [
      'a # b -1 4294967295 0x000000FF 0xFFFFFFFE 0x0A 65',
      '',
      '3 1.5',
    ]);
  });

  it('has variables wide enough for any 32-bit value, signed or not', async () => {
    const lines = [
      'let big = 0xFFFFFFFF',
      'let small = -2147483648',
      'print big + 1, small - 1, big > small, big >> 2',
    ];
    assert.deepEqual(await printed(lines), ['4294967296 -2147483649 1 1073741823']);
  });

  it('has the bit masks of H-15 and H-17', async () => {
    const lines = [
      'print HWOB, DSPINT, HINT, HRDY, FETCH, HPIRST, HWOBSTAT, DUALHPIA, HPIARWSEL, FREE, SOFT',
    ];
    assert.deepEqual(await printed(lines), ['1 2 4 8 16 128 256 512 2048 1 2']);
  });

  it('branches and loops', async () => {
    const lines = [
      'let n = 0',
      'while 1 {',
      '  n++',
      '  if n == 2 { continue }',
      '  if n == 1 {',
      '    repeat 2 { print "one" }',
      '  } else if n == 3 {',
      '    let n = 30',
      '    print n',
      '  } else {',
      '    break',
      '  }',
      '}',
      'repeat 0 { print "never" }',
      'print n',
    ];
    assert.deepEqual(await printed(lines), ['one', 'one', '30', '4']);
  });

  it('calls procedures, before their declaration and recursively', async () => {
    const lines = [
      'let calls = 0',
      'print fibonacci(10), calls',
      'proc fibonacci(n) {',
      '  calls += 1',
      '  while n < 2 { return n }',
      '  return fibonacci(n - 1) + fibonacci(n - 2)',
      '}',
    ];
    assert.deepEqual(await printed(lines), ['55 177']);
  });

  it('includes files relative to the including one, whose own settings win', async () => {
    const files = {
      'lib/board.hpi': 'width 32\nendian big\ninclude "deep/more.hpi"',
      'lib/deep/more.hpi': 'let base = 0x00800000\nproc peek() { return mem8[base] }',
    };
    const lines = [
      'width 16',
      'include "lib\\board.hpi"',
      'mem32[base] = 0x11223344',
      'print hex(peek(), 2), read hpic.first',
    ];
    assert.deepEqual(await printed(lines, { files }), ['0x11 8']);
    assert.deepEqual(await printed(lines, { files, endian: 'little' }), ['0x44 8']);
  });

  it('sends just the cycles that write and read name', async () => {
    const { cycles } = await run([
      'write hpia 0x200000',
      'write hpid++ 1, -1',
      'write hpia 0x200001',
      'let x = read hpid',
      'read hpic',
    ]);
    assert.deepEqual(cycles, [
      ['write', 'hpia', 0x20_0000],
      ['write', 'hpid++', 1],
      ['write', 'hpid++', 0xffff_ffff],
      ['write', 'hpia', 0x20_0001],
      ['read', 'hpid', 0xffff_ffff],
      ['read', 'hpic', 8],
    ]);
  });

  it('writes thousands of values from one line', async () => {
    const values = Array.from({ length: 3000 }, (_, i) => `n + ${i}`);
    const lines = [
      'let n = 1',
      'write hpia 0x200000',
      `write hpid++ ${values.join()}`,
      'print mem32[0x00800000 + 4 * 2999]',
    ];
    assert.deepEqual(await printed(lines), ['3000']);
  });

  it('reads and writes bytes and halfwords, and keeps their neighbours', async () => {
    const lines = [
      'let a = 0x00800000',
      'mem32[a] = -1',
      'mem8[a + 1] = 0x12',
      'mem16[a + 2] &= 0x0FF0',
      'print hex(cpu mem32[a]), mem8[a]',
    ];
    assert.deepEqual(await printed(lines), ['0x0FF012FF 255']);
    assert.deepEqual(await printed(lines, { endian: 'big', width: 16 }), ['0xFF120FF0 255']);
  });

  it('makes no cycle for cpu and port', async () => {
    const lines = [
      'cpu mem16[0x00800002] = 5',
      'cpu write hpic HINT',
      'cpu write pwremu SOFT',
      'suspend',
      'delay 2us',
      'print cpu mem32[0x00800000], cpu read hpic, cpu read pwremu, port.hint, port.dmaHalted, port.time',
      'resume',
      'print port.dmaHalted',
    ];
    const { output, cycles } = await run(lines);
    assert.deepEqual([output, cycles], ['327680 4 2 1 1 2000\n0\n', []]);
  });

  it('keeps the mode bits in ack and dspint (H-18)', async () => {
    const { cycles } = await run([
      'cpu mem32[0x00800000] = 0',
      'write hpic HWOB | DUALHPIA',
      'ack',
      'dspint',
    ]);
    assert.deepEqual(
      cycles.map(([, , value]) => value),
      [0x201, 0x205, 0x203],
    );
  });

  it("reaches the program's C variables, of a file that it loads or of the session's", async () => {
    const lines = [
      'config.gain = 3',
      'config.taps[1] -= 700',
      'print config.gain, config.taps[1], config.mode == LOW_PASS, sizeof input',
    ];
    assert.deepEqual(await printed([`load "${FILTER}"`, ...lines]), ['3 -100 1 512']);
    assert.deepEqual(await printed(['load', ...lines], { program: FILTER, width: 16 }), ['3 -100 1 512']);
  });

  it('loads a raw binary at an address', async () => {
    const lines = [
      `load "${fixture('image/board.cmd')}" at 0x00900001 format "binary"`,
      'print hex(mem16[0x00900001], 4)',
    ];
    assert.deepEqual(await printed(lines, { endian: 'big' }), ['0x2F2A'], 'the file starts with a comment');
  });

  it('skips idle time, so that an hour passes in a few polls', async () => {
    for (const [what, message] of [
      ['hint', /HINT was not asserted within 3600 s/],
      ['mem32[0x00900000] == 1', /left side is 0, and the right side is 1.*asleep/],
    ]) {
      const { failure, cycles } = await run([
        'cpu mem32[0x00800000] = 0x0001E000',
        'dspint',
        `wait ${what} within 3600s`,
      ]);
      assert.equal(failure.code, 'wait-timeout');
      assert.match(failure.message, message);
      assert.ok(cycles.length < 20, `${cycles.length} cycles`);
    }
  });

  it('polls once more if the time runs out during a poll', async () => {
    const lines = [
      'mem32[0x00800004] = 1',
      'write hpia 0x200000',
      'wait read hpid++ == 1 within 1ns',
      'print "seen"',
    ];
    assert.deepEqual(await printed(lines), ['seen']);
  });

  it('shows both values when expect fails, and reads neither twice', async () => {
    const lines = [
      'mem32[0x00800000] = 17',
      'write hpia 0x200000',
      'expect 1 && read hpid++ == 2 + 3, "word", 0',
    ];
    assert.equal(
      await failureOf(lines),
      '3 expect-failed: word 0: `read hpid++ == 2 + 3` is false: the left side is 17 (0x00000011), and the right side is 5.',
    );
  });

  it('ends on a bad value, with its line', async () => {
    assert.match(await failureOf(['let zero = 0', 'print 1 / zero']), /^2 bad-value: .*zero/);
    assert.match(await failureOf(['let n = 1 << 30', 'write hpic n * 4']), /^2 bad-value: .*4294967296/);
    assert.match(await failureOf(['delay -1 us']), /^1 bad-value: A time must be/);
    assert.match(await failureOf(['repeat -1 { }']), /^1 bad-value: .*not -1/);
    assert.match(await failureOf(['proc f() { }', 'let x = f()']), /^2 bad-value: "f" returned no value/);
    assert.match(
      await failureOf(['proc f(n) {', 'f(n + 1)', '}', 'f(0)']),
      /^2 limit: .*200.*recursion of "f"/,
    );
  });
});
