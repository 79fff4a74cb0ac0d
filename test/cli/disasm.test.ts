import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { coreFixture } from '../engine/cpu/machine';
import { writeCoff } from '../image/coff-writer';
import { fixture, scratchFolder } from '../image/helpers';
import { CLI } from '../support/dap';

const ROOT = path.join(__dirname, '../..');
const COFF_DATA = 0x40;

const disasm = (...args) =>
  spawnSync(process.execPath, [CLI, 'disasm', ...args], { encoding: 'utf8', cwd: ROOT });

describe('hpi-debug disasm', () => {
  const scratch = scratchFolder();

  it('prints what the manual shows, and starts each instruction with its address and opcode', () => {
    const manual = fs.readFileSync(path.join(ROOT, 'docs/core.md'), 'utf8');
    const [, file, excerpt] = /\$ hpi-debug disasm (.*)\n\.\.\.\n([^`]*)\.\.\./.exec(manual);
    const { status, stdout } = disasm(file);
    assert.equal(status, 0);
    assert.ok(stdout.includes(excerpt), stdout);
    for (const line of stdout.trimEnd().split('\n'))
      assert.match(line, /^[\da-f]{8} {3}( {4}|[\da-f]{4})[\da-f]{4} |^\S+:$/);
    assert.equal(disasm(coreFixture('loops-be.out')).stdout, stdout);
  });

  it('reads a raw binary, given its address and byte order', () => {
    const { stdout } = disasm(fixture('program-be.bin'), '--address', '0x800000', '--endian', 'big', '--all');
    const firstLines = (text) => text.match(/^[\da-f]{8} .*/gm).slice(0, 4);
    assert.deepEqual(firstLines(stdout), firstLines(disasm(fixture('program-be.out')).stdout));
  });

  it('exits with 2 if there is no code or no file', () => {
    const sections = [{ name: '.data', address: 0x800000, flags: COFF_DATA, data: Buffer.alloc(4) }];
    fs.writeFileSync(scratch('data.out'), writeCoff({ sections }));
    const { status, stderr } = disasm(scratch('data.out'));
    assert.equal(status, 2);
    assert.match(stderr, /Nothing in .*data\.out is marked as code\. Use --all/);
    assert.match(disasm(scratch('data.out'), '--all').stdout, /^00800000 {3}00000000 +NOP\n$/);
    assert.equal(disasm(scratch('missing.out')).status, 2);
  });
});
