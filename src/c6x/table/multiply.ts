// The M unit's products: plain, dot, complex and Galois.
import type { Alu, Result } from '../instruction';
import { Control } from '../registers';
import { define, saturating, signed, unsigned } from './define';
import { byte, bytes, byteU, halves, high, highU, low, lowU, saturate, shiftRight, sum } from './lanes';

type Half = (word: number) => number;

const product16 = (first: Half, second: Half) => signed((a, b) => first(a) * second(b), 1);
const fraction16 = (first: Half, second: Half) =>
  saturating((a, b, _, alu) => saturate(alu, 2 * first(a) * second(b)), 1);

/** The upper word of a 64-bit product, worked out in halves so that each step is exact in a double. */
function productHigh(a: number, b: number): number {
  const lower = b & 0xffff;
  return Math.floor(((a * (b - lower)) / 0x10000 + Math.floor((a * lower) / 0x10000)) / 0x10000);
}

const product64 = (a: number, b: number): Result => [Math.imul(a, b), productHigh(a, b)];
const roundQ15 = (product: number) => shiftRight(product + 0x4000, 15);

function byteProducts(first: typeof byte) {
  return signed((a, b) => {
    const product = (lane: number) => first(a, lane) * byteU(b, lane);
    return [halves(product(1), product(0)), halves(product(3), product(2))];
  }, 3);
}

const dot2 = (a: number, b: number) => high(a) * high(b) + low(a) * low(b);
const dotNegated2 = (a: number, b: number) => high(a) * high(b) - low(a) * low(b);
const imaginary = (a: number, b: number) => high(a) * low(b) + low(a) * high(b);
/** The middle two halfwords of a pair. */
const middle = (even: number, odd: number) => halves(odd, high(even));

type TwoSums = (a: number, b: number, c: number) => [low: number, high: number];

const complex: TwoSums = (a, b) => [imaginary(a, b), dotNegated2(a, b)];
const upperDots: TwoSums = (even, odd, b) => [dot2(middle(even, odd), b), dot2(odd, b)];
const lowerDots: TwoSums = (even, odd, b) => [dot2(even, b), dot2(middle(even, odd), b)];

function asPair(sums: TwoSums) {
  return saturating((a, b, c, alu) => {
    const [lower, upper] = sums(a, b, c);
    return [saturate(alu, lower), saturate(alu, upper)];
  }, 3);
}

/** Each sum is scaled, and rounded to its upper halfword. */
function asRoundedHalves(sums: TwoSums, scale = 1) {
  return saturating((a, b, c, alu) => {
    const [lower, upper] = sums(a, b, c).map((value) => high(saturate(alu, value * scale + 0x8000)));
    return halves(upper, lower);
  }, 3);
}

/** Multiplies a word by nine bits, modulo x^32 plus the polynomial. */
function galois32(a: number, b: number, polynomial: number): number {
  let product = 0;
  for (let bit = 8; bit >= 0; bit--) {
    product = (product << 1) ^ (product < 0 ? polynomial : 0) ^ ((b >> bit) & 1 ? a : 0);
  }
  return product;
}

/** In a field of fewer than eight bits, the elements and the polynomial fill their bytes from the top. */
function galois8(a: number, b: number, { registers }: Alu): number {
  const polynomial = registers[Control.GFPGFR] & 0xff;
  const lowestBit = 7 - ((registers[Control.GFPGFR] >> 24) & 7);
  let product = 0;
  for (let bit = 7; bit >= lowestBit; bit--) {
    product = ((product << 1) & 0xff) ^ (product & 0x80 ? polynomial : 0) ^ ((b >> bit) & 1 ? a : 0);
  }
  return product & (0xff << lowestBit);
}

const compact = (operation: string, need: string) => `M aaaxddbbb${operation}1111s a xb d ${need}`;

