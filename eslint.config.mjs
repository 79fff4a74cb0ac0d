import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder may import only from the rows below its own (docs/architecture.md).
const layers = [
  ['extension'],
  ['webview'],
  ['cli'],
  ['adapter', 'language'],
  ['session'],
  ['flow'],
  ['host'],
  ['link'],
  ['engine'],
  ['symbols'],
  ['image', 'c6x'],
  ['hpi'],
];

// These reach the DSP through the Bus and the Emulator alone, so that they work on a board too.
const blindToEngine = ['host', 'flow', 'symbols', 'adapter'];

function forbiddenFolders(folder, row) {
  if (folder === 'webview') return layers.flat().filter((other) => other !== folder && other !== 'hpi');
  const notBelow = layers.slice(0, row + 1).flat();
  return [
    ...notBelow.filter((other) => other !== folder),
    ...(blindToEngine.includes(folder) ? ['engine'] : []),
  ];
}

function importRule(folder, row) {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbiddenFolders(folder, row).join('|')})/`,
      message: `src/${folder} may not import this folder: see docs/architecture.md.`,
    },
  ];
  const paths =
    folder === 'extension' ? [] : [{ name: 'vscode', message: 'Only src/extension imports vscode.' }];
  return {
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { paths, patterns: folder === 'extension' ? [] : patterns }],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', '.cache', '.vscode-test'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    // An async method with no await is how a synchronous back end meets an asynchronous interface.
    rules: { '@typescript-eslint/require-await': 'off' },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  layers.flatMap((folders, row) => folders.map((folder) => importRule(folder, row))),
);
