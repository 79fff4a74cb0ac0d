import { readImage } from '../../../src/image/read';
import { Debugging } from '../../../test/adapter/dsp/debugging';
import { Dap } from '../../../test/support/dap';
import { compareStacks } from '../../../test/symbols/code/shadow-stack';
import { type Check, verdict } from '../check';
import { memoryFor } from '../session';

const STEPS = 20;
const PACKETS = 20_000;

/** A program stops at main and steps on from there. At every packet, its stack is the calls that were made. */
export const check: Check = async function* ({ executables }) {
  for (const program of executables) {
    const image = readImage(program);
    if (!image.symbols.some(({ cName }) => cName === 'main')) {
      yield { file: program, outcome: 'explained', detail: 'it has no main' };
      continue;
    }
    const settings = { program, memory: memoryFor(image) };
    const { packets, functions, differences, stop } = await compareStacks(settings, PACKETS);
    if (packets === 0) {
      yield {
        file: program,
        outcome: 'explained',
        detail: `it stops before main. ${stop.text ?? stop.description}`,
      };
      continue;
    }
    yield verdict(
      program,
      differences,
      `the stack is right for ${packets} packets in ${functions.size} functions`,
    );
    const { faults, steps, values } = await stepFromMain(settings);
    yield verdict(program, faults, `${steps} steps from main, and ${values} values of locals`);
  }
};

async function stepFromMain(settings: object) {
  const result = { faults: [] as string[], steps: 0, values: 0 };
  const dap = new Dap();
  try {
    const session = await Debugging.start(dap, settings, (it) => it.breakIn('main'));
    let stop = await session.stop();
    if (stop.name !== 'main') result.faults.push(`it stops in ${stop.name}, not in main`);
    for (; result.steps < STEPS && /step|breakpoint/.test(stop.reason); result.steps++) {
      const frames = await dap.frames();
      if (!frames.some(({ name }) => name === 'main')) break;
      if (!frames.every(({ source }) => source?.path ?? source?.sourceReference))
        result.faults.push(`a frame has no source at ${stop.instructionPointerReference}`);
      for (const depth of frames.keys())
        result.values += Object.keys(await session.values('Locals', depth)).length;
      stop = await session.go('stepIn');
    }
    if (/damaged/.test(dap.output)) result.faults.push(dap.output);
    return result;
  } finally {
    await dap.close();
  }
}
