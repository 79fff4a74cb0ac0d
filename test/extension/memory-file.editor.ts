// Microsoft's hex editor reads and writes DSP memory through this file system.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';

describe("the hex editor's file system", () => {
  let session: vscode.DebugSession;
  before(async () => {
    const configuration = {
      type: 'hpi',
      request: 'launch',
      name: 'Test',
      program: 'filter/filter.out',
      start: false,
    };
    assert.ok(await vscode.debug.startDebugging(vscode.workspace.workspaceFolders![0], configuration));
    session = await eventually(() => vscode.debug.activeDebugSession ?? assert.fail('no session'));
  });
  after(() => vscode.debug.stopDebugging());

  const file = (reference: string, range: string) =>
    vscode.Uri.from({
      scheme: 'vscode-debug-memory',
      authority: session.id,
      path: `/${reference}/memory.bin`,
      query: `?range=${range}`,
    });
  const read = async (reference, range) =>
    Buffer.from(await vscode.workspace.fs.readFile(file(reference, range)));

  it('reads by symbol and by address, in HPI cycles', async () => {
    const before = await session.customRequest('hpi/state');
    // The first two of config.taps, as filter.c initialises them.
    const taps = await read('config', '12:16');
    assert.deepEqual([taps.readInt16LE(0), taps.readInt16LE(2)], [156, 600]);
    assert.deepEqual(await read('0x00810000', '0:4'), await read('8454144', '0:4'));
    assert.ok((await session.customRequest('hpi/state')).cycles > before.cycles);
  });

  it('writes bytes, and keeps their neighbours', async () => {
    await vscode.workspace.fs.writeFile(file('input', '1:3'), Buffer.from([0x12, 0x34]));
    assert.equal((await read('input', '0:4')).toString('hex'), '00123400');
  });
});
