import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { newEngine, useBoards } from '../support/boards';
import { CLI } from '../support/dap';

function doctor(...args) {
  let child;
  const result = new Promise((resolve) => {
    child = execFile(process.execPath, [CLI, 'doctor', ...args], (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
  return Object.assign(result, { child });
}

describe('hpi-debug doctor', () => {
  const boards = useBoards();

  it('prints for a sound board what docs/boards.md shows', async () => {
    const { url } = await boards.serve();
    const { status, stdout } = await doctor('--target', url);
    const doc = fs.readFileSync(path.join(__dirname, '../../docs/boards.md'), 'utf8');
    const withoutFigures = (text) => text.replace(/tcp:\S+|[\d.N]+ ([kM]B\/s|ms)/g, '');
    assert.equal(withoutFigures(stdout), withoutFigures(/^Checking the [^`]+/m.exec(doc)[0]));
    assert.equal(status, 0);
  });

  it('names a fault behind the C bridge, and exits with 1', async () => {
    const { url } = await boards.bridged(newEngine({ width: 16, faults: { swappedData: [3, 12] } }));
    const { status, stdout } = await doctor('--target', url, '--scratch', '0x00880000:256');
    assert.match(stdout, /scratch range 0x00880000 to 0x008800FF/);
    assert.match(
      stdout,
      /^problem +Line order: HD3 and HD12 are swapped\.\n\n1 problem found\. The remaining/m,
    );
    assert.equal(status, 1);
  });

  it('restores the scratch range when it is interrupted in the middle of writing it', async () => {
    const engine = newEngine();
    engine.memory.writeWord(0x8ff000, 0x600d);
    const running = doctor('--target', (await boards.served(engine)).url);
    engine.bus.onCycles = ({ write, access }) =>
      write && access === 'hpid++' && !running.child.killed && running.child.kill('SIGINT');
    const { status, stdout } = await running;
    assert.match(stdout, /Interrupted\.\n$/);
    assert.deepEqual(
      [status, engine.memory.readWord(0x8ff000), engine.memory.readWord(0x8ffffc)],
      [1, 0x600d, 0],
    );
  });

  it('refuses wrong settings before any cycle', async () => {
    const engine = newEngine();
    const { url } = await boards.served(engine);
    const wrong = {
      '--scratch 0x028C0000:256': /must be RAM/,
      '--scratch 0x00800002:256': /whole words/,
      '--scratch L2': /START:SIZE/,
      '--width 16': /drives HPI32, and "width" is 16/,
    };
    for (const [flags, cause] of Object.entries(wrong)) {
      const { status, stderr } = await doctor('--target', url, ...flags.split(' '));
      assert.match(stderr, cause);
      assert.equal(status, 2);
    }
    assert.equal(engine.bus.now(), 0);
  });
});
