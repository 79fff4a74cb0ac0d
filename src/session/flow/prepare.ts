import { checkFlow } from '../../flow/check';
import { defaultsOf } from '../../flow/defaults';
import type { Flow } from '../../flow/flow';
import { formatMessage, type Problem } from '../../flow/problem';
import { Programs } from '../../flow/programs';
import type { Device } from '../../hpi/device';
import { InputError } from '../../hpi/errors';
import type { ExtraMemory } from '../../hpi/memory-map';
import { readLinkerMemory } from '../../image/linker-memory';
import { readImage } from '../../image/read';
import type { RawSettings } from '../setting-values';
import type { Settings } from '../settings';

/** The flow has errors, and so does not start. */
export class FlowRefused extends InputError {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map((problem) => formatMessage(problem, problem)).join('\n'));
  }
}

/** The settings, with the flow's own in place of those that are missing. */
export function withFlowDefaults(raw: RawSettings, flow: Flow, deviceOf: (raw: RawSettings) => Device) {
  const { device, width, endian } = defaultsOf(flow);
  const merged = { ...raw, device: raw.device ?? device, endian: raw.endian ?? endian };
  // A device from the settings wins over a width that it does not have.
  const fits = width !== undefined && deviceOf(merged).widths.includes(width);
  return { ...merged, width: raw.width ?? (fits ? width : undefined) };
}

/** The RAM of the flow's `memory` lines. A file that cannot be read is left to the checks, which know its line. */
export function memoryOfFlow(flow: Flow, device: Device): { memory: ExtraMemory[]; warnings: string[] }[] {
  return defaultsOf(flow).memory.flatMap((item) => {
    try {
      return 'path' in item ? readLinkerMemory(item.path, device) : { memory: [item], warnings: [] };
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

/** Reads the program of the settings, and those that their flow loads. */
export function readPrograms({ program, image, flow }: Settings, read = readImage): Programs {
  const path = program ?? image.symbols;
  const given = path === undefined ? undefined : read(path, image);
  const sources = program === undefined ? { symbols: given } : { program: given };
  return new Programs(flow?.loads ?? [], { ...sources, endian: image.endian, read });
}

export function problemsOf(
  flow: Flow,
  settings: Settings,
  programs: Programs,
  aboutToRun: boolean,
): Problem[] {
  const { device, width, target } = settings;
  return checkFlow(flow, { device, width, programs, onBoard: target !== undefined, aboutToRun });
}
