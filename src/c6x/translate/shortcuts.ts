type Shortcut = (a: string, b: string, c: string) => string | undefined;

const unsigned = (word: string) => `(${word} >>> 0)`;
/** Unlike `test ? 1 : 0`, this needs no branch of the host's, which the data would make hard to predict. */
const flag = (test: string) => `(${test} | 0)`;
const isConstant = (source: string) => /^\d+$/.test(source);
const low = (word: string) => `(${word} << 16 >> 16)`;
const high = (word: string) => `(${word} >> 16)`;

/** JavaScript uses five bits of a count, and the C6000 six. */
function shift(operator: string, beyond: (word: string) => string): Shortcut {
  return (a, b) => {
    const shifted = `${a} ${operator} ${b} | 0`;
    return isConstant(b) ? shifted : `(${b} & 32 ? ${beyond(a)} : ${shifted})`;
  };
}

/**
 * The commonest operations on words, as 32-bit integer expressions. Anything else calls the instruction
 * table's own function, which the JavaScript engine cannot always inline.
 */
export const SHORTCUTS: Partial<Record<string, Shortcut>> = {
  MV: (a) => a,
  MVD: (a) => a,
  MVK: (a) => a,
  ADDKPC: (a) => a,
  MVKH: (a, b) => `${a} | ${b} & 0xffff`,
  ADD: (a, b) => `${a} + ${b} | 0`,
  ADDK: (a, b) => `${a} + ${b} | 0`,
  SUB: (a, b) => `${a} - ${b} | 0`,
  SUBC: (a, b) => {
    const fits = flag(`${unsigned(a)} >= ${unsigned(b)}`);
    return `${a} - (${b} & 0 - ${fits}) << 1 | ${fits}`;
  },
  AND: (a, b) => `${a} & ${b}`,
  ANDN: (a, b) => `${a} & ~${b}`,
  OR: (a, b) => `${a} | ${b}`,
  XOR: (a, b) => `${a} ^ ${b}`,
  CMPEQ: (a, b) => flag(`${a} === ${b}`),
  CMPGT: (a, b) => flag(`${a} > ${b}`),
  CMPLT: (a, b) => flag(`${a} < ${b}`),
  CMPGTU: (a, b) => flag(`${unsigned(a)} > ${unsigned(b)}`),
  CMPLTU: (a, b) => flag(`${unsigned(a)} < ${unsigned(b)}`),
  SHL: shift('<<', () => '0'),
  SHR: shift('>>', (word) => `${word} >> 31`),
  SHRU: shift('>>>', () => '0'),
  EXT: (a, b, c) => (isConstant(b) ? `${a} << ${b} >> ${c}` : undefined),
  EXTU: (a, b, c) => (isConstant(b) ? `${a} << ${b} >>> ${c} | 0` : undefined),
  LMBD: (a, b) => `Math.clz32(${a} & 1 ? ${b} : ~${b})`,
  MPY: (a, b) => `Math.imul(${low(a)}, ${low(b)})`,
  MPYH: (a, b) => `Math.imul(${high(a)}, ${high(b)})`,
  MPYHL: (a, b) => `Math.imul(${high(a)}, ${low(b)})`,
  MPYLH: (a, b) => `Math.imul(${low(a)}, ${high(b)})`,
  MPY32: (a, b) => `Math.imul(${a}, ${b})`,
  DOTP2: (a, b) => `Math.imul(${high(a)}, ${high(b)}) + Math.imul(${low(a)}, ${low(b)}) | 0`,
  PACK2: (a, b) => `${a} << 16 | ${b} & 0xffff`,
};
