import path from 'node:path';
import { findDevice } from '../../src/hpi/devices';
import { MemoryMap } from '../../src/hpi/memory-map';
import { readImage } from '../../src/image/read';
import { readDebugInfo } from '../../src/symbols/dwarf/read';
import { ProgramNames } from '../../src/symbols/program-names';
import { childrenOf } from '../../src/symbols/values/children';
import { compileQuery, runQuery } from '../../src/symbols/values/evaluate';
import { GatheredMemory } from '../../src/symbols/values/gathered-memory';
import { printValue } from '../../src/symbols/values/printer';
import { setValue } from '../../src/symbols/values/set-value';

export const ENDIANS = ['little', 'big'] as const;

export function shapesPath(endian) {
  return path.join(__dirname, `../fixtures/shapes/shapes-${endian[0]}e.out`);
}

/** A C6457's memory as a plain map of bytes, which records the ranges of each read. */
export class PlainMemory {
  readonly bytes = new Map<number, number>();
  readonly map = new MemoryMap(findDevice('c6457'));
  reads = [];

  constructor(readonly endian) {}

  async read(ranges) {
    this.reads.push(ranges);
    return ranges.map(({ address, size }) =>
      this.peek(address, Math.min(size, this.map.readableEnd(address) - address)),
    );
  }

  async write(address, bytes) {
    bytes.forEach((byte, i) => this.bytes.set(address + i, byte));
  }

  obstacleAt(address) {
    return this.map.obstacleAt(address);
  }

  peek(address, size) {
    return Uint8Array.from({ length: size }, (_, i) => this.bytes.get(address + i) ?? 0);
  }
}

/** What the Watch view does, on any scope. */
export function watching(scope, names = new ProgramNames()) {
  const context = { memory: scope.memory, names };
  const find = (text) => runQuery(compileQuery(text, scope));
  return {
    scope,
    find,
    async show(text, detail?) {
      const query = compileQuery(text, scope);
      return (await printValue((await runQuery(query)).value, context, query.format, detail)).text;
    },
    async children(text, start = 0, count = Infinity) {
      return childrenOf(await find(text), scope.memory, start, count);
    },
    async set(text, value) {
      const { operand, format } = compileQuery(text, scope);
      await setValue(operand, value, scope, format);
    },
  };
}

/** A program in a plain memory, without the port in between. */
export function loadProgram(image) {
  const memory = new PlainMemory(image.endian);
  for (const { address, data } of image.segments) void memory.write(address, data);
  const names = new ProgramNames(image, readDebugInfo(image, assertNoWarning));
  const scope = { ...names.scope(new GatheredMemory(memory)), gathers: true };
  const address = (name) => image.symbols.find((symbol) => symbol.cName === name).address;
  return { ...watching(scope, names), memory, names, address };
}

function assertNoWarning(message) {
  throw new Error(message);
}

export function loadShapes(endian = 'little') {
  return loadProgram(readImage(shapesPath(endian)));
}
