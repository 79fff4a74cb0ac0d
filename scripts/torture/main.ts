// Runs GCC's self-checking gcc.c-torture/execute programs on the core, and reports every one that does not pass.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { program } from 'commander';
import { readImage } from '../../src/image/read';
import { Machine } from '../../test/engine/cpu/machine';
import { compile, crossCompile, LIBC, targetFlags, type Variant, variantName } from './compile';

const MOST_CYCLES = 2e9;

/** Programs that GCC 12.2 compiles wrongly, by level and name. They are run all the same. */
const MISCOMPILED: Partial<Record<string, string>> = {
  'O2 built-in-setjmp.c':
    'GCC stores p at *+B15[9], and after the jump loads it from *+B15[3] with B15 unchanged',
};

interface Options {
  cache: string;
  levels: string;
  bigEndian?: boolean;
  hotAfter?: number;
  only?: string;
}

type Outcome = { verdict: 'passed' } | { verdict: 'failed' | 'excluded'; cause: string };

/** Built into a folder named for its sources, so that a change to them links every program afresh. */
function buildLibrary(variant: Variant, cache: string): { folder: string; objects: string[] } {
  const files = readdirSync(LIBC).filter((name) => name.includes('.'));
  const hash = createHash('sha256');
  for (const name of files) hash.update(readFileSync(path.join(LIBC, name)));
  const folder = path.join(cache, `${variantName(variant)}-${hash.digest('hex').slice(0, 8)}`);
  mkdirSync(folder, { recursive: true });

  const objects = files
    .filter((name) => /\.[cs]$/.test(name))
    .map((name) => {
      const object = path.join(folder, `libc-${name}.o`);
      const flags = [...targetFlags(variant), '-O2', '-ffreestanding', '-fno-tree-loop-distribute-patterns'];
      const complaint = crossCompile([...flags, '-c', path.join(LIBC, name), '-o', object]);
      if (complaint) throw new Error(`The C library does not build: ${complaint}`);
      return object;
    });
  return { folder, objects };
}

function execute(executable: string, hotAfter: number | undefined): Outcome {
  const machine = Machine.boot(readImage(executable), { hotAfter });
  const stop = machine.run(MOST_CYCLES);
  if (stop?.reason === 'exit' && stop.status === 0) return { verdict: 'passed' };
  if (stop?.reason === 'exit') return { verdict: 'failed', cause: `exit status ${stop.status}` };
  return {
    verdict: 'failed',
    cause: stop?.reason === 'fault' ? stop.message : `no exit in ${MOST_CYCLES} cycles`,
  };
}

function* runVariant(sources: string[], variant: Variant, options: Options): Generator<[string, Outcome]> {
  const library = buildLibrary(variant, options.cache);
  const tryProgram = (source: string): Outcome => {
    const compiled = compile(source, variant, options.cache);
    if ('complaint' in compiled)
      return { verdict: 'excluded', cause: `does not compile: ${compiled.complaint}` };

    const executable = path.join(library.folder, `${path.basename(source, '.c')}.out`);
    const link = [
      '-nostdlib',
      '-T',
      path.join(LIBC, 'program.ld'),
      compiled.object,
      ...library.objects,
      '-lgcc',
    ];
    const complaint = existsSync(executable)
      ? undefined
      : crossCompile([...targetFlags(variant), ...link, '-o', executable]);
    if (complaint) return { verdict: 'excluded', cause: `does not link: ${complaint}` };

    const outcome = execute(executable, options.hotAfter);
    const known =
      outcome.verdict === 'failed' ? MISCOMPILED[`${variant.level} ${path.basename(source)}`] : undefined;
    return known ? { verdict: 'excluded', cause: `miscompiled: ${known}` } : outcome;
  };
  for (const source of sources) yield [path.basename(source), tryProgram(source)];
}

function main(folder: string, options: Options): void {
  const names = readdirSync(folder).filter(
    (name) => name.endsWith('.c') && name.includes(options.only ?? ''),
  );
  const sources = names.map((name) => path.join(folder, name));
  const passing = new Set(names);
  let failed = names.length === 0;

  for (const level of options.levels.split(',')) {
    const variant: Variant = { level, endian: options.bigEndian ? 'big' : 'little' };
    const counts = { passed: 0, failed: 0, excluded: 0 };
    for (const [name, outcome] of runVariant(sources, variant, options)) {
      counts[outcome.verdict]++;
      if (outcome.verdict === 'passed') continue;
      passing.delete(name);
      console.log(`-${level} ${name}: ${outcome.verdict}: ${outcome.cause}`);
    }
    console.log(`-${level}: ${counts.passed} passed, ${counts.failed} failed, ${counts.excluded} excluded`);
    failed ||= counts.failed > 0;
  }
  console.log(`${passing.size} of ${names.length} programs pass at every level`);
  process.exitCode = failed ? 1 : 0;
}

program
  .argument('<folder>', "gcc/testsuite/gcc.c-torture/execute in GCC's sources")
  .option('--cache <folder>', 'where built programs are kept', path.join('.cache', 'torture'))
  .option('--levels <list>', 'optimisation levels', 'O0,O2')
  .option('--big-endian', 'build for the other byte order')
  .option('--hot-after <visits>', 'when code is translated: 1 is at once, Infinity never', Number)
  .option('--only <text>', 'just the programs with this in their names')
  .action(main)
  .parse();
