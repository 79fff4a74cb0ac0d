// Runs inputs in a thread of its own, so that a hang or a full heap can be survived and reported.
import { getHeapStatistics } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { UserError } from '../../src/hpi/errors';
import type { Job } from './fuzzer';
import { randomFor } from './mutate';
import { loadTarget } from './targets';

const MAX_BUFFER_GROWTH = 128 * 2 ** 20;
/** What JavaScript prints for a value that a message should not have used. */
const SLIPS = [
  '[object ',
  ' NaN',
  '0NAN',
  '0x000000-',
  '0x-',
  ' undefined,',
  '"undefined"',
  'Maximum call stack',
  'Cannot read propert',
  'is not a function',
];

async function runJob({ target: name, seed, from, to, current, accepted }: Job): Promise<void> {
  const target = await loadTarget(name);
  for (let index = from; index < to; index++) {
    const input = target.generate(randomFor(seed, index));
    Atomics.store(current, 0, index);
    const fault = (cause: string) => parentPort!.postMessage({ index, cause });
    const before = getHeapStatistics().external_memory;
    try {
      await target.run(input);
      accepted[0]++;
    } catch (error) {
      const slipped = (slip: string) =>
        (error as Error).message.includes(slip) && !input.includes(slip.trim());
      const explained = error instanceof UserError && error.message !== '' && !SLIPS.some(slipped);
      if (!explained) fault(error instanceof Error ? (error.stack ?? error.message) : String(error));
    }
    if (getHeapStatistics().external_memory - before > MAX_BUFFER_GROWTH)
      fault('It allocates a huge buffer.');
  }
  target.close?.();
  parentPort!.postMessage(undefined);
}

parentPort!.on('message', (job: Job) => void runJob(job));
