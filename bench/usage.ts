// What a child process has used, as told by the probe inside it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CLI, Dap } from '../test/support/dap';
import { eventually } from '../test/support/eventually';
import type { Figure } from './figure';

export interface Usage {
  cpuMilliseconds: number;
  /** The most resident memory so far. */
  peakMegabytes: number;
  /** The heap and its buffers, after a collection where that was asked for. */
  liveMegabytes: number;
}

/** For the files that the benchmarks make. */
export const scratch = mkdtempSync(join(tmpdir(), 'hpi-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const REPORT = join(scratch, 'usage.json');
const PROBE = `--import=${pathToFileURL(join(__dirname, 'probe.mjs'))}?file=${encodeURIComponent(REPORT)}`;

function takeReport(): Usage {
  const usage = JSON.parse(readFileSync(REPORT, 'utf8'));
  rmSync(REPORT);
  return usage;
}

export class ProbedDap extends Dap {
  constructor({ collect = false } = {}) {
    super({ nodeFlags: collect ? [PROBE, '--expose-gc'] : [PROBE] });
  }

  usage(): Promise<Usage> {
    rmSync(REPORT, { force: true });
    this.process.kill('SIGUSR2');
    return eventually(takeReport);
  }
}

export function usageOfCommand(...args: string[]): Usage {
  execFileSync(process.execPath, [PROBE, CLI, ...args], { stdio: ['ignore', 'ignore', 'inherit'] });
  return takeReport();
}

export function peakFigure(work: string, { peakMegabytes: value }: Usage): Figure {
  return { work, measured: `${value.toFixed(0)} MB`, baseline: '', value, limit: 200, unit: 'MB' };
}

export async function closing<Client extends Dap, T>(
  dap: Client,
  use: (dap: Client) => Promise<T>,
): Promise<T> {
  try {
    return await use(dap);
  } finally {
    await dap.close();
  }
}
