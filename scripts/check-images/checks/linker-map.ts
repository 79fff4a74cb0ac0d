import { hex } from '../../../src/hpi/numbers';
import type { Image } from '../../../src/image/image';
import { readImage } from '../../../src/image/read';
import type { Dap } from '../../../test/support/dap';
import { type Check, verdict } from '../check';
import { type LinkerMap, linkerMaps, type Named } from '../maps';
import { memoryFor, withSession } from '../session';

/** An executable has the entry point and sections of its map, and each global symbol evaluates to its address. */
export const check: Check = async function* (folder) {
  for (const map of linkerMaps(folder)) {
    const { file, executable: program, symbols } = map;
    if (!program) {
      yield { file, outcome: 'explained', detail: 'its executable is not beside it' };
      continue;
    }
    const image = readImage(program);
    yield verdict(
      file,
      layoutFaults(map, image),
      map.sections.length > 0
        ? `the entry point and ${map.sections.length} sections agree`
        : 'the entry point agrees',
    );
    const cNames = new Set(image.symbols.flatMap(({ name, cName }) => (cName === name ? [] : cName)));
    const faults = await withSession({ program, memory: memoryFor(image) }, (dap) =>
      Promise.all(symbols.map((symbol) => symbolFault(dap, symbol, cNames))),
    );
    yield verdict(
      file,
      symbols.length > 0 ? faults.flat() : ['no symbol was found in it'],
      `${symbols.length} global symbols evaluate to their addresses`,
    );
  }
};

function layoutFaults(map: LinkerMap, image: Image): string[] {
  const faults =
    map.entry === undefined || map.entry === image.entry ? [] : [`the entry point is not ${hex(map.entry)}`];
  for (const { name, address, size, loaded } of map.sections.filter(({ size }) => size > 0)) {
    const same = (ours) =>
      ours.name === name && ours.address === address && ours.size === size && ours.loaded === loaded;
    if (!image.sections.some(same))
      faults.push(`${name} is not ${size} ${loaded ? 'loaded' : 'unloaded'} bytes at ${hex(address)}`);
  }
  return faults;
}

/** In COFF, `_x` may also be C's name for the symbol `__x`. Quotes ask for the linker's spelling. */
async function symbolFault(dap: Dap, { name, address }: Named, cNames: Set<string>): Promise<string[]> {
  const expression = /^[\w$]+$/.test(name) && !cNames.has(name) ? `&${name}` : `&'${name}'`;
  const { result } = await dap
    .request('evaluate', { expression, context: 'watch' })
    .catch((error) => ({ result: error.message }));
  return Number(/^\w+/.exec(result)?.[0]) === address
    ? []
    : [`${expression} is "${result}", not ${hex(address)}`];
}
