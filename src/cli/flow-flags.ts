import type { Command } from 'commander';
import { addImageFlags } from './image-flags';
import { addDeviceFlags } from './session-flags';

/** The settings that `run` and `check` share. */
export function addFlowFlags(command: Command): Command {
  command
    .option('--program <file>', 'the image to load, and the source of symbols')
    .option('--target <url>', 'a board, as tcp://HOST:PORT or serial:PATH?baud=N; the default is the engine');
  return addImageFlags(addDeviceFlags(command));
}
