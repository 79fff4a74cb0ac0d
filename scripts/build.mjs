// Bundles the command line, the extension, the language server and the views into dist/.
import { build } from 'esbuild';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { thirdPartyNotices } from './lib/notices.mjs';
import { root } from './lib/project.mjs';

const common = { absWorkingDir: root, bundle: true, metafile: true, logLevel: 'warning' };

// serialport looks for its binaries one folder above its own code, so it gets a folder to itself.
const serialportApart = {
  name: 'serialport-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^serialport$/ }, () => ({ path: './serial/lib/index.js', external: true }));
  },
};

function forNode(entry, outfile, options) {
  if (entry.startsWith('src/') && !existsSync(join(root, entry))) return undefined;
  return build({
    ...common,
    entryPoints: [entry],
    outfile,
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    external: ['vscode'],
    plugins: [serialportApart],
    ...options,
  });
}

/** Each folder of src/webview that has a main.tsx is a view's page. */
function pages() {
  const mainOf = (name) => join(root, 'src/webview', name, 'main.tsx');
  const names = readdirSync(join(root, 'src/webview')).filter((name) => existsSync(mainOf(name)));
  return build({
    ...common,
    entryPoints: Object.fromEntries(names.map((name) => [name, mainOf(name)])),
    outdir: 'dist/webview',
    target: 'es2022',
    minify: true,
    loader: { '.ttf': 'file' },
    assetNames: '[name]',
  });
}

const results = await Promise.all([
  forNode('src/cli/main.ts', 'dist/cli.js', { banner: { js: '#!/usr/bin/env node' } }),
  forNode('src/extension/main.ts', 'dist/extension.js'),
  forNode('src/language/main.ts', 'dist/language-server.js'),
  forNode('serialport', 'dist/serial/lib/index.js', { plugins: [] }),
  pages(),
]);
cpSync(join(root, 'node_modules/@serialport/bindings-cpp/prebuilds'), join(root, 'dist/serial/prebuilds'), {
  recursive: true,
});
writeFileSync(join(root, 'dist/THIRD-PARTY-NOTICES.txt'), thirdPartyNotices(results.filter(Boolean)));
