import type { Command } from 'commander';
import { Engine } from '../engine/engine';
import { InputError, TargetError } from '../hpi/errors';
import { MemoryMap } from '../hpi/memory-map';
import { readText } from '../image/text';
import { checkToken, parseAddress, TOKEN_VARIABLE } from '../link/address';
import { listen } from '../link/listen';
import { parseSettings } from '../session/settings';
import { addDeviceFlags } from './session-flags';

const DEFAULT_URL = 'tcp://127.0.0.1:6457';
const MAX_TOKEN_FILE_BYTES = 4096;

type ServeFlags = { listen: string; tokenFile?: string };

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('offer the engine as a board: its bus, reset and HINT')
    .option(
      '--listen <url>',
      'tcp://HOST:PORT, where port 0 picks a free one, or serial:PATH?baud=N',
      DEFAULT_URL,
    )
    .option('--token-file <file>', `holds the token that clients must give; else ${TOKEN_VARIABLE} does`);
  addDeviceFlags(command).action(serve);
}

async function serve(flags: ServeFlags): Promise<void> {
  const address = parseAddress(flags.listen);
  if (flags.tokenFile !== undefined) address.token = readToken(flags.tokenFile);
  const { device, memory, width, image, warnings } = parseSettings(flags);
  for (const warning of warnings) console.error(`warning: ${warning}`);

  const engine = new Engine({ map: new MemoryMap(device, memory), width, endian: image.endian ?? 'little' });
  // No client hears of these, as none would from a board. They explain a DSP that has gone quiet.
  engine.on('note', (text) => console.error(`warning: ${text}`));
  engine.on('stop', (stop) => stop.reason === 'fault' && console.error(`warning dsp-fault: ${stop.message}`));
  const listener = await listen(engine.bus, address, { onError: (error) => console.error(error) });
  engine.setFreeRunning(true);
  console.log(`listening on ${listener.url}`);

  await listener.ended;
  engine.setFreeRunning(false);
  throw new TargetError(`${listener.url} has gone away.`);
}

function readToken(file: string): string {
  const token = readText(file, { noun: 'token file', maxBytes: MAX_TOKEN_FILE_BYTES }).trim();
  if (!token) throw new InputError(`The token file ${file} is empty.`);
  checkToken(token);
  return token;
}
