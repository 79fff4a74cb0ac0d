import { readImage } from '../../../src/image/read';
import { compareWithReadelf } from '../../../test/symbols/dwarf/agreement';
import { type Check, verdict } from '../check';

/** Every type, every global's address and every row of the line tables is as readelf reads it. */
export const check: Check = function* ({ executables }) {
  for (const file of executables) {
    const image = readImage(file);
    if (!image.debugSection('.debug_info')) {
      yield { file, outcome: 'explained', detail: 'it has no DWARF' };
      continue;
    }
    const { types, variables, rows, differences } = compareWithReadelf(image);
    yield verdict(
      file,
      types > 0 ? differences : ['readelf shows no type'],
      `${types} types, ${variables} globals and ${rows} line rows agree with readelf`,
    );
  }
};
