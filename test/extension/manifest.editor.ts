import assert from 'node:assert/strict';
import * as vscode from 'vscode';

describe('the manifest, in the editor', () => {
  const extension = vscode.extensions.getExtension('hpi-debug.hpi-debug')!;
  before(() => extension.activate());

  it('contributes no command that the extension does not register', async () => {
    const registered = await vscode.commands.getCommands();
    const contributed = extension.packageJSON.contributes.commands.map(({ command }) => command);
    assert.ok(contributed.includes('hpi.suspend'));
    assert.deepEqual(
      contributed.filter((command) => !registered.includes(command)),
      [],
    );
  });
});
