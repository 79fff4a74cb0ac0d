// npm run bench: prints each figure beside its baseline, as the table of docs/performance.md.
import { program } from 'commander';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { build } from '../scripts/lib/project.mjs';
import { benchCore } from './core';
import type { Benchmark, Figure } from './figure';
import { benchFirstVariable, benchSessionMemory } from './largest-image';
import { benchLink } from './link';
import { benchGrowth, benchPaused } from './long-session';
import { benchCycles, benchReadMemory, benchWatches } from './reads';
import { benchScaling } from './scaling';

const BENCHMARKS: Record<string, Benchmark> = {
  cycles: benchCycles,
  'read-memory': benchReadMemory,
  link: benchLink,
  watches: benchWatches,
  'first-variable': benchFirstVariable,
  core: benchCore,
  memory: benchSessionMemory,
  growth: benchGrowth,
  paused: benchPaused,
  scaling: benchScaling,
};

function row({ work, measured, baseline, value, limit, unit }: Figure): string {
  const ratio = unit ? '' : `${Number(value.toPrecision(limit < 1.01 && limit > 1 ? 6 : 3))}x`;
  const cells = [work, measured, baseline, ratio, unit ? `${limit} ${unit}` : `${limit}x`];
  return `| ${cells.join(' | ')}${value > limit ? ' **missed**' : ''} |`;
}

async function run(names: string[], { images }: { images?: string }): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
  if (unknown)
    program.error(`There is no benchmark "${unknown}". Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);
  build();
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
  console.log('| Work | Measured | Baseline | Ratio | At most |\n| --- | --- | --- | --- | --- |');
  const options = { images: images && resolve(process.env.INIT_CWD ?? '.', images) };
  for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) {
    for await (const figure of BENCHMARKS[name](options)) {
      console.log(typeof figure === 'string' ? `| ${figure} | | | | |` : row(figure));
      if (typeof figure === 'string' || figure.value > figure.limit) process.exitCode = 1;
    }
  }
}

void program
  .name('npm run bench --')
  .argument('[names...]', `only these of: ${Object.keys(BENCHMARKS).join(', ')}`)
  .option('--images <folder>', 'real programs, of which the largest is opened in place of a generated one')
  .action(run)
  .parseAsync();
