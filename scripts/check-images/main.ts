// npm run test:images -- DIR [CHECK...]: checks a folder of programs against the maps and files beside them.
import fs from 'node:fs';
import path from 'node:path';
import { describeError } from '../../src/hpi/errors';
import { build } from '../lib/project.mjs';
import type { Check, Result } from './check';
import { type Folder, foldersUnder } from './folder';

const CHECKS = fs.readdirSync(path.join(__dirname, 'checks')).map((file) => path.parse(file).name);

async function* resultsOf(check: Check, folder: Folder): AsyncGenerator<Result> {
  try {
    yield* check(folder);
  } catch (error) {
    yield { file: path.dirname(folder.files[0]), outcome: 'failed', detail: describeError(error) };
  }
}

async function main([given, ...chosen]: string[]): Promise<number> {
  const root = given && path.resolve(process.env.INIT_CWD ?? '.', given);
  if (
    !fs.statSync(root ?? '', { throwIfNoEntry: false })?.isDirectory() ||
    chosen.some((name) => !CHECKS.includes(name))
  ) {
    console.error(`Usage: npm run test:images -- FOLDER [CHECK...]\nThe checks are ${CHECKS.join(', ')}.`);
    return 2;
  }
  build();
  const folders = foldersUnder(root).filter(({ files }) => files.length > 0);
  const counts = { passed: 0, explained: 0, failed: 0 };
  for (const name of chosen.length > 0 ? chosen : CHECKS) {
    console.log(`\n== ${name}`);
    const { check } = await import(`./checks/${name}.ts`);
    for (const folder of folders) {
      for await (const { file, outcome, detail } of resultsOf(check, folder)) {
        counts[outcome]++;
        console.log(`${outcome.padEnd(9)}  ${file}: ${detail}`.replaceAll(root + path.sep, ''));
      }
    }
  }
  if (counts.passed === 0) console.error(`Nothing under ${root} passed a check.`);
  console.log(`\n${counts.passed} passed, ${counts.explained} explained, ${counts.failed} failed`);
  return counts.failed > 0 || counts.passed === 0 ? 1 : 0;
}

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
