// Ten times the work may cost ten times as much, and no more.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, type Benchmark, type Figure } from './figure';
import { generateProgram } from './generated-program';
import { closing, ProbedDap, scratch, usageOfCommand, type Usage } from './usage';

const FACTOR = 10;
const ROUNDS = 3;

/** Prepares `scale` times the usual work, and returns a way to do it in a new process. */
type Work = (scale: number) => () => Usage | Promise<Usage>;

const openImage: Work = (scale) => {
  const { globals, ...settings } = generateProgram(5 * scale);
  return async () =>
    closing(await new ProbedDap().open({ ...settings, start: false }), async (dap) => {
      await dap.next('stopped');
      let shown = 0;
      for (const { variablesReference } of await dap.rows(['Globals'])) {
        shown += (await dap.request('variables', { variablesReference })).variables.length;
      }
      assert.ok(shown >= globals.length, `only ${shown} globals were shown`);
      return dap.usage();
    });
};

function flowFile(name: string, text: string): string {
  const path = join(scratch, `${name}.hpi`);
  writeFileSync(path, text);
  return path;
}

const runFlow: Work = (scale) => {
  const block = (n: number) =>
    `let v${n} = ${n} * 3\nwrite hpia 0x200000 + ${n}\nwrite hpid v${n}\nexpect read hpid == v${n}\n`;
  const flow = flowFile(`long-${scale}`, Array.from({ length: 2500 * scale }, (_, n) => block(n)).join(''));
  return () => usageOfCommand('run', '--strict', flow);
};

function writeTrace(format: string): Work {
  return (scale) => {
    const text = `repeat ${1000 * scale} {\nwrite hpia 0x200000\nrepeat 99 {\nwrite hpid++ 0x12345678\n}\n}\n`;
    const flow = flowFile(`cycles-${scale}`, text);
    return () => usageOfCommand('run', '--strict', flow, '--trace', join(scratch, `trace.${format}`));
  };
}

async function medianUsage(run: ReturnType<Work>) {
  const usages: Usage[] = [];
  while (usages.length < ROUNDS) usages.push(await run());
  return {
    time: median(usages.map(({ cpuMilliseconds }) => cpuMilliseconds)),
    memory: median(usages.map(({ peakMegabytes }) => peakMegabytes)),
  };
}

async function scalingOf(name: string, work: Work): Promise<Figure> {
  const usual = await medianUsage(work(1));
  const large = await medianUsage(work(FACTOR));
  const spell = ({ time, memory }: typeof usual) => `${time.toFixed(0)} ms, ${memory.toFixed(0)} MB`;
  return {
    work: `Ten times ${name}`,
    measured: spell(large),
    baseline: `once: ${spell(usual)}`,
    value: Math.max(large.time / usual.time, large.memory / usual.memory),
    limit: FACTOR,
  };
}

export const benchScaling: Benchmark = async function* () {
  yield scalingOf('an image of 1,000 globals, all shown', openImage);
  yield scalingOf('a flow of 10,000 lines', runFlow);
  yield scalingOf('a `.jsonl` trace of 100,000 cycles', writeTrace('jsonl'));
  yield scalingOf('a `.vcd` trace of 100,000 cycles', writeTrace('vcd'));
};
