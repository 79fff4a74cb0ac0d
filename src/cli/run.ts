import { constants } from 'node:os';
import type { Command } from 'commander';
import { describeFailure } from '../flow/finding-log';
import { formatMessage } from '../flow/problem';
import type { CpuStop } from '../hpi/emulator';
import { InputError, TargetError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import { readImage } from '../image/read';
import { FlowRefused } from '../session/flow/prepare';
import { Session } from '../session/session';
import type { RawSettings } from '../session/setting-values';
import { parseSettings } from '../session/settings';
import { EXIT_BAD_INPUT, EXIT_FAILED } from './exit-status';
import { addFlowFlags } from './flow-flags';

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SLICE_NS = 1e6;

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run a flow, or boot --program and run it to its exit')
    .argument('[flow]', "the host's side of the conversation, a .hpi file");
  addFlowFlags(command)
    .option('--trace <file>', 'write every cycle to a .jsonl or .vcd file')
    .option('--strict', 'fail on any finding')
    .action(async (flow: string | undefined, flags: RawSettings) => {
      if (flow === undefined && flags.program === undefined) {
        throw new InputError('There is nothing to run. Give a flow, or a program with --program.');
      }
      try {
        process.exitCode = await run(new Session(parseSettings({ ...flags, flow, noDebug: true })));
      } catch (error) {
        if (error instanceof InputError && flow !== undefined && isProgramFile(flow)) {
          throw new InputError(`${flow} is a program, not a flow. To boot it, put --program in front.`);
        }
        if (!(error instanceof FlowRefused)) throw error;
        console.error(error.message);
        process.exitCode = EXIT_BAD_INPUT;
      }
    });
}

function isProgramFile(path: string): boolean {
  try {
    return !/\.hpi$/i.test(path) && readImage(path).segments.length > 0;
  } catch {
    return false;
  }
}

/** Resolves to the exit status. */
async function run(session: Session): Promise<number> {
  for (const problem of session.flowProblems) console.error(formatMessage(problem, problem));
  session.events.on('message', (message) => {
    console.error(formatMessage(session.host?.statement, { severity: 'note', message }));
  });
  session.events.on('output', (text, stream) => process[stream].write(text));
  session.findings.events.on('told', (text) => console.error(text));

  const interrupt = new AbortController();
  const onInterrupt = (signal: (typeof INTERRUPTS)[number]) => interrupt.abort(signal);
  for (const signal of INTERRUPTS) process.once(signal, onInterrupt);
  try {
    await session.connect();
    const status = await (session.host
      ? runFlow(session, interrupt.signal)
      : runProgram(session, interrupt.signal));
    if (interrupt.signal.aborted) return reportInterrupt(session, interrupt.signal.reason as 'SIGINT');
    return status || (session.settings.raw.strict && session.findings.log.all.length > 0 ? EXIT_FAILED : 0);
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, onInterrupt);
    await session.close();
  }
}

/** The status is a shell's own for a command that a signal has ended. */
function reportInterrupt(session: Session, signal: (typeof INTERRUPTS)[number]): number {
  session.findings.tell();
  console.error(
    formatMessage(session.host?.statement, { severity: 'note', message: `Interrupted by ${signal}.` }),
  );
  return 128 + constants.signals[signal];
}

async function runFlow({ host, findings }: Session, interrupt: AbortSignal): Promise<number> {
  if (interrupt.aborted) return 0;
  interrupt.addEventListener('abort', () => host!.interrupt());
  const failure = await host!.run();
  findings.tell();
  if (!failure) return 0;
  console.error(describeFailure(failure).join('\n'));
  return failure.code === 'input' ? EXIT_BAD_INPUT : EXIT_FAILED;
}

async function runProgram(session: Session, interrupt: AbortSignal): Promise<number> {
  const { emulator, bus } = session.target;
  let stop: CpuStop | undefined;
  emulator?.on('stop', (why) => (stop = why));
  await session.resetAndLoad();
  await session.driver.booter.start();
  if (!emulator) {
    session.note("The program has been started. A board's HPI shows neither its output nor its exit.");
    return 0;
  }

  while (emulator.quietFor() !== Infinity && !interrupt.aborted) {
    await bus.delay(emulator.quietFor() + SLICE_NS, interrupt);
  }
  session.findings.tell();
  if (interrupt.aborted) return 0;
  if (stop?.reason === 'fault') throw new TargetError('The program stopped on a fault before its exit.');
  if (stop?.reason !== 'exit') return fellAsleep(session, emulator.cpu.registers().get('PC')!);
  if (stop.status !== 0) throw new TargetError(`The program exited with status ${stop.status}.`);
  return 0;
}

/** IDLE is the only end that a program without TI's exit convention can have. */
function fellAsleep(session: Session, pc: number): number {
  const { names } = session.program;
  const where = names.describeAddress(pc) ?? hex(pc);
  const text = `The program is asleep at ${where}, and only the host could wake it. A flow can play the host.`;
  if (names.symbols.find('C$$EXIT')) throw new TargetError(text);
  session.note(text);
  return 0;
}
