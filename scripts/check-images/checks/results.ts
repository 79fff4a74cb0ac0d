import fs from 'node:fs';
import path from 'node:path';
import { readImage } from '../../../src/image/read';
import { withHostProgram } from '../../../test/engine/cpu/host-program';
import { Machine } from '../../../test/engine/cpu/machine';
import { type Check, type Result, verdict } from '../check';

const MOST_CYCLES = 1e9;

/** Where NAME.out has its one source in src/NAME.c, that is built and run on the host, and its variables compared. */
export const check: Check = function* ({ executables }) {
  for (const file of executables) {
    const { dir, name } = path.parse(file);
    const source = path.join(dir, 'src', `${name}.c`);
    if (fs.existsSync(source)) yield compare(file, source);
  }
};

/** The bytes of each variable, in hex, once main has returned. `long` has 32 bits in the C6000's EABI. */
function hostValues(source: string, names: string[]): string[] {
  const program = `
    #define long int
    #define main program_main
    #include ${JSON.stringify(source)}
    #undef main
    static void print_bytes(const unsigned char *bytes, int size) {
      while (size--) __builtin_printf("%02x", *bytes++);
      __builtin_printf("\\n");
    }
    int main(void) {
      program_main();
      ${names.map((name) => `print_bytes((const void *)&${name}, sizeof ${name});`).join('\n')}
    }`;
  return withHostProgram(program, (run) => run().trimEnd().split('\n').slice(-names.length));
}

function compare(file: string, source: string): Result {
  const image = readImage(file);
  if (image.format !== 'elf' || image.endian !== 'little') {
    return { file, outcome: 'explained', detail: "its data is not laid out like the host's" };
  }
  const words = new Set(fs.readFileSync(source, 'latin1').match(/\w+/g));
  const variables = image.symbols.filter(
    ({ kind, global, name }) => kind === 'object' && global && words.has(name),
  );
  if (variables.length === 0)
    return { file, outcome: 'explained', detail: 'it has no global variable to compare' };

  const machine = Machine.boot(image);
  const stop = machine.run(MOST_CYCLES);
  if (stop?.reason !== 'exit') return verdict(file, [`it did not exit: ${JSON.stringify(stop)}`], '');
  const expected = hostValues(
    source,
    variables.map(({ name }) => name),
  );
  const faults = variables
    .filter(({ address, size }, index) => machine.bytes(address, size).toString('hex') !== expected[index])
    .map(({ name }) => `${name} differs from the host's`);
  return verdict(
    file,
    faults,
    `${variables.map(({ name, size }) => `${name} (${size} bytes)`).join(', ')} equal the host's`,
  );
}