// prettier-ignore
export const MULTIPLY = [
  define('MPY', product16(low, low), 'M c80 a xb d', 'M c00 #a xb d', compact('00', '?nosat')),
  define('MPYU', product16(lowU, lowU), 'M f80 a xb d'),
  define('MPYUS', product16(lowU, low), 'M e80 a xb d'),
  define('MPYSU', product16(low, lowU), 'M d80 a xb d', 'M f00 #a xb d'),
  define('MPYH', product16(high, high), 'M 080 a xb d', compact('01', '?nosat')),
  define('MPYHU', product16(highU, highU), 'M 380 a xb d'),
  define('MPYHUS', product16(highU, high), 'M 280 a xb d'),
  define('MPYHSU', product16(high, highU), 'M 180 a xb d'),
  define('MPYLH', product16(low, high), 'M 880 a xb d', compact('10', '?nosat')),
  define('MPYLHU', product16(lowU, highU), 'M b80 a xb d'),
  define('MPYLUHS', product16(lowU, high), 'M a80 a xb d'),
  define('MPYLSHU', product16(low, highU), 'M 980 a xb d'),
  define('MPYHL', product16(high, low), 'M 480 a xb d', compact('11', '?nosat')),
  define('MPYHLU', product16(highU, lowU), 'M 780 a xb d'),
  define('MPYHULS', product16(highU, low), 'M 680 a xb d'),
  define('MPYHSLU', product16(high, lowU), 'M 580 a xb d'),
  define('SMPY', fraction16(low, low), 'M d00 a xb d', compact('00', '?sat')),
  define('SMPYH', fraction16(high, high), 'M 100 a xb d', compact('01', '?sat')),
  define('SMPYLH', fraction16(low, high), 'M 900 a xb d', compact('10', '?sat')),
  define('SMPYHL', fraction16(high, low), 'M 500 a xb d', compact('11', '?sat')),

  define('MPYHI', signed((a, b) => high(a) * b, 3), 'M 530 a xb d64'),
  define('MPYLI', signed((a, b) => low(a) * b, 3), 'M 570 a xb d64'),
  define('MPYHIR', signed((a, b) => roundQ15(high(a) * b), 3), 'M 430 a xb d'),
  define('MPYLIR', signed((a, b) => roundQ15(low(a) * b), 3), 'M 3b0 a xb d'),
  define('MPY2IR',
    saturating((a, b, _, alu) => [saturate(alu, roundQ15(low(a) * b)), saturate(alu, roundQ15(high(a) * b))], 3),
    'M 100003f0 a xb d64'),

  define('MPY32', signed((a, b) => Math.imul(a, b), 3), 'M 800 a xb d'),
  define('MPY32', signed(product64, 3), 'M a00 a xb d64'),
  define('MPY32U', unsigned(product64, 3), 'M 630 a xb d64'),
  define('MPY32SU', signed((a, b) => product64(a, b >>> 0), 3), 'M b00 a xb d64'),
  define('MPY32US', signed((a, b) => product64(a >>> 0, b), 3), 'M 670 a xb d64'),
  define('SMPY32', saturating((a, b, _, alu) => saturate(alu, 2 * productHigh(a, b) + (Math.imul(a, b) >>> 31)), 3),
    'M 10000670 a xb d'),

  define('MPY2', signed((a, b) => [low(a) * low(b), high(a) * high(b)], 3), 'M 030 a xb d64'),
  define('SMPY2', asPair((a, b) => [2 * low(a) * low(b), 2 * high(a) * high(b)]), 'M 070 a xb d64'),
  define('MPYU4', byteProducts(byteU), 'M 130 a xb d64'),
  define('MPYSU4', byteProducts(byte), 'M 170 a xb d64'),

  define('DOTP2', signed(dot2, 3), 'M 330 a xb d', 'M 2f0 a xb d64'),
  define('DOTPN2', signed(dotNegated2, 3), 'M 270 a xb d'),
  define('DOTPRSU2', signed((a, b) => shiftRight(high(a) * highU(b) + low(a) * lowU(b) + 0x8000, 16), 3),
    'M 370 a xb d'),
  define('DOTPNRSU2', signed((a, b) => shiftRight(high(a) * highU(b) - low(a) * lowU(b) + 0x8000, 16), 3),
    'M 1f0 a xb d'),
  define('DOTPU4', signed((a, b) => sum(4, (lane) => byteU(a, lane) * byteU(b, lane)), 3), 'M 1b0 a xb d'),
  define('DOTPSU4', signed((a, b) => sum(4, (lane) => byte(a, lane) * byteU(b, lane)), 3), 'M 0b0 a xb d'),
  define('DDOTP4',
    signed((a, b) => [dot2(a, halves(byte(b, 1), byte(b, 0))), dot2(a, halves(byte(b, 3), byte(b, 2)))], 3),
    'M 10000630 a xb d64'),
  define('DDOTPH2', asPair(upperDots), 'M 100005f0 a64 xb d64'),
  define('DDOTPL2', asPair(lowerDots), 'M 100005b0 a64 xb d64'),
  define('DDOTPH2R', asRoundedHalves(upperDots), 'M 10000570 a64 xb d'),
  define('DDOTPL2R', asRoundedHalves(lowerDots), 'M 10000530 a64 xb d'),

  define('CMPY', asPair(complex), 'M 100002b0 a xb d64'),
  define('CMPYR', asRoundedHalves(complex), 'M 100002f0 a xb d'),
  define('CMPYR1', asRoundedHalves(complex, 2), 'M 10000330 a xb d'),

  define('GMPY4', signed((a, b, _, alu) => bytes((lane) => galois8(byteU(a, lane), byteU(b, lane), alu)), 3),
    'M 470 a xb d'),
  define('GMPY', signed((a, b, _, alu) => galois32(a, b, alu.registers[Control.GPLYA + alu.side]), 3),
    'M 100007f0 a b d'),
  define('XORMPY', signed((a, b) => galois32(a, b, 0), 3), 'M 100006f0 a xb d'),
];
