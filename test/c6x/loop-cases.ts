import { Machine } from '../engine/cpu/machine';

const SOURCE = 0x0090_0000;
const OUTPUT = 0x0090_1000;
const OUTPUT_WORDS = 64;
const ZERO_AT = 24;

const source = Array.from({ length: 64 }, (_, index) => (index === ZERO_AT ? 0 : 3 * index + 1));
const rowsOf = (stride, count) =>
  [0, 1, 2].flatMap((row) => source.slice(row * stride, row * stride + count));

export const sumOfSquares = (count) => source.slice(0, count).reduce((sum, value) => sum + value * value, 0);

/** What each routine of loops.s writes, by the plain code that it stands for. */
export const LOOPS = {
  increment: (count) => source.slice(0, count).map((value) => value + 1),
  squares: (count) => [sumOfSquares(count)],
  until_zero: () => source.slice(0, ZERO_AT + 1),
  rows: (count) => rowsOf(16, count),
  spaced_rows: (count) => rowsOf(count + 2, count),
};

export function startLoop(routine, count, options?) {
  const machine = Machine.at('loops', routine, { A4: SOURCE, B4: OUTPUT, B6: count, A1: 2 }, options);
  machine.memory.writeWords(SOURCE, Uint32Array.from(source));
  machine.memory.writeWords(OUTPUT, new Uint32Array(OUTPUT_WORDS).fill(0xeeee_eeee));
  return machine;
}

/** The words that have been written. */
export function outputOf(machine) {
  const words = machine.words(OUTPUT, OUTPUT_WORDS);
  return words.slice(0, words.findLastIndex((word) => word !== 0xeeee_eeee) + 1);
}

/** The cycles until the CPU is about to run the packet at a label. */
export function cyclesTo(machine, label) {
  machine.cpu.setBreakpoints([machine.address(label)]);
  machine.run();
  return machine.cycles;
}
