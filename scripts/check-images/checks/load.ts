import { loadedBytes } from '../../../src/image/image';
import { readImage } from '../../../src/image/read';
import { type Check, verdict } from '../check';
import { memoryFor, readBack, withSession } from '../session';

/** Every executable loads, and reads back equal to its file, in both widths. */
export const check: Check = async function* ({ executables }) {
  for (const program of executables) {
    const image = readImage(program);
    for (const width of [16, 32]) {
      const faults = await withSession({ program, width, memory: memoryFor(image) }, (dap) =>
        readBack(dap, image.segments),
      );
      yield verdict(program, faults, `${loadedBytes(image)} bytes read back in HPI${width}`);
    }
  }
};
