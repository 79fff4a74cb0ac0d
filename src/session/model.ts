import type { Device } from '../hpi/device';
import { InputError } from '../hpi/errors';
import { parseNumber } from '../hpi/numbers';
import { choice, flag, isRecord, type Parser } from './setting-values';

function between(least: number, most: number): Parser<number> {
  return (value, what) => {
    const number = parseNumber(value, what);
    if (number >= least && number <= most) return number;
    throw new InputError(`${what} must be between ${least} and ${most}, not ${number}.`);
  };
}

/** The facts about a device that TI's documents leave open, or that a board decides. */
const CHOICES = {
  hpiaUnit: choice(['word', 'byte']),
  hpiarSelect: between(0, 1),
  hrdyBit: flag,
  cpuMegahertz: between(1, 2000),
  hpiClockDivider: between(1, 64),
  writeTimeoutClocks: between(1, 1_000_000),
  hpiBoot: flag,
  memoryNeedsSetUp: flag,
  unmappedHangs: flag,
} satisfies { [Name in keyof Device]?: Parser<unknown> };

/** The device, changed as the `model` setting says. */
export function applyModel(device: Device, model: unknown): Device {
  if (model === undefined || model === null) return device;
  if (!isRecord(model)) throw new InputError('"model" must be an object, such as {"cpuMegahertz": 1200}.');
  const changes = Object.entries(model).map(([name, value]) => {
    if (!Object.hasOwn(CHOICES, name)) {
      throw new InputError(`"model" has no "${name}". It takes ${Object.keys(CHOICES).join(', ')}.`);
    }
    return [name, CHOICES[name as keyof typeof CHOICES](value, `"model.${name}"`)];
  });
  return { ...device, ...(Object.fromEntries(changes) as Partial<Device>) };
}
