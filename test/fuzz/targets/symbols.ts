import { findDevice } from '../../../src/hpi/devices';
import { TargetError } from '../../../src/hpi/errors';
import { MAX_REQUEST_BYTES } from '../../../src/hpi/limits';
import type { TargetMemory } from '../../../src/hpi/memory';
import { MemoryMap } from '../../../src/hpi/memory-map';
import type { Image } from '../../../src/image/image';
import { parseImage } from '../../../src/image/read';
import { readDebugInfo } from '../../../src/symbols/dwarf/read';
import { ProgramNames } from '../../../src/symbols/program-names';
import { typeName } from '../../../src/symbols/type-names';
import { childrenOf, type NamedValue } from '../../../src/symbols/values/children';
import { compileQuery, evaluateAddress, runQuery } from '../../../src/symbols/values/evaluate';
import { printValue } from '../../../src/symbols/values/printer';
import { setValue } from '../../../src/symbols/values/set-value';
import { mutate, MUTATIONS, pick } from '../mutate';
import { mayRefuse, mutantsOf, samplesUnder, type Target } from '../target';

const EXPRESSIONS = [
  'config.gain + grid[1][2] * -half / (answer % 5) << 2',
  '(unsigned char)(mask >> 31 ? ~huge : all_ones ^ 0x7fULL) != 010 && !enabled || pi <= 1.5e3f',
  '*head.next->next',
  '&path[2].y - &path[0].x',
  '((struct point *)0x00800000)[3]',
  '(int (*)[3])anything',
  '(const volatile Config *const *)&wild',
  'sizeof(union word) + sizeof samples + sizeof(int (*)(int, char))',
  'flags.level = flags.wide++ - --flags.count, ratio *= 2',
  "'shapes.c'::count + '\\x41' + \"a\\tb\"[1]",
  'mem32[0x00800000 + 4] |= HINT | (enum mode)RUN',
  'cursor,3,q15',
  'samples,x',
  'greeting',
  '*callback',
  'taps[1] := -0.25',
  'name := "new"',
  'flags.options := ECHO | LOOP',
  'word.real := 0x3F800000',
];

const map = new MemoryMap(findDevice('c6457'));

/** The program as loaded. Writes are checked and dropped, so that no input affects the next. */
function memoryOf(image: Image): TargetMemory {
  const start = 0x800000;
  const loaded = Buffer.alloc(0x20000);
  for (const { address, data } of image.segments)
    if (address >= start && address < start + 0x10000) loaded.set(data, address - start);
  const check = (address: number, size: number) => {
    if (!Number.isInteger(address) || address < 0 || !Number.isInteger(size) || size < 0)
      throw new Error(`${size} bytes at ${address} are asked for.`);
    if (size > MAX_REQUEST_BYTES) throw new TargetError('The request is too large.');
    return Math.min(size, map.readableEnd(address) - address);
  };
  return {
    endian: image.endian!,
    obstacleAt: (address) => map.obstacleAt(address),
    read: async (ranges) =>
      ranges.map(({ address, size }) =>
        Buffer.concat(
          [loaded.subarray(Math.max(0, address - start)).subarray(0, size)],
          check(address, size),
        ),
      ),
    async write(address, bytes) {
      if (check(address, bytes.length) < bytes.length) throw new TargetError('Nothing is mapped there.');
    },
  };
}

/** As the Variables view would, with its first rows unfolded. */
async function show(named: NamedValue, context, format = {}, depth = 2): Promise<void> {
  typeName(named.value.type);
  await mayRefuse(() => printValue(named.value, context, format));
  if (depth === 0) return;
  const children = await mayRefuse(() => childrenOf(named, context.memory, 0, 2));
  for (const child of children?.slice(0, 6) ?? []) await show(child, context, format, depth - 1);
}

function expressions(): Target {
  const [program] = samplesUnder('test/fixtures/shapes', /-be\.out$/);
  const image = parseImage(program, 'shapes.out');
  const context = { memory: memoryOf(image), names: new ProgramNames(image, readDebugInfo(image)) };
  const scope = context.names.scope(context.memory);
  return {
    generate: mutantsOf(EXPRESSIONS, 'text'),
    async run(input) {
      // `a := b` stands for typing b into the Variables view's row for a.
      const [text, newValue] = input.toString().split(':=');
      await mayRefuse(() => evaluateAddress(text, scope));
      const query = compileQuery(text, scope);
      if (newValue === undefined) await show(await runQuery(query), context, query.format);
      else await setValue(query.operand, newValue, scope, query.format);
    },
  };
}

/** The file stays whole, and one of its debug sections is damaged in place. */
function damagedPrograms(): Target['generate'] {
  const programs = ['debugging', 'dwarf', 'shapes']
    .flatMap((folder) => samplesUnder(`test/fixtures/${folder}`, /\.out$/))
    .map((bytes) => {
      const image = parseImage(bytes, 'sample');
      const sections = image.sections.flatMap(({ name }) => image.debugSection(name) ?? []);
      const favoured = ['.debug_info', '.debug_info', '.debug_abbrev'].flatMap(
        (name) => image.debugSection(name) ?? [],
      );
      return { bytes, sections: [...sections, ...favoured] };
    })
    .filter(({ sections }) => sections.length > 0);
  return (random) => {
    const { bytes, sections } = pick(random, programs);
    const section = pick(random, sections);
    const copy = Buffer.from(bytes);
    copy.set(
      mutate(section, Buffer.from(section), random, MUTATIONS.inPlace),
      section.byteOffset - bytes.byteOffset,
    );
    return copy;
  };
}

/** Damage must cost only what it touches, so here no call may throw at all. */
async function readAllOfDwarf(input: Buffer): Promise<void> {
  const image = parseImage(input, 'input');
  const info = readDebugInfo(image);
  const context = { memory: memoryOf(image), names: new ProgramNames(image, info) };
  for (const { cName } of image.symbols.slice(-8)) info.findVariable(cName);
  info.findType('point', 'struct');
  info.findEnumerator('RUN');
  for (const file of info.lines.files()) info.lines.rowsOf(file);
  for (const routine of info.functions.all()) {
    for (const address of [routine.start, routine.start + 20]) {
      const row = info.lines.rowAt(address);
      info.functions.at(address);
      info.functions.blocksAt(info.functions.routineFor(routine, address, row), address);
      info.callFrames.rulesAt(address);
    }
  }
  const variables = info.files().flatMap((file) => info.variablesOf(file));
  const values = variables.map(({ name, type, location }) => ({ name, value: { type, location } }));
  for (const { value } of values) typeName(value.type);
  // Printing is most of the cost, so the input picks a few.
  const first = input.reduce((sum, byte) => sum + byte, 0) % values.length;
  for (const named of values.slice(first, first + 3)) await show(named, context, {}, 1);
}

export const targets: Record<string, () => Target> = {
  dwarf: () => ({ generate: damagedPrograms(), run: readAllOfDwarf }),
  expression: expressions,
};
