// npm start: opens the example with the extension loaded, in desktop VS Code or else in code-server.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, CodeServer } from './lib/code-server.mjs';
import { build, findOnPath, hasDisplay, installPackages, main, root, run } from './lib/project.mjs';
import { BUILD_TOOLS, installSystemTools } from './lib/system-tools.mjs';

const MAC_EDITOR = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';
/** The example's README, and none of the questions that would cover it. */
const FIRST_SETTINGS = {
  'workbench.startupEditor': 'readme',
  'git.openRepositoryInParentFolders': 'never',
  'remote.autoForwardPorts': false,
};
const example = join(root, 'examples', 'filter');

function findDesktopEditor() {
  if (!hasDisplay) return undefined;
  const names = ['code', 'code-insiders', 'codium'];
  if (process.platform === 'win32') return findOnPath(...names.map((name) => `${name}.cmd`));
  return findOnPath(...names) ?? [MAC_EDITOR].find(existsSync);
}

function openOnDesktop(editor) {
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, example, join(example, 'filter.hpi')];
  // Only the shell runs a .cmd file, and it needs each word quoted.
  if (process.platform === 'win32')
    run([editor, ...args].map((word) => `"${word}"`).join(' '), [], { shell: true });
  else run(editor, args);
  console.log('The example is opening in VS Code. Press F5 there.');
}

async function serve() {
  installSystemTools(BUILD_TOOLS);
  const server = new CodeServer(join(cacheFolder, 'start'));
  server.linkExtension('hpi-debug', root);
  if (!existsSync(server.settingsFile)) server.writeSettings(FIRST_SETTINGS);
  const password = randomBytes(12).toString('base64url');
  const url = await server.start({ port: process.env.PORT, password, args: [example] });
  console.log(`
  Open       ${url}
  Password   ${password}

Trust the folder when the editor asks, and press F5. Ctrl+C here stops the editor.`);
}

await main(async () => {
  installPackages();
  build();
  const editor = findDesktopEditor();
  if (editor) openOnDesktop(editor);
  else await serve();
});
