import { FIRST_CONTROL, registerName } from '../../c6x/registers';
import type { CpuRegisters } from '../../hpi/emulator';
import type { TargetMemory } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { UNSIGNED } from '../../symbols/base-types';
import type { SourceFrame } from '../../symbols/code/call-stack';
import { localsOf } from '../../symbols/code/locals';
import { cell, type StoppedRegisters } from '../../symbols/code/unwinder';
import type { Variable } from '../../symbols/debug-info';
import { extendScope, variablesLayer, type Scope } from '../../symbols/expression/scope';
import type { Location, RegisterCell } from '../../symbols/location';
import type { Debuggee } from './debuggee';

/** What a stack frame adds to the program's names. */
export interface FrameNames {
  locals: Variable[];
  registers: Variable[];
  /** The file whose statics come first. */
  file?: string;
}

export const NO_FRAME: FrameNames = { locals: [], registers: [] };

const NOT_SAVED: Location = { kind: 'unavailable', reason: 'not saved' };
const ALIASES: Record<string, string | undefined> = { SP: 'B15', DP: 'B14', FP: 'A15' };

/** `actual` are the CPU's registers without the results that have yet to land. */
export async function namesInFrame(
  { code }: Debuggee,
  memory: TargetMemory,
  frame: SourceFrame,
  actual: CpuRegisters,
  stopped: StoppedRegisters,
): Promise<FrameNames> {
  const unit = frame.routine?.entry.unit;
  return {
    locals: await localsOf(code, memory, frame),
    registers: frame.machine.kind === 'top' ? cpuRegisters(actual, stopped) : callerRegisters(frame),
    file: unit && code.dwarf.pathOf(unit),
  };
}

function cpuRegisters(actual: CpuRegisters, stopped: StoppedRegisters): Variable[] {
  return [...actual].map(([name, value]) => {
    const pending = stopped.values.get(name) ?? value;
    const caveat = pending === value ? undefined : `${hex(pending)} is on its way`;
    return { ...registerVariable(name, cell(name, value, stopped.write?.bind(stopped, name))), caveat };
  });
}

function callerRegisters({ machine }: SourceFrame): Variable[] {
  const general = Array.from({ length: FIRST_CONTROL }, (_, register) => {
    return registerVariable(registerName(register), machine.registers.get(register));
  });
  return [registerVariable('PC', cell('PC', machine.pc)), ...general];
}

function registerVariable(name: string, register: RegisterCell | undefined): Variable {
  return { name, type: UNSIGNED, location: register ? { kind: 'register', register } : NOT_SAVED };
}

/** Locals hide the program's names, and those hide the registers, which `$A4` reaches in any case. */
export function withFrame(outer: Scope, { locals, registers }: FrameNames): Scope {
  const { memory } = outer;
  const cpu = variablesLayer(registers, memory);
  const register = (name: string) => cpu.find(ALIASES[name] ?? name);
  const withRegisters: Scope = {
    ...outer,
    find: (name) =>
      (name.startsWith('$') && register(name.slice(1).toUpperCase())) || (outer.find(name) ?? register(name)),
    names: () => [...outer.names(), ...cpu.names()],
  };
  return extendScope(withRegisters, variablesLayer(locals, memory));
}
