import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { cinitTable, COPY, TEXT, writeCoff } from '../image/coff-writer';
import { bytesOf, fixture, scratchFolder, textOf } from '../image/helpers';
import { CLI } from '../support/dap';

const ROOT = path.join(__dirname, '../..');

const info = (...args) =>
  spawnSync(process.execPath, [CLI, 'info', ...args], { encoding: 'utf8', cwd: ROOT });

describe('hpi-debug info', () => {
  const scratch = scratchFolder();

  it('prints what the manual shows', () => {
    const manual = fs.readFileSync(path.join(ROOT, 'docs/program-files.md'), 'utf8');
    const [, file, output] = /\$ hpi-debug info (.*)\n([^`]*)/.exec(manual);
    assert.equal(info(file).stdout, output);
  });

  it('prints JSON, and takes the settings as flags', () => {
    const flags = ['--address', '0080 0000h', '--entry', 'main', '--symbols', fixture('program-be.out')];
    const { entry, endian, format, sections } = JSON.parse(
      info(fixture('program-be.bin'), '--json', ...flags).stdout,
    );
    assert.deepEqual([entry, endian, format], [0x8000a4, 'big', 'binary']);
    assert.deepEqual(
      sections.map(({ address, size, loaded }) => [address, size, loaded]),
      [[0x800000, bytesOf('program-be.bin').length, true]],
    );
  });

  it('tells of .cinit records, and keeps control characters in names from the terminal', () => {
    const sections = [
      { name: '\x1b[2Jtext', address: 0x800000, flags: TEXT, data: Buffer.alloc(4) },
      { name: '.cinit', address: 0, flags: COPY, data: cinitTable([{ address: 0x801000, data: [1] }]) },
    ];
    fs.writeFileSync(scratch('a.out'), writeCoff({ sections }));
    assert.match(info(scratch('a.out')).stdout, /^\?\[2Jtext .*\n\.cinit .*1 record applied by the loader$/m);
  });

  it('exits with 2 and the line of a fault', () => {
    fs.writeFileSync(scratch('a.hex'), textOf('program.hex').replace('2AB4', '2AB5'));
    const { status, stdout, stderr } = info(scratch('a.hex'));
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /^.*a\.hex:2: error: Bad checksum.*\n$/);
  });
});
