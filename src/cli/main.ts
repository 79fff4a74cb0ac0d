import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { InputError, UserError } from '../hpi/errors';
import { addCheckCommand } from './check';
import { addDapCommand } from './dap';
import { addDisasmCommand } from './disasm';
import { addDoctorCommand } from './doctor';
import { EXIT_BAD_INPUT, EXIT_FAILED } from './exit-status';
import { addInfoCommand } from './info';
import { addRunCommand } from './run';
import { addServeCommand } from './serve';

const program = new Command('hpi-debug')
  .description('Debug a TI C6000 DSP through its Host Port Interface.')
  .version(version)
  .exitOverride();
addRunCommand(program);
addCheckCommand(program);
addInfoCommand(program);
addDisasmCommand(program);
addServeCommand(program);
addDoctorCommand(program);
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
