import type { Command } from 'commander';
import { FORMAT_NAMES } from '../image/image';

/** The flags that say what a program file cannot. `parseImageOptions` checks their values. */
export function addImageFlags(command: Command): Command {
  return command
    .option('--format <format>', `read the file as this format: ${Object.keys(FORMAT_NAMES).join(', ')}`)
    .option('--address <address>', "where to load a boot file's first byte")
    .option('--entry <address|symbol>', 'the entry point')
    .option('--symbols <file>', 'take symbols and debug information from this executable')
    .option('--boot-table <true|false|offset>', 'whether the bytes are a boot table, or where it starts')
    .option('--order <little|big>', "the order of the bytes in a boot file's 32-bit words");
}
