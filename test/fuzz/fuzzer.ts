import path from 'node:path';
import { Worker } from 'node:worker_threads';

export interface Job {
  target: string;
  seed: number;
  from: number;
  to: number;
  /** Shared with the worker: the index of the input that it is on, or -1 before the first. */
  current: Int32Array;
  /** Shared too, so that it outlives a worker: how many inputs were accepted. */
  accepted: Int32Array;
}

export interface Fault {
  index: number;
  cause: string;
}

const HEAP_MEGABYTES = 512;
/** Time is counted on the processor, so that a busy machine does not look like a hang. */
const HANG_CPU_SECONDS = 5;
/** An input that waits for ever uses no processor time. */
const HANG_WALL_SECONDS = 120;
const WATCH_MILLISECONDS = 500;

/** Feeds a target the inputs that a seed names. */
export class Fuzzer {
  private worker?: Worker;

  async run(target: string, seed: number, count: number): Promise<{ accepted: number; faults: Fault[] }> {
    const [current, accepted] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
    const faults: Fault[] = [];
    for (let from = 0; from < count; from = current[0] + 1) {
      current[0] = -1;
      const lost = await this.runJob({ target, seed, from, to: count, current, accepted }, faults);
      if (lost === undefined) break;
      await this.close();
      if (current[0] < 0) throw new Error(`The target ${target} cannot start: ${lost}`);
      faults.push({ index: current[0], cause: lost });
    }
    return { accepted: accepted[0], faults };
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
    this.worker = undefined;
  }

  /** Says why, if the worker is lost. */
  private async runJob(job: Job, faults: Fault[]): Promise<string | undefined> {
    const worker = (this.worker ??= startWorker());
    let watchdog: NodeJS.Timeout | undefined;
    const outcome = await new Promise<string | undefined>((resolve) => {
      worker.on('message', (fault?: Fault) => (fault ? faults.push(fault) : resolve(undefined)));
      worker.on('error', (error: Error) => resolve(error.stack ?? error.message));
      watchdog = watchForHang(job.current, () => resolve('It hangs.'));
      worker.postMessage(job);
    });
    clearInterval(watchdog);
    worker.removeAllListeners('message').removeAllListeners('error');
    return outcome;
  }
}

function startWorker(): Worker {
  const modules = [require.resolve('tsx/cjs'), path.join(__dirname, 'worker.ts')];
  return new Worker(modules.map((module) => `require(${JSON.stringify(module)});`).join(''), {
    eval: true,
    execArgv: [],
    // The stack is the main thread's size, so that recursion overflows here where it would there.
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES, stackSizeMb: 1.2 },
  });
}

function watchForHang(current: Int32Array, onHang: () => void): NodeJS.Timeout {
  const mark = () => ({ index: Atomics.load(current, 0), cpu: process.cpuUsage(), time: Date.now() });
  let last = mark();
  return setInterval(() => {
    const { user, system } = process.cpuUsage(last.cpu);
    if (last.index < 0 || Atomics.load(current, 0) !== last.index) last = mark();
    else if (user + system > HANG_CPU_SECONDS * 1e6 || Date.now() - last.time > HANG_WALL_SECONDS * 1e3)
      onHang();
  }, WATCH_MILLISECONDS);
}
