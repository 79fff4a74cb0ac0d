import fs from 'node:fs';
import path from 'node:path';
import { isExecutable } from '../../src/image/read';
import { decodeText } from '../../src/image/text';

/** Files that lie beside each other, and so may belong together. All paths are whole. */
export class Folder {
  readonly executables: string[];

  constructor(readonly files: string[]) {
    this.executables = files.filter((file) => isExecutable(fs.readFileSync(file).subarray(0, 64)));
  }

  /** The files whose names match, with their text. */
  texts(name: RegExp): { file: string; text: string }[] {
    return this.files
      .filter((file) => name.test(file))
      .map((file) => ({ file, text: decodeText(fs.readFileSync(file)) }));
  }

  /** The executable that a map or a boot file belongs to: the only one, or the one of the same name. */
  executableFor(name: string): string | undefined {
    if (this.executables.length === 1) return this.executables[0];
    return this.executables.find((file) => stem(file) === stem(name));
  }
}

/** Maps hold Windows paths, and this splits both kinds. */
function stem(file: string): string {
  return path.win32.parse(file).name.toLowerCase();
}

export function foldersUnder(root: string): Folder[] {
  const entries = fs.readdirSync(root, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  const paths = (kept: fs.Dirent[]) => kept.map(({ name }) => path.join(root, name)).sort();
  return [
    new Folder(paths(entries.filter((entry) => entry.isFile()))),
    ...paths(entries.filter((entry) => entry.isDirectory())).flatMap(foldersUnder),
  ];
}
