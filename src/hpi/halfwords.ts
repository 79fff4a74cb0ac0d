import type { Access, Half } from './bus';

/** The 16 bits of a word that one HPI16 strobe carries (H-10). */
export function halfOf(word: number, half: Half, lowHalfFirst: boolean): number {
  return (half === 'first') === lowHalfFirst ? word & 0xffff : word >>> 16;
}

export function joinHalves(first: number, second: number, lowHalfFirst: boolean): number {
  return (lowHalfFirst ? (second << 16) | first : (first << 16) | second) >>> 0;
}

/** The 32 bits that two HPI16 strobes carry for a value. HPIC's 16 bits go in both (H-11). */
export function widen(access: Access, value: number): number {
  return access === 'hpic' && value <= 0xffff ? value * 0x10001 : value;
}

/** The reverse of `widen`. */
export function narrow(access: Access, word: number): number {
  return access === 'hpic' && word >>> 16 === (word & 0xffff) ? word & 0xffff : word;
}
