import path from 'node:path';

export const EXAMPLE = path.join(__dirname, '../../examples/filter/filter.out');

const TAPS = [156, 600, 1264, 2048, 2832, 3496, 3940, 4096, 3940, 3496, 2832, 2048, 1264, 600, 156];

/** What the example must make of these blocks, worked out from its source. */
export function filterBlocks(blocks: number[][], gain = 1): number[][] {
  const samples = blocks.flat();
  const filtered = samples.map((_, n) => {
    const sum = TAPS.reduce((sum, tap, k) => sum + tap * (samples[n - k] ?? 0), 0);
    return Math.max(-32768, Math.min((sum >> 15) * gain, 32767));
  });
  return blocks.map(({ length }) => filtered.splice(0, length));
}
