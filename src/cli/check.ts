import type { Command } from 'commander';
import { fileIdentity } from '../flow/flow';
import { formatMessage } from '../flow/problem';
import { describeError, InputError } from '../hpi/errors';
import { problemsOf, readPrograms } from '../session/flow/prepare';
import type { RawSettings } from '../session/setting-values';
import { parseSettings } from '../session/settings';
import { EXIT_BAD_INPUT, EXIT_FAILED } from './exit-status';
import { addFlowFlags } from './flow-flags';

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('check flows as the editor does, without running them')
    .argument('<flow...>', 'the flows to check');
  addFlowFlags(command)
    .option('--strict', 'fail on a warning too')
    .action((files: string[], flags: RawSettings) => {
      process.exitCode = check(files, flags);
    });
}

function check(files: string[], flags: RawSettings): number {
  let status = 0;
  const checked = files.flatMap((file) => {
    try {
      const settings = parseSettings({ ...flags, flow: file });
      const flow = settings.flow!;
      const [identity, ...included] = flow.files.map(({ path }) => fileIdentity(path));
      return { identity, included, problems: problemsOf(flow, settings, readPrograms(settings), false) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`error: ${describeError(error)}`);
      status = EXIT_BAD_INPUT;
      return [];
    }
  });

  // An included file may use the names of the flow that includes it, so it is checked as a part of that flow.
  const isPart = (one: (typeof checked)[number]) =>
    checked.some((other) => other.included.includes(one.identity) && !one.included.includes(other.identity));
  const problems = checked.filter((one) => !isPart(one)).flatMap((one) => one.problems);
  for (const line of new Set(problems.map((problem) => formatMessage(problem, problem)))) console.error(line);
  const fails = problems.some(({ severity }) => severity === 'error' || flags.strict);
  return Math.max(status, fails ? EXIT_FAILED : 0);
}
