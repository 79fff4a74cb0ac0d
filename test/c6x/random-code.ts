// Opcodes drawn from the instruction table's forms.
import { decodeFetchPacket } from '../../src/c6x/decode';
import type { Code } from '../../src/c6x/disassemble';
import { type Form, FORMS } from '../../src/c6x/table/forms';

/** Returns unsigned words. */
export type Random = () => number;

export function seededRandom(seed: number): Random {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e37_79b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0_aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a_2d97);
    return (again ^ (again >>> 15)) >>> 0;
  };
}

export function pick<T>(random: Random, choices: readonly T[]): T {
  return choices[random() % choices.length];
}

/** A header for seven words of compact instructions, with random flags and parallel bits. */
export function randomHeader(random: Random): number {
  return (0xefe0_0000 | (random() & 0x1f_ffff)) >>> 0;
}

/** An opcode of the form, if one can be found that is valid under the header. `zeros` are field bits to keep clear. */
export function opcodeOf(form: Form, random: Random, header = 0, zeros = 0): number | undefined {
  for (let attempt = 0; attempt < 200; attempt++) {
    const filled = form.bits | (random() & ~form.mask & ~zeros);
    const opcode = form.size === 2 ? filled & 0xffff : filled >>> 0;
    const [{ operation, mnemonic }] = decodeFetchPacket(0, [opcode, 0, 0, 0, 0, 0, 0, header]);
    if (operation === form.operation && mnemonic === form.mnemonic) return opcode;
  }
  return undefined;
}

export function codeFrom(words: readonly number[]): Code {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32LE(word >>> 0, 4 * index));
  return { address: 0x0080_0000, bytes, endian: 'little' };
}

/** Words that hold `count` opcodes of each form. An SPLOOP comes before each SPKERNEL, to give it a meaning. */
export function sampleOfEachForm(count: number): number[] {
  const random = seededRandom(732);
  const words: number[] = [];
  for (const form of FORMS.filter(({ size }) => size === 4)) {
    for (let made = 0; made < count; made++) {
      if (form.mnemonic === 'SPKERNEL') words.push(0x0003_8000 | (pick(random, [0, 1, 3, 7]) << 23));
      words.push(opcodeOf(form, random)!);
    }
  }
  while (words.length % 8 !== 0) words.push(0);
  for (const form of FORMS.filter(({ size }) => size === 2)) {
    for (let made = 0; made < count;) {
      // Only the first word is compact, and its halves are not in parallel.
      const header = (randomHeader(random) & 0xf03f_c000) >>> 0;
      const opcodes = [0, 1].map(() => opcodeOf(form, random, header));
      if (opcodes.includes(undefined)) continue;
      if (form.mnemonic === 'SPKERNEL') opcodes[0] = 0x0c66;
      words.push(opcodes[0]! | (opcodes[1]! << 16), 0, 0, 0, 0, 0, 0, header);
      made += 2;
    }
  }
  return words;
}
