import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const ROOT = path.join(__dirname, '../..');
const FLAGS =
  '-pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all';

function filesIn(folder, pattern) {
  const names = fs.readdirSync(path.join(ROOT, folder)).filter((name) => pattern.test(name));
  return names.map((name) => path.join(folder, name));
}

export const PORTABLE_SOURCES = filesIn('bridge', /\.c$/);
const SERVER_SOURCES = ['endpoint', 'errors', 'serve'].map((name) => `bridge/linux/${name}.c`);

const gcc = (...sources) => ['gcc', '-std=c99', ...FLAGS.split(' '), ...PORTABLE_SOURCES, ...sources];
const COMMANDS = {
  'hpi-bridge': (output) => [
    'make',
    '-s',
    '-C',
    'bridge',
    `PROGRAM=${path.join('..', output)}`,
    `CFLAGS=${FLAGS}`,
  ],
  'engine-port': (output) => gcc(...SERVER_SOURCES, 'test/bridge/engine-port.c', '-o', output),
  'fuzz-port': (output) => gcc('test/bridge/fuzz-port.c', '-o', output),
};

/** Builds a program with warnings as errors and with sanitizers, unless these very sources have been built. */
export function compileBridge(name: keyof typeof COMMANDS): string {
  const hash = createHash('sha1').update(FLAGS);
  for (const folder of ['bridge', 'bridge/linux', 'test/bridge']) {
    for (const file of filesIn(folder, /\.[ch]$|Makefile/))
      hash.update(fs.readFileSync(path.join(ROOT, file)));
  }
  const output = `.cache/bridge/${name}-${hash.digest('hex').slice(0, 12)}`;
  const program = path.join(ROOT, output);
  if (!fs.existsSync(program)) {
    const draft = `${output}.${process.pid}`;
    const [command, ...args] = COMMANDS[name](draft);
    fs.mkdirSync(path.dirname(program), { recursive: true });
    execFileSync(command, args, { cwd: ROOT });
    fs.renameSync(path.join(ROOT, draft), program);
  }
  return program;
}
