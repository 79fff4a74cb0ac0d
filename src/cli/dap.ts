import type { Command } from 'commander';
import { setFlagsFromString } from 'node:v8';
import { serveDap } from '../adapter/server';

export function addDapCommand(program: Command): void {
  program
    .command('dap')
    .description('run the debug adapter on standard input and output')
    .action(async () => {
      // Left to itself, V8 lets a long session's garbage pile up to four times what is in use.
      setFlagsFromString('--heap-growing-percent=50');
      await serveDap(process.stdin, process.stdout);
      // The client may keep our input open, so leave once the last response is out.
      process.stdout.write('', () => process.exit());
    });
}
