// Shifts, bit fields, and operations that count or rearrange bits.
import type { Alu } from '../instruction';
import { define, saturating, signed, unsigned } from './define';
import { bytes, byteU, halves, saturate, shiftRight, sum, WORD } from './lanes';

const bit = (word: number, index: number) => (word >>> index) & 1;

/** Six bits of the count are used, and all counts from 40 up shift everything out. */
const shiftCount = (count: number) => Math.min(count & 63, 40);

/** Multiplying by a power of two is exact, and so is the remainder that keeps 40 bits. */
const shiftLeft = (value: number, count: number) => (value * 2 ** shiftCount(count)) % 2 ** 40;

/** A negative count shifts right. */
function shiftEitherWay(alu: Alu, value: number, count: number): number {
  const limited = Math.max(-31, Math.min(31, count));
  return limited < 0 ? value >> -limited : saturate(alu, value * 2 ** limited);
}

const fieldMask = (from: number, to: number) => (-1 << from) & (-1 >>> (31 - to));
const extract = (word: number, left: number, right: number) => (word << left) >> right;
const extractUnsigned = (word: number, left: number, right: number) => (word << left) >>> right;
const setField = (word: number, from: number, to: number) => word | fieldMask(from, to);
const clearField = (word: number, from: number, to: number) => word & ~fieldMask(from, to);

/** The register form of a field operation has both constants in ten bits. */
function fieldInRegister(operate: typeof extract) {
  return signed((word, field) => operate(word, (field >> 5) & 31, field & 31));
}

function redundantSignBits40(value: number): number {
  const magnitude = value < 0 ? -value - 1 : value;
  return magnitude >= WORD ? Math.clz32(magnitude / WORD) - 25 : Math.clz32(magnitude) + 7;
}

/** Spreads a halfword's bits `stride` apart. */
const spread = (word: number, stride: number) => sum(16, (index) => bit(word, index) * 2 ** (index * stride));
const evenBits = (word: number) => sum(16, (index) => bit(word, 2 * index) << index);

// prettier-ignore
export const BITS = [
  define('SHL', unsigned(shiftLeft),
    'S ce0 xb a d', 'S ca0 xb $a d', 'S c60 b40 a d40', 'S c20 b40 $a d40', 'S 4e0 xb a d40', 'S 4a0 xb $a d40',
    'S kkkx01bbbddd101s xb count d ?nobr', 'S kkkKK1ddd000001s d $k d', 'S aaa001ddd110001s d a d'),
  define('SHR', signed((a, b) => shiftRight(a, shiftCount(b))),
    'S de0 xb a d', 'S da0 xb $a d', 'S d60 b40 a d40', 'S d20 b40 $a d40',
    'S kkkx11bbbddd101s xb count d ?nobr', 'S kkkKK1ddd010001s d $k d', 'S aaa011ddd110001s d a d'),
  define('SHRU', unsigned((a, b) => shiftRight(a, shiftCount(b))),
    'S 9e0 xb a d', 'S 9a0 xb $a d', 'S 960 b40 a d40', 'S 920 b40 $a d40',
    'S kkkKK1ddd100001s d $k d ?nosat', 'S aaa101ddd110001s d a d'),
  define('SSHL', saturating((a, b, _, alu) => saturate(alu, a * 2 ** shiftCount(b))),
    'S 8e0 xb a d', 'S 8a0 xb $a d', 'S kkkKK1ddd100001s d $k d ?sat', 'S aaa111ddd110001s d a d'),
  define('SSHVL', saturating((a, b, _, alu) => shiftEitherWay(alu, a, b), 1), 'M 730 xb a d'),
  define('SSHVR', saturating((a, b, _, alu) => shiftEitherWay(alu, a, -b), 1), 'M 6b0 xb a d'),
  define('ROTL', signed((a, b) => (a << b) | (a >>> -b), 1), 'M 770 xb a d', 'M 7b0 xb $a d'),

  define('EXT', signed(extract),
    'S 048 b +a +e d', 'S ddd000bbb110001s b =16 =16 d', 'S ddd010bbb110001s b =24 =24 d'),
  define('EXT', fieldInRegister(extract), 'S be0 xb a d'),
  define('EXTU', signed(extractUnsigned),
    'S 008 b +a +e d', 'S ddd100bbb110001s b =16 =16 d', 'S ddd110bbb110001s b =24 =24 d',
    'S kkkKK0bbb000001s b +k =31 own0'),
  define('EXTU', fieldInRegister(extractUnsigned), 'S ae0 xb a d'),
  define('SET', signed(setField), 'S 088 b +a +e d', 'S kkkKK0ddd010001s d +k +k d'),
  define('SET', fieldInRegister(setField), 'S ee0 xb a d'),
  define('CLR', signed(clearField), 'S 0c8 b +a +e d', 'S kkkKK0ddd100001s d +k +k d'),
  define('CLR', fieldInRegister(clearField), 'S fe0 xb a d'),

  define('LMBD', signed((a, b) => Math.clz32(a & 1 ? b : ~b)), 'L d78 a xb d', 'L d58 #a xb d'),
  define('NORM', signed((a) => Math.clz32(a ^ (a >> 31)) - 1), 'L c78 xb d'),
  define('NORM', signed(redundantSignBits40), 'L c18 b40 d'),
  define('BITC4', signed((a) => bytes((lane) => sum(8, (index) => bit(byteU(a, lane), index))), 1), 'M 3c0f0 xb d'),
  define('BITR', signed((a) => sum(32, (index) => bit(a, index) << (31 - index)), 1), 'M 3e0f0 xb d'),
  define('DEAL', signed((a) => halves(evenBits(a >>> 1), evenBits(a)), 1), 'M 3a0f0 xb d'),
  define('SHFL', signed((a) => 2 * spread(a >>> 16, 2) + spread(a, 2), 1), 'M 380f0 xb d'),
  define('SHFL3', signed((a, b) => 4 * spread(a >>> 16, 3) + 2 * spread(a, 3) + spread(b, 3)),
    'L 100006d8 a xb d64'),
  define('XPND2', signed((a) => halves(-bit(a, 1), -bit(a, 0)), 1), 'M 320f0 xb d'),
  define('XPND4', signed((a) => bytes((lane) => -bit(a, lane)), 1), 'M 300f0 xb d'),
];
