// Preloaded into a process under measurement. It reports what the process has used, when signalled and at its exit.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

const file = new URL(import.meta.url).searchParams.get('file');

/** Linux's own `maxRSS` starts at the size of the parent process. */
function peakKibibytes() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

function report() {
  const { user, system } = process.cpuUsage();
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  const usage = {
    cpuMilliseconds: (user + system) / 1000,
    peakMegabytes: (peakKibibytes() * 1024) / 1e6,
    liveMegabytes: (heapUsed + external) / 1e6,
  };
  writeFileSync(`${file}.part`, JSON.stringify(usage));
  renameSync(`${file}.part`, file);
}

process.on('SIGUSR2', report).on('exit', report);
