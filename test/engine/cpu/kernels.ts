import { readFileSync } from 'node:fs';
import { withHostProgram } from './host-program';
import { coreFixture, Machine, type MachineOptions } from './machine';

export const KERNELS = ['filter', 'CRC', 'sort', 'division'];

/** Runs each kernel on the host, for its number of rounds. */
export function hostKernels(rounds: readonly number[]): { result: number; seconds: number }[] {
  return withHostProgram(readFileSync(coreFixture('kernels.c'), 'utf8'), (run) =>
    rounds.map((count, kernel) => {
      const [result, seconds] = run(kernel, count).split(' ').map(Number);
      return { result, seconds };
    }),
  );
}

/** A machine that is about to run a kernel. The exit status is the kernel's result. */
export function bootKernel(kernel: number, rounds: number, options?: MachineOptions): Machine {
  const machine = Machine.bootFixture('kernels', options);
  machine.cpu.store(machine.address('kernel'), 4, kernel);
  machine.cpu.store(machine.address('rounds'), 4, rounds);
  return machine;
}
