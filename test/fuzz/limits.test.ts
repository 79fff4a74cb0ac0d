// The documented limits, on the real command, with its heap, its memory and its processor time capped.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { bytesOf, fixture, scratchFolder } from '../image/helpers';
import { CLI, useDap } from '../support/dap';

const MIB = 2 ** 20;
const HEAP_CAP = '--max-old-space-size=128';
/** The system ends a process that uses this much, however busy the machine is. */
const CPU_SECONDS = 20;
const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';

function run(args: string[], megabytes = 200) {
  const command = [process.execPath, HEAP_CAP, '--import', REPORT_PEAK, CLI, ...args];
  const { status, stdout, stderr } = spawnSync(
    'sh',
    ['-c', `ulimit -t ${CPU_SECONDS}; exec "$@"`, 'sh', ...command],
    { encoding: 'utf8' },
  );
  const peak = Number(/^peak (\d+)$/m.exec(stdout)?.[1]) / 1024;
  assert.ok(peak < megabytes, `it took ${peak} MB, or was ended: ${stderr.slice(0, 500)}`);
  assert.ok(stderr.length < 20_000 && !/^ +at .*:\d+:\d+/m.test(stderr), stderr.slice(0, 500));
  return { status, stdout, stderr };
}

function assertRefused(args: string[], limit: RegExp): void {
  const { status, stderr } = run(args);
  assert.match(stderr, limit);
  assert.ok(status === 1 || status === 2, `it exited with ${status}`);
}

describe('limits, under a cap on memory and time', () => {
  const scratch = scratchFolder();
  const dap = useDap();

  /** The file is sparse past its content. */
  function file(name: string, content: string | Buffer, size?: number): string {
    fs.writeFileSync(scratch(name), content);
    if (size) fs.truncateSync(scratch(name), size);
    return scratch(name);
  }

  it('reads an image of 256 MiB with no second copy, and refuses a larger one unread', () => {
    const { status, stdout } = run(
      ['info', file('full.bin', '', 256 * MIB), '--address', '0xE0000000'],
      256 + 200,
    );
    assert.equal(status, 0);
    assert.match(stdout, /Loads +268435456 bytes/);
    assertRefused(['info', file('over.out', bytesOf('program-le.out'), 256 * MIB + 1)], /limit of 256 MiB/);
    assertRefused(
      ['run', '--program', file('huge.out', bytesOf('program-le.out'), 8192 * MIB)],
      /limit of 256 MiB/,
    );
  });

  it('allocates nothing for sizes that a small file only claims', () => {
    const elf = bytesOf('program-le.out');
    elf.writeUInt32LE(0x7fffffff, elf.readUInt32LE(32) + 40 + 20);
    assertRefused(['info', file('claim.out', elf)], /section \.text runs to byte/);
    assertRefused(['info', file('claim.dat', '1651 1 800000 0 3fffffff\n0x1\n')], /cut off/);
    assert.match(run(['info', file('far.txt', '@0\n01\n@FFFFFFFF\n02\nq\n')]).stdout, /Loads +2 bytes/);
  });

  it('runs a flow of 16 MiB, and refuses a larger one, includes counted', () => {
    const padded = (size) => `print 42\n${`#${'.'.repeat(62)}\n`.repeat(size / 64)}`.slice(0, size);
    assert.match(run(['run', file('full.hpi', padded(16 * MIB))]).stdout, /^42$/m);
    assertRefused(['run', file('over.hpi', 'print 1\n', 16 * MIB + 1)], /limit of 16 MiB/);
    assertRefused(['check', file('outer.hpi', 'include "full.hpi"\n')], /limit of 16 MiB/);
    assertRefused(
      ['run', '--program', fixture('program-le.out'), '--memory', file('over.cmd', '', 16 * MIB + 1)],
      /limit of 16 MiB/,
    );
  });

  const nestings = {
    brackets: (depth) => `print ${'('.repeat(depth)}42${')'.repeat(depth)}\n`,
    operators: (depth) => `print ${'- '.repeat(depth)}42\n`,
    blocks: (depth) => `${'if 1 {\n'.repeat(depth)}print 42\n${'}\n'.repeat(depth)}`,
    calls: (depth) => `proc f(n) {\nreturn n ? f(n - 1) : 42\n}\nprint f(${depth})\n`,
  };
  for (const [kind, nested] of Object.entries(nestings)) {
    it(`takes ${kind} nested 190 deep, and refuses them 100,000 deep`, () => {
      assert.match(run(['run', file('deep.hpi', nested(190))]).stdout, /^42$/m);
      assertRefused(['run', file('deeper.hpi', nested(100_000))], /deeper\.hpi:\d+: error .*200/);
    });
  }

  it('answers a memory request of 16 MiB, refuses a larger one, and goes on', async () => {
    const client = await dap({ nodeFlags: [HEAP_CAP] }).open({
      program: fixture('program-le.out'),
      start: false,
    });
    assert.equal((await client.read(0xe0000000, 16 * MIB)).length, 16 * MIB);
    for (const count of [16 * MIB + 1, 2 ** 32, 2 ** 52])
      await assert.rejects(client.read(0xe0000000, count), /16 MiB/);
    await assert.rejects(client.write(0xe0000000, Buffer.alloc(16 * MIB + 1)), /16 MiB/);
    await assert.rejects(client.read(`${'('.repeat(100_000)}0`, 4), /200/);
    assert.equal((await client.read('gain', 2)).readInt16LE(), -3);
  });
});
