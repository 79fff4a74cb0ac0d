import type { Width } from '../hpi/bus';
import type { Endian } from '../hpi/memory';
import type { ExtraMemory } from '../hpi/memory-map';
import type { Flow } from './flow';
import type { FilePath } from './syntax';

/** What a flow's `device`, `width`, `endian` and `memory` lines say. */
export interface FlowDefaults {
  device?: string;
  width?: Width;
  endian?: Endian;
  /** A later one lies over an earlier one. */
  memory: (ExtraMemory | FilePath)[];
}

/** A file's own lines win over those of the files that it includes. */
export function defaultsOf({ files }: Flow): FlowDefaults {
  const defaults: FlowDefaults = { memory: [] };
  for (const statement of files.toReversed().flatMap((file) => file.statements)) {
    if (statement.kind !== 'setting') continue;
    const { name, value } = statement.setting;
    if (name === 'memory') defaults.memory.push(value);
    else Object.assign(defaults, { [name]: value });
  }
  return defaults;
}
