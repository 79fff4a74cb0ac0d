import type { Command } from 'commander';
import { DEVICES } from '../hpi/devices';

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function collectModel(setting: string, earlier: object = {}): object {
  const [name, value = 'true'] = setting.split('=');
  return { ...earlier, [name]: value === 'true' || value === 'false' ? value === 'true' : value };
}

/** The flags that describe the DSP. They have the names of launch attributes, and `parseSettings` checks them. */
export function addDeviceFlags(command: Command): Command {
  return command
    .option('--device <name>', `the DSP: ${DEVICES.map(({ name }) => name).join(', ')}`)
    .option('--width <16|32>', "the HPI's width; the default is the device's widest")
    .option('--endian <little|big>', "the DSP's byte order")
    .option('--memory <start:size|file>', 'more RAM, or a linker command file; repeatable', collect)
    .option(
      '--model <name=value>',
      'change a fact about the device, such as hpiaUnit=byte; repeatable',
      collectModel,
    );
}
