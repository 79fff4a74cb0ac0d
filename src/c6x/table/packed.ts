// Operations on two halfwords or four bytes at once, and the packing of them.
import { define, saturating, signed } from './define';
import {
  bytes,
  byteU,
  clamp,
  clampUnsigned,
  eachByte,
  eachHalf,
  halves,
  high,
  highU,
  low,
  lowU,
  saturate,
  sum,
} from './lanes';

type Test = (a: number, b: number) => boolean;

const equal: Test = (a, b) => a === b;
const greater: Test = (a, b) => a > b;
const compareHalves = (test: Test) =>
  signed((a, b) => 2 * Number(test(high(a), high(b))) + Number(test(low(a), low(b))));
const compareBytes = (test: Test) =>
  signed((a, b) => sum(4, (lane) => Number(test(byteU(a, lane), byteU(b, lane))) << lane));

const add2 = eachHalf((a, b) => a + b);
const sub2 = eachHalf((a, b) => a - b);
const sadd2 = eachHalf((a, b) => clamp(a + b, 16));
const ssub2 = eachHalf((a, b) => clamp(a - b, 16));
const average = (a: number, b: number) => (a + b + 1) >> 1;

/** Makes a byte from each halfword of two words. */
function narrow(toByte: (half: number) => number) {
  return signed((a, b) => bytes((lane) => toByte((lane & 1 ? high : low)(lane & 2 ? a : b))));
}

// prettier-ignore
export const PACKED = [
  define('ADD2', signed(add2), 'L 0b8 a xb d', 'S 060 a xb d', 'D 930 a xb d'),
  define('SUB2', signed(sub2), 'L 098 a xb d', 'S 460 a xb d', 'D 970 a xb d'),
  define('ADD4', signed(eachByte((a, b) => a + b)), 'L cb8 a xb d'),
  define('SUB4', signed(eachByte((a, b) => a - b)), 'L cd8 a xb d'),
  define('ADDSUB2', signed((a, b) => [sub2(a, b), add2(a, b)]), 'L 100001b8 a xb d64'),
  define('SUBABS4', signed(eachByte((a, b) => Math.abs(a - b))), 'L b58 a xb d'),
  define('AVG2', signed(eachHalf(average), 1), 'M 4f0 a xb d'),
  define('AVGU4', signed(eachByte(average), 1), 'M 4b0 a xb d'),

  // These clamp each lane without setting CSR's SAT bit.
  define('ABS2', signed(eachHalf((a) => clamp(Math.abs(a), 16))), 'L 8358 xb d'),
  define('SADD2', signed(sadd2), 'S c30 a xb d'),
  define('SSUB2', signed(ssub2), 'L c98 a xb d'),
  define('SADDSUB2', signed((a, b) => [ssub2(a, b), sadd2(a, b)]), 'L 100001f8 a xb d64'),
  define('SADDUS2', signed(eachHalf((a, b) => clampUnsigned(lowU(a) + b, 16))), 'S c70 a xb d'),
  define('SADDU4', signed(eachByte((a, b) => clampUnsigned(a + b, 8))), 'S cf0 a xb d'),
  define('SPACK2', signed((a, b) => halves(clamp(a, 16), clamp(b, 16))), 'S cb0 a xb d'),
  define('SPACKU4', narrow((half) => clampUnsigned(half, 8)), 'S d30 a xb d'),

  define('MAX2', signed(eachHalf(Math.max)), 'L 858 a xb d', 'S f70 a xb d'),
  define('MIN2', signed(eachHalf(Math.min)), 'L 838 a xb d', 'S f30 a xb d'),
  define('MAXU4', signed(eachByte(Math.max)), 'L 878 a xb d'),
  define('MINU4', signed(eachByte(Math.min)), 'L 918 a xb d'),
  define('CMPEQ2', compareHalves(equal), 'S 760 a xb d'),
  define('CMPGT2', compareHalves(greater), 'S 520 a xb d'),
  define('CMPEQ4', compareBytes(equal), 'S 720 a xb d'),
  define('CMPGTU4', compareBytes(greater), 'S 560 a xb d'),

  define('SHR2', signed((a, b) => halves(high(a) >> b, low(a) >> b)), 'S df0 xb a d', 'S 620 xb $a d'),
  define('SHRU2', signed((a, b) => halves(highU(a) >> b, lowU(a) >> b)), 'S e30 xb a d', 'S 660 xb $a d'),
  define('SHLMB', signed((a, b) => (b << 8) | (a >>> 24)), 'L c38 a xb d', 'S e70 a xb d'),
  define('SHRMB', signed((a, b) => (a << 24) | (b >>> 8)), 'L c58 a xb d', 'S eb0 a xb d'),

  define('PACK2', signed(halves), 'L 018 a xb d', 'S ff0 a xb d'),
  define('PACKH2', signed((a, b) => halves(high(a), high(b))), 'L 3d8 a xb d', 'S 260 a xb d'),
  define('PACKHL2', signed((a, b) => halves(high(a), b)), 'L 398 a xb d', 'S 220 a xb d'),
  define('PACKLH2', signed((a, b) => halves(a, high(b))), 'L 378 a xb d', 'S 420 a xb d'),
  define('PACKH4', narrow((half) => half >> 8), 'L d38 a xb d'),
  define('PACKL4', narrow((half) => half), 'L d18 a xb d'),
  define('DPACK2', signed((a, b) => [halves(a, b), halves(high(a), high(b))]), 'L 10000698 a xb d64'),
  define('DPACKX2', signed((a, b) => [halves(a, high(b)), halves(b, high(a))]), 'L 10000678 a xb d64'),
  define('RPACK2', saturating((a, b, _, alu) => halves(high(saturate(alu, 2 * a)), high(saturate(alu, 2 * b)))),
    'S 10000ef0 a xb d'),
  define('SWAP4', signed((a) => bytes((lane) => byteU(a, lane ^ 1))), 'L 2358 xb d'),
  define('UNPKHU4', signed((a) => halves(byteU(a, 3), byteU(a, 2))), 'L 6358 xb d', 'S 6f20 xb d'),
  define('UNPKLU4', signed((a) => halves(byteU(a, 1), byteU(a, 0))), 'L 4358 xb d', 'S 4f20 xb d'),
];
