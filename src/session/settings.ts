import { resolve } from 'node:path';
import { contributes } from '../../package.json';
import { readFlow, readFlowText, type Flow } from '../flow/flow';
import { closestTo } from '../flow/problem';
import type { Width } from '../hpi/bus';
import type { Device } from '../hpi/device';
import { DEFAULT_DEVICE, findDevice } from '../hpi/devices';
import { InputError } from '../hpi/errors';
import type { ExtraMemory } from '../hpi/memory-map';
import { ADDRESS_SPACE, hex, parseNumber } from '../hpi/numbers';
import type { ImageOptions } from '../image/image';
import { readLinkerMemory } from '../image/linker-memory';
import { parseImageOptions } from '../image/options';
import { parseAddress } from '../link/address';
import { memoryOfFlow, withFlowDefaults } from './flow/prepare';
import { applyModel } from './model';
import { choice, flag, isRecord, optional, text, type RawSettings } from './setting-values';

/** A session's settings, checked. Paths are absolute, but for the flow's, which messages show as it was given. */
export interface Settings {
  attach: boolean;
  program?: string;
  /** Parsed, and not yet checked. */
  flow?: Flow;
  device: Device;
  width: Width;
  /** The DSP's byte order, where the user gave it, is in here too. */
  image: ImageOptions;
  memory: ExtraMemory[];
  target?: string;
  /** How the debugger's own cycles wait for the port. */
  handshake: 'pin' | 'poll';
  start: boolean;
  stopOnEntry: boolean;
  trace?: string;
  /** What the user should hear about these settings. */
  warnings: string[];
  /** As they were given, with the flow's defaults, for the parts that have settings of their own. */
  raw: RawSettings;
}

/** Checks launch attributes, or flags by the same names. Relative paths start at `cwd`, if that is given. */
export function parseSettings(given: RawSettings, attach = false, readText = readFlowText): Settings {
  const cwd = optional(given, 'cwd', text);
  const path = (value: unknown, what: string) => resolve(cwd ?? '.', text(value, what));
  const flowPath = optional(given, 'flow', cwd === undefined ? text : path);
  const flow = flowPath === undefined ? undefined : readFlow(flowPath, readText);
  const raw: RawSettings = flow ? withFlowDefaults(given, flow, parseDevice) : given;
  const device = parseDevice(raw);
  const ram = [...(flow ? memoryOfFlow(flow, device) : []), ...parseMemory(raw.memory, device, cwd ?? '.')];
  const target = optional(raw, 'target', text);
  if (target !== undefined) parseAddress(target);
  return {
    attach,
    program: optional(raw, 'program', path),
    flow,
    device,
    width: parseWidth(optional(raw, 'width', parseNumber), device),
    image: { ...parseImageOptions(raw), symbols: optional(raw, 'symbols', path) },
    memory: ram.flatMap((part) => part.memory),
    target,
    handshake: optional(raw, 'handshake', choice(['pin', 'poll'] as const)) ?? 'pin',
    start: optional(raw, 'start', flag) ?? true,
    stopOnEntry: optional(raw, 'stopOnEntry', flag) ?? false,
    trace: optional(raw, 'trace', path),
    warnings: [...misspelledSettings(given), ...ram.flatMap((part) => part.warnings)],
    raw,
  };
}

/** Editors add keys of their own, so only a near miss is worth a word. */
function misspelledSettings(given: RawSettings): string[] {
  const known = Object.keys(contributes.debuggers[0].configurationAttributes.launch.properties);
  return Object.keys(given).flatMap((name) => {
    const meant = known.includes(name) ? undefined : closestTo(name, known);
    return meant ? `There is no setting "${name}". Did you mean "${meant}"?` : [];
  });
}

function parseDevice(raw: RawSettings): Device {
  return applyModel(findDevice(optional(raw, 'device', text) ?? DEFAULT_DEVICE.name), raw.model);
}

function parseWidth(wanted: number | undefined, device: Device): Width {
  const width = device.widths.find((candidate) => candidate === (wanted ?? candidate));
  if (width) return width;
  const widths = device.widths.toSorted().join(' or ');
  throw new InputError(`The ${device.name}'s HPI is ${widths} bits wide, so "width" cannot be ${wanted}.`);
}

/** Each item is `{start, size}`, `START:SIZE`, or the path of a linker command file. */
function parseMemory(
  value: unknown,
  device: Device,
  folder: string,
): Pick<Settings, 'memory' | 'warnings'>[] {
  return [value ?? []].flat().map((item: unknown) => {
    const range =
      typeof item === 'string'
        ? /^(?<start>\d[^:/\\]*|[\da-f ]+h):(?<size>[^/\\]*)$/i.exec(item)?.groups
        : item;
    if (isRecord(range) && 'start' in range && 'size' in range)
      return { memory: [parseRam(range)], warnings: [] };
    const isPath = typeof item === 'string' && !/^\s*(0x[\da-f]+|\d*)\s*$/i.test(item);
    if (isPath) return readLinkerMemory(resolve(folder, item), device);
    throw new InputError(
      `The setting "memory" takes {"start": "0x80000000", "size": "0x1000000"}, START:SIZE or the path of a linker command file, not ${JSON.stringify(item)}.`,
    );
  });
}

function parseRam(range: RawSettings): ExtraMemory {
  const address = parseNumber(range.start, 'The "start" of a "memory" range');
  const size = parseNumber(range.size, 'The "size" of a "memory" range', ADDRESS_SPACE);
  if (size === 0 || address + size > ADDRESS_SPACE) {
    const fault = size === 0 ? 'is empty' : 'runs past the end of the 32-bit address space';
    throw new InputError(`The "memory" range at ${hex(address)}, of size ${hex(size, 1)}, ${fault}.`);
  }
  return { address, size, name: optional(range, 'name', text) };
}
