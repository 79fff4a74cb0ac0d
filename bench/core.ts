// The core against the same C built by the host's gcc -O2.
import { bootKernel, hostKernels, KERNELS } from '../test/engine/cpu/kernels';
import { type Benchmark, timeFigure } from './figure';

/** Each takes the host some tens of milliseconds. */
const ROUNDS = [4000, 2000, 800, 5000];
/** About the cycles that the engine gives the core at a time while it runs free. */
const SLICE = 100_000;
const LIMIT = 100;

function processorMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Both sides count processor time. The core's includes decoding, translating and the JavaScript compiler. */
export const benchCore: Benchmark = async function* () {
  const ratios: string[] = [];
  const total = { core: 0, host: 0 };
  for (const [index, { result, seconds }] of hostKernels(ROUNDS).entries()) {
    const machine = bootKernel(index, ROUNDS[index]);
    const start = processorMilliseconds();
    const stop = machine.run(1e11, SLICE);
    const spent = processorMilliseconds() - start;
    if (stop?.reason !== 'exit' || stop.status >>> 0 !== result) {
      throw new Error(
        `The ${KERNELS[index]} kernel ended with ${JSON.stringify(stop)}, and on the host with ${result}.`,
      );
    }
    total.core += spent;
    total.host += 1000 * seconds;
    ratios.push(`${KERNELS[index]} (${(spent / (1000 * seconds)).toFixed(0)}x)`);
  }
  yield timeFigure(`The core, on a mix of ${ratios.join(', ')}`, total.core, 'gcc -O2', total.host, LIMIT);
};
