// Opening the largest program at hand, and what a session with it holds.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { foldersUnder } from '../scripts/check-images/folder';
import { memoryFor } from '../scripts/check-images/session';
import { readImage } from '../src/image/read';
import { Program } from '../src/session/program';
import { variablesByFile } from '../src/symbols/files';
import { Dap } from '../test/support/dap';
import { inTurns, millisecondsOf, timeFigure, type Benchmark, type BenchOptions } from './figure';
import { generateProgram } from './generated-program';
import { closing, peakFigure, ProbedDap } from './usage';

const ROUNDS = 9;
/** About as large as the largest of the real images. */
const GENERATED_FILES = 21;

/** readelf reads no COFF, so only ELF programs count. */
function largestProgram({ images }: BenchOptions): string {
  if (images === undefined) return generateProgram(GENERATED_FILES).program;
  const programs = foldersUnder(images).flatMap(({ executables }) => executables);
  const largest = programs
    .sort((a, b) => statSync(b).size - statSync(a).size)
    .find((path) => readImage(path).format === 'elf');
  if (!largest) throw new Error(`There is no ELF program under ${images}.`);
  return largest;
}

function describe(options: BenchOptions) {
  const program = largestProgram(options);
  const image = readImage(program);
  const files = variablesByFile(new Program(image, () => {}).names).filter(({ path }) => path !== undefined);
  return {
    label: `${options.images ? basename(program) : 'a generated program'} (${(statSync(program).size / 1e6).toFixed(1)} MB)`,
    settings: { program, memory: memoryFor(image), start: false },
    // The last one, so that no search ends early.
    variable: files.at(-1)!.variables.at(-1)!.name,
  };
}

export const benchFirstVariable: Benchmark = async function* (options) {
  const { label, settings, variable } = describe(options);
  const open = async (dap: Dap) => {
    await dap.open(settings);
    const { type } = await dap.request('evaluate', { expression: variable, context: 'watch' });
    assert.ok(type, `${variable} has no type`);
  };
  const [ours, baseline] = await inTurns(
    ROUNDS,
    () =>
      closing(new Dap(), async (dap) => {
        await dap.request('threads');
        return millisecondsOf(() => open(dap));
      }),
    () =>
      millisecondsOf(() =>
        execFileSync('readelf', ['--debug-dump=info', settings.program], { stdio: 'ignore' }),
      ),
  );
  yield timeFigure(
    `From opening ${label} to its first variable`,
    ours,
    '`readelf --debug-dump=info`',
    baseline,
    1,
  );
};

export const benchSessionMemory: Benchmark = async function* (options) {
  const { label, settings } = describe(options);
  const usage = await closing(await new ProbedDap().open(settings), async (dap) => {
    await dap.next('stopped');
    for (const { variablesReference } of await dap.rows(['Globals'])) {
      await dap.request('variables', { variablesReference });
    }
    for (const { start, size } of settings.memory as { start: number; size: number }[])
      await dap.read(start, size);
    return dap.usage();
  });
  yield peakFigure(`Peak memory with ${label}, every global and section read`, usage);
};
