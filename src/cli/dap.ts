import type { Command } from 'commander';
import { serveDap } from '../adapter/server';

export function addDapCommand(program: Command): void {
  program
    .command('dap')
    .description('run the debug adapter on standard input and output')
    .action(async () => {
      await serveDap(process.stdin, process.stdout);
      // The client may keep our input open, so leave once the last response is out.
      process.stdout.write('', () => process.exit());
    });
}
