import { isDeepStrictEqual } from 'node:util';
import { hex } from '../../../src/hpi/numbers';
import type { Image } from '../../../src/image/image';
import { readImage } from '../../../src/image/read';
import { Machine } from '../../../test/engine/cpu/machine';
import { type Check, verdict } from '../check';

const MOST_START_UP_CYCLES = 5e7;
const CYCLES_AFTER_MAIN = 2e5;

function runToMain(image: Image, hotAfter: number) {
  const machine = Machine.boot(image, { hotAfter });
  machine.cpu.setBreakpoints([machine.address('main')]);
  const stop = machine.run(MOST_START_UP_CYCLES);
  const { cycles } = machine;
  const where = hex(machine.register('PC'));
  machine.run(CYCLES_AFTER_MAIN);
  return { stop, cycles, where, later: [machine.cycles, machine.cpu.registers(), machine.output] };
}

/** Every program gets through its own start-up code, and goes on the same way whether translated or not. */
export const check: Check = function* ({ executables }) {
  for (const file of executables) {
    const image = readImage(file);
    if (!image.symbols.some(({ cName }) => cName === 'main')) {
      yield { file, outcome: 'explained', detail: 'it has no symbol main' };
      continue;
    }
    const interpreted = runToMain(image, Infinity);
    const { stop, cycles, where } = interpreted;
    const faults: string[] = [];
    if (stop?.reason !== 'breakpoint')
      faults.push(`at ${where} after ${cycles} cycles: ${JSON.stringify(stop)}`);
    if (!isDeepStrictEqual(runToMain(image, 2), interpreted))
      faults.push('the translator differs from the interpreter');
    yield verdict(file, faults, `reaches main in ${cycles} cycles`);
  }
};
