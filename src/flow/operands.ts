import { readRun } from '../hpi/bus';
import { HINT } from '../hpi/registers';
import { LONG_LONG, UNSIGNED } from '../symbols/base-types';
import { compile } from '../symbols/expression/compile';
import { toRvalue, type Operand } from '../symbols/expression/operand';
import { BIT_MASKS, extendScope, type Layer, type Scope } from '../symbols/expression/scope';
import type { Expression } from '../symbols/expression/syntax';
import type { Location } from '../symbols/location';
import { isScalar, plain, type CType } from '../symbols/types';
import { readScalar, writeScalar } from '../symbols/values/storage';
import { cpuMemory, engineOf, sendCycles, type Machine } from './machine';
import { flowOperand, type FlowOperand } from './syntax';
import type { PortField } from './vocabulary';

/** Counts and flags are as wide as a flow variable, so that `port.writeFifo - 1` can be negative. */
export function typeOfOperand(node: FlowOperand): CType {
  const isRegister = node.form !== 'port' || node.field === 'hpiar' || node.field === 'hpiaw';
  return isRegister ? UNSIGNED : LONG_LONG;
}

/** The names of an expression in a flow: its variables, then the bit masks, then the program's own. */
export function flowScope(programScope: Scope, ...layers: Layer[]): Scope {
  return [BIT_MASKS, ...layers].reduce(extendScope, programScope);
}

/** `read hpid`, `port.hint`, `cpu read hpic` and `cpu mem32[a]`, on a machine. `variables` is for that `a`. */
export function machineLayer(machine: Machine, variables: Layer): Layer {
  const layer: Layer = {
    find: () => undefined,
    names: () => [],
    compileOwn(expression) {
      const node = flowOperand(expression);
      switch (node?.form) {
        case 'read': {
          const get = async () => {
            const run = readRun(node.register.access);
            run.half = node.register.half;
            await sendCycles(machine, run);
            return BigInt(run.data[0]);
          };
          return { type: typeOfOperand(node), hasEffects: true, get };
        }
        case 'cpu-read': {
          const emulator = engineOf(machine, '"cpu"');
          return { type: typeOfOperand(node), get: () => BigInt(emulator.readRegister(node.register)) };
        }
        case 'port':
          return { type: typeOfOperand(node), get: portReader(machine, node.field) };
        case 'cpu':
          return byCpu(
            node.operands[0],
            flowScope(machine.programs.scope(cpuMemory(machine)), variables, layer),
          );
        default:
          return undefined;
      }
    },
  };
  return layer;
}

function portReader(machine: Machine, field: PortField): () => bigint | Promise<bigint> {
  const { bus } = machine.driver.port;
  if (field === 'time') return () => BigInt(Math.round(bus.now()));
  if (field === 'hint' && !machine.emulator) return async () => BigInt(await bus.waitForHint(0));
  const emulator = engineOf(machine, `"port.${field}"`);
  return () => {
    const state = emulator.portState();
    if (field === 'hint') return BigInt((state.hpic! & HINT) !== 0);
    if (field === 'readFifo') return BigInt(state.readWords.length);
    if (field === 'writeFifo') return BigInt(state.writeWords.length);
    return BigInt(state[field]!);
  };
}

/** Whoever uses an object reads it through their own memory, so this one reads and writes itself. */
function byCpu(node: Expression, scope: Scope): Operand {
  const operand = compile(node, scope);
  const type = plain(operand.type);
  if (!('locate' in operand) || !isScalar(type)) return toRvalue(operand, scope.memory);
  const { locate, bits, hasEffects } = operand;
  // `+=` gets and then sets, and must work the address out once only.
  let lastRead: Location | undefined;
  return {
    type: operand.type,
    width: bits?.width,
    hasEffects,
    get: async () => readScalar(scope.memory, (lastRead = await locate()), type, bits),
    set: async (value) => writeScalar(scope.memory, lastRead ?? (await locate()), type, value, bits),
  };
}
