import { listFiles, PackageManager } from '@vscode/vsce';
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, root } from '../../scripts/lib/project.mjs';

describe('the .vsix', () => {
  let files;
  before(async () => (files = await listFiles({ cwd: root, packageManager: PackageManager.None })));

  it('holds every file that the manifest names', () => {
    const { main, icon, contributes } = manifest;
    const named = JSON.stringify({ main, icon, contributes }).match(
      /(?<=")(\.\/[^"]+|(media|syntaxes|snippets)\/[^"]+)(?=")/g,
    );
    assert.ok(named.includes('media/icon.png') && named.includes('./dist/extension.js'));
    assert.deepEqual(
      named.filter((file) => !files.includes(file.replace('./', ''))),
      [],
    );
  });

  it('holds the sources that users build: the bridge, the monitor and the example', () => {
    for (const file of [
      'bridge/Makefile',
      'bridge/linux/main.c',
      'firmware/hpi_monitor.h',
      'examples/filter/.vscode/launch.json',
    ])
      assert.ok(files.includes(file), file);
  });

  it('holds no TypeScript, test, screenshot or package', () => {
    const needless = /^(src|test|scripts|bench|node_modules|media\/screenshots)\/|\.(tsx?|map|vsix|tgz)$/;
    assert.deepEqual(
      files.filter((file) => needless.test(file)),
      [],
    );
  });

  it("holds the serial port's binary for each system that VS Code runs on", () => {
    for (const system of ['win32-x64', 'win32-arm64', 'darwin-x64+arm64', 'linux-x64', 'linux-arm64'])
      assert.ok(
        files.some((file) => file.startsWith(`dist/serial/prebuilds/${system}/`)),
        system,
      );
  });
});

describe('the manifest', () => {
  const { commands, menus, walkthroughs, configuration } = manifest.contributes;

  it('refers to no command of ours that it does not contribute', () => {
    const used = JSON.stringify({ menus, walkthroughs }).match(/(?<="command":"|\(command:)hpi\.[\w.]+/g);
    assert.ok(used.includes('hpi.debugExample'));
    assert.deepEqual(
      used.filter((id) => !commands.some(({ command }) => command === id)),
      [],
    );
  });

  it('has no setting and no palette command that the manual leaves out', () => {
    const pages = readdirSync(join(root, 'docs')).filter((file) => file.endsWith('.md'));
    const manual = pages.map((file) => readFileSync(join(root, 'docs', file), 'utf8')).join('\n');
    const hidden = menus.commandPalette.filter(({ when }) => when === 'false').map(({ command }) => command);
    const titles = commands.filter(({ command }) => !hidden.includes(command)).map(({ title }) => title);
    const names = [
      ...Object.keys(configuration.properties),
      ...titles.map((title) => title.replace('...', '')),
    ];
    assert.deepEqual(
      names.filter((name) => !manual.includes(name)),
      [],
    );
  });
});
