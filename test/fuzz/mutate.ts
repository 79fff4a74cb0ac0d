/** Gives a whole number from 0 up to, and not including, its argument. */
export type Random = (below: number) => number;

/** A small generator (an LCG with its output mixed), so that a seed and an index name one input for good. */
export function randomFor(seed: number, index: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return Math.floor((((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * below);
  };
}

export const pick = <T>(random: Random, items: readonly T[]): T => items[random(items.length)];

const MAX_INPUT_BYTES = 256 * 1024;
const EDGES = [
  0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffffc,
  0xffffffff,
];
const AWKWARD_WORDS = [
  ...'( ) [ ] { } , ; : . - ~ ! * & ? = < > / % " \' \\ # /* // << 0 -1 0x 1e999 4294967295 4294967296 0x80000000'.split(
    ' ',
  ),
  ...[
    '99999999999999999999999',
    '__proto__',
    'constructor',
    'toString',
    '\n',
    '\r',
    '\0',
    '\uFEFF',
    'ß',
    '😀',
  ],
];

type Mutation = (bytes: Buffer, at: number, random: Random, other: Buffer) => Buffer | void;

const spliced = (bytes: Buffer, at: number, removed: number, added: Uint8Array = Buffer.alloc(0)) =>
  Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);

function changeField(bytes: Buffer, at: number, random: Random, change: (value: number) => number): void {
  const size = pick(random, [1, 2, 4]);
  if (at + size > bytes.length) return;
  const order = pick(random, ['LE', 'BE']);
  const value = change(bytes[`readUInt${order}`](at, size));
  bytes[`writeUInt${order}`]((value >>> 0) % 2 ** (8 * size), at, size);
}

/** These keep the size, and so the offsets, of a binary file. */
const IN_PLACE: Mutation[] = [
  (bytes, at, random) => void (bytes[at] ^= 1 << random(8)),
  (bytes, at, random) => void (bytes[at] = random(256)),
  (bytes, at, random) => changeField(bytes, at, random, () => pick(random, EDGES)),
  (bytes, at, random) => changeField(bytes, at, random, (value) => value + random(33) - 16),
  (bytes, at, random) =>
    void bytes.fill(pick(random, [0, 0x80, 0xff]), at, Math.min(bytes.length, at + random(24))),
  (bytes, at, random, other) => {
    const from = random(other.length);
    other.copy(bytes, at, from, from + 1 + random(16));
  },
];

const RESIZING: Mutation[] = [
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at, random) => spliced(bytes, at, 1 + random(40)),
  (bytes, at, random, other) =>
    spliced(bytes, at, random(2) * random(40), other.subarray(random(other.length)).subarray(0, random(200))),
  (bytes, at, random) => {
    const piece = bytes.subarray(at, at + 1 + random(12));
    return spliced(bytes, at, 0, Buffer.concat(Array(pick(random, [1, 2, 10, 300, 5000])).fill(piece)));
  },
];

function changeParts(bytes: Buffer, other: Buffer, random: Random, pattern: RegExp, extra: string[]): Buffer {
  const parts = bytes.toString().match(pattern) ?? [];
  const source = extra.length > 0 && random(2) ? extra : (other.toString().match(pattern) ?? ['']);
  const added = random(4)
    ? pick(random, source).repeat(random(30) ? 1 : pick(random, [2, 199, 201, 3000]))
    : '';
  parts.splice(random(parts.length + 1), random(2), added);
  return Buffer.from(parts.join(''));
}

const TEXTUAL: Mutation[] = [
  (bytes, _, random, other) => changeParts(bytes, other, random, /\w+\s*|[^]/g, AWKWARD_WORDS),
  (bytes, _, random, other) => changeParts(bytes, other, random, /.*\n|.+/g, []),
  (bytes, at, random) =>
    void (
      /\d/.test(bytes.toString('latin1', at, at + 1)) && bytes.write(pick(random, [...'0123456789AF']), at)
    ),
];

export const MUTATIONS = {
  inPlace: IN_PLACE,
  binary: [...IN_PLACE, ...IN_PLACE, ...IN_PLACE, ...RESIZING],
  text: [
    ...TEXTUAL,
    ...TEXTUAL,
    ...TEXTUAL,
    ...TEXTUAL,
    TEXTUAL[0],
    TEXTUAL[0],
    ...RESIZING,
    ...IN_PLACE.slice(0, 2),
  ],
};

/** A copy of the sample with a few changes, some of which take bytes from `other`. */
export function mutate(sample: Uint8Array, other: Buffer, random: Random, mutations: Mutation[]): Buffer {
  let bytes: Buffer = Buffer.from(sample);
  for (let count = pick(random, [1, 1, 1, 2, 2, 3, 5, 12]); count > 0; count--) {
    bytes = (pick(random, mutations)(bytes, placeIn(bytes, random), random, other) ?? bytes).subarray(
      0,
      MAX_INPUT_BYTES,
    );
  }
  return bytes;
}

/** Executables are mostly padding, where a change tests nothing. */
function placeIn(bytes: Buffer, random: Random): number {
  let at = random(bytes.length);
  for (let tries = 8; tries > 0 && bytes.subarray(at, at + 32).every((byte) => byte === 0); tries--)
    at = random(bytes.length);
  return at;
}
