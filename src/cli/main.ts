import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { InputError, UserError } from '../hpi/errors';
import { addDapCommand } from './dap';
import { addInfoCommand } from './info';
import { addServeCommand } from './serve';

const EXIT_FAILED = 1;
const EXIT_BAD_INPUT = 2;

const program = new Command('hpi-debug')
  .description('Debug a TI C6000 DSP through its Host Port Interface.')
  .version(version)
  .exitOverride();
addInfoCommand(program);
addServeCommand(program);
addDapCommand(program);

function report(error: unknown): number {
  // Commander has already printed its help or its complaint.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  if (!(error instanceof UserError)) throw error;
  console.error(`${error.at ? `${error.at.file}:${error.at.line}: ` : ''}error: ${error.message}`);
  return error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILED;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => process.exit());

program.parseAsync().catch((error: unknown) => (process.exitCode = report(error)));
