// What a session costs as it goes on, and while it waits.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Dap } from '../test/support/dap';
import type { Benchmark } from './figure';
import { closing, peakFigure, ProbedDap, scratch, type Usage } from './usage';

const EXAMPLE = join(__dirname, '../examples/filter');
const CYCLES = 10_000_000;
/** Enough to fill the Bus view's log, which is bounded. */
const WARM_UP_CYCLES = 2_000_000;
/** V8 tidies its heap once, some eight seconds after a process falls idle. */
const SETTLING_MILLISECONDS = 15_000;
const PAUSE_MILLISECONDS = 5000;

/** Lone cycles and short bursts, which no fast path covers. */
const ENDLESS_FLOW = `
let n = 0
while 1 {
  write hpia 0x200000 + n % 1024
  write hpid n
  read hpid
  write hpid++ ${'n, '.repeat(15)}n
  n = n + 1
}`;

async function usageAfter(dap: ProbedDap, cycles: number): Promise<Usage> {
  while ((await dap.state()).cycles < cycles) await setTimeout(200);
  return dap.usage();
}

export const benchGrowth: Benchmark = async function* () {
  const flow = join(scratch, 'endless.hpi');
  writeFileSync(flow, ENDLESS_FLOW);
  const [before, after] = await closing(
    await new ProbedDap({ collect: true }).open({ flow }),
    async (dap) => [await usageAfter(dap, WARM_UP_CYCLES), await usageAfter(dap, WARM_UP_CYCLES + CYCLES)],
  );
  yield {
    work: 'Live memory after ten million more cycles',
    measured: `${after.liveMegabytes.toFixed(1)} MB`,
    baseline: `after two million: ${before.liveMegabytes.toFixed(1)} MB`,
    value: after.liveMegabytes / before.liveMegabytes,
    limit: 1.05,
  };
  yield peakFigure('Peak memory of that session', after);
};

async function cpuWhileWaiting(settings: object, settle: (dap: Dap) => Promise<unknown>): Promise<number> {
  return closing(await new ProbedDap().open(settings), async (dap) => {
    await settle(dap);
    await setTimeout(SETTLING_MILLISECONDS);
    const before = await dap.usage();
    await setTimeout(PAUSE_MILLISECONDS);
    return (await dap.usage()).cpuMilliseconds - before.cpuMilliseconds;
  });
}

export const benchPaused: Benchmark = async function* () {
  const program = join(EXAMPLE, 'filter.out');
  const stopped = (dap: Dap) => dap.next('stopped');
  const cases = {
    'the DSP paused': [{ program }, (dap) => dap.request('pause', { threadId: 1 }).then(() => stopped(dap))],
    'the flow paused': [{ program, flow: join(EXAMPLE, 'filter.hpi'), stopOnEntry: true }, stopped],
  } satisfies Record<string, Parameters<typeof cpuWhileWaiting>>;
  for (const [name, [settings, settle]] of Object.entries(cases)) {
    const milliseconds = await cpuWhileWaiting(settings, settle);
    yield {
      work: `CPU time with ${name}`,
      measured: `${milliseconds.toFixed(1)} ms`,
      baseline: `time passed: ${PAUSE_MILLISECONDS} ms`,
      value: milliseconds / PAUSE_MILLISECONDS,
      limit: 0.002,
    };
  }
};
