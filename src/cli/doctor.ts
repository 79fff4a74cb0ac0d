import type { Command } from 'commander';
import { Doctor } from '../host/doctor/doctor';
import type { Diagnosis } from '../host/doctor/probe';
import { chooseScratch, describeRange } from '../host/doctor/scratch';
import { InputError } from '../hpi/errors';
import type { ByteRange } from '../hpi/memory';
import { MemoryMap } from '../hpi/memory-map';
import { parseNumber, plural } from '../hpi/numbers';
import { parseAddress } from '../link/address';
import { LinkBus } from '../link/link-bus';
import { checkWidth } from '../session/board/board';
import { parseSettings } from '../session/settings';
import { EXIT_FAILED } from './exit-status';
import { addDeviceFlags } from './session-flags';

type DoctorFlags = { target: string; scratch?: string };

export function addDoctorCommand(program: Command): void {
  const command = program
    .command('doctor')
    .description("check a new board's wiring, and measure its throughput")
    .requiredOption('--target <url>', 'the board, as tcp://HOST:PORT or serial:PATH?baud=N')
    .option(
      '--scratch <start:size>',
      'the only RAM that is written, and then restored; the default is 4 KiB of L2',
    )
    .option('--handshake <pin|poll>', 'how the host waits for the port');
  addDeviceFlags(command).action(doctor);
}

async function doctor(flags: DoctorFlags): Promise<void> {
  const settings = parseSettings(flags);
  const map = new MemoryMap(settings.device, settings.memory);
  const scratch = chooseScratch(map, flags.scratch === undefined ? undefined : parseRange(flags.scratch));
  const bus = await LinkBus.connect(parseAddress(flags.target));

  // An interrupt must not leave the scratch range changed, and nor must a reader that has gone.
  const interrupt = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => interrupt.abort());
  process.stdout.removeAllListeners('error').on('error', () => interrupt.abort());
  let problems = 0;
  const report = ({ check, verdict, text }: Diagnosis) => {
    problems += Number(verdict === 'problem');
    console.log(`${verdict.padEnd(8)} ${check}: ${text}`);
  };
  try {
    checkWidth(bus, settings);
    console.log(`Checking the ${map.device.name} at ${bus.name}, in HPI${bus.width}.`);
    console.log(`Only the scratch range ${describeRange(scratch)} is written, and it is restored.\n`);
    const { handshake } = settings;
    const finished = await new Doctor({
      bus,
      map,
      handshake,
      scratch,
      report,
      signal: interrupt.signal,
    }).examine();
    console.log(`\n${summarize(problems, finished)}`);
    if (problems > 0 || !finished) process.exitCode = EXIT_FAILED;
  } finally {
    await bus.close();
  }
}

function parseRange(text: string): ByteRange {
  const parts = text.split(':');
  if (parts.length !== 2) throw new InputError('--scratch takes START:SIZE, such as 0x00880000:0x1000.');
  return {
    address: parseNumber(parts[0], 'The start of --scratch'),
    size: parseNumber(parts[1], 'The size of --scratch'),
  };
}

function summarize(problems: number, finished: boolean): string {
  if (problems === 0) return finished ? 'No problem found.' : 'Interrupted.';
  return `${plural(problems, 'problem')} found.${finished ? '' : ' The remaining checks wait until that is mended.'}`;
}
