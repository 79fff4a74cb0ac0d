import { Engine } from '../engine/engine';
import { PortMode } from '../host/host-port';
import type { Emulator } from '../hpi/emulator';
import type { RunControl, Target, TargetContext } from './target';

export function openEngine(context: TargetContext): Target {
  const { map, endian, settings } = context;
  const engine = new Engine({ map, endian, width: settings.width });
  engine.bus.onCycles = context.onCycles;
  engine.sideBus.onCycles = (record) => context.onCycles({ ...record, time: engine.bus.now(), aside: true });
  const emulator: Emulator = engine;
  return {
    bus: context.counted(engine.bus),
    control: emulationControl(emulator),
    emulator,
    quietWay: { bus: context.counted(engine.sideBus), mode: new PortMode() },
    portState: async () => engine.portState(),
    useProgram: ({ names }) => emulator.cpu.useRuntime((name) => names.symbols.find(name)?.address),
    close: async () => engine.setFreeRunning(false),
  };
}

function emulationControl(engine: Emulator): RunControl {
  return {
    get state() {
      return engine.suspended ? 'suspended' : engine.cpu.activity;
    },
    pause: async () => engine.suspend(),
    resume: async () => engine.resume(),
    registers: async () => engine.cpu.registers(),
    setRegister: async (name, value) => engine.cpu.setRegister(name, value),
    writePortRegister: async (register, value) => engine.writeRegister(register, value),
  };
}
