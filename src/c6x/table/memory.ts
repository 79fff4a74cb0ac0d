// Loads, stores, and arithmetic on addresses.
import type { Access } from '../instruction';
import { define } from './define';

const load = (size: Access['size'], more?: Partial<Access>): Access => ({ kind: 'load', size, ...more });
const store = (size: Access['size'], more?: Partial<Access>): Access => ({ kind: 'store', size, ...more });
const step = (bytes: number) => ({ kind: 'address', step: bytes }) as const;

/** The top six bits of a compact access, and the addressing that they give. */
const COMPACT_MODES = { kkktK0: '*p[k]', aaat01: '*p[a]', '00kt11': '*p++', '01kt11': '*--p' };

/**
 * The compact forms of an access, for each size that the header may hold for it.
 * A doubleword gives up the low bit of its register to say whether it is aligned.
 */
function compact(kind: Access['kind'], sizes: string[], register = 'ddd'): string[] {
  const data = register === 'ddd' ? 'data' : 'data64';
  return sizes.flatMap((size) =>
    Object.entries(COMPACT_MODES).map(([top, mode]) => {
      const opcode = `${top}${size.startsWith('2') ? 1 : 0}pp${register}${kind === 'load' ? 1 : 0}10s`;
      // The offset of a doubleword that need not be aligned counts bytes.
      const address = register === 'dd1' ? mode.replace('[', '(').replace(']', ')') : mode;
      return `D ${opcode} ${kind === 'load' ? `${address} ${data}` : `${data} ${address}`} ?${size}`;
    }),
  );
}

// prettier-ignore
export const MEMORY = [
  define('LDB', load(1, { signed: true }), 'D 024 *b data', 'D 02c *far data', ...compact('load', ['2B'])),
  define('LDBU', load(1), 'D 014 *b data', 'D 01c *far data', ...compact('load', ['2BU'])),
  define('LDH', load(2, { signed: true }), 'D 044 *b data', 'D 04c *far data', ...compact('load', ['2H'])),
  define('LDHU', load(2), 'D 004 *b data', 'D 00c *far data', ...compact('load', ['2HU'])),
  define('LDW', load(4), 'D 064 *b data', 'D 06c *far data', ...compact('load', ['1W', '2W']),
    'D 1kkt11KKKddd1101 *stack data', 'D 01kt0dddd1110111 *pop data'),
  define('LDDW', load(8), 'D 164 *b data64', ...compact('load', ['1DW'], 'dd0'),
    'D 11kt0dddd1110111 *pop data64'),
  define('LDNW', load(4, { unaligned: true }), 'D 134 *b data', ...compact('load', ['2NW'])),
  define('LDNDW', load(8, { unaligned: true }), 'D 124 *b() pair', ...compact('load', ['1DW'], 'dd1')),

  define('STB', store(1), 'D 034 data *b', 'D 03c data *far', ...compact('store', ['2B', '2BU'])),
  define('STH', store(2), 'D 054 data *b', 'D 05c data *far', ...compact('store', ['2H', '2HU'])),
  define('STW', store(4), 'D 074 data *b', 'D 07c data *far', ...compact('store', ['1W', '2W']),
    'D 1kkt11KKKddd0101 data *stack', 'D 00kt0dddd1110111 data *push'),
  define('STDW', store(8), 'D 144 data64 *b', ...compact('store', ['1DW'], 'dd0'),
    'D 10kt0dddd1110111 data64 *push'),
  define('STNW', store(4, { unaligned: true }), 'D 154 data *b', ...compact('store', ['2NW'])),
  define('STNDW', store(8, { unaligned: true }), 'D 174 pair *b()', ...compact('store', ['1DW'], 'dd1')),

  define('LL', { kind: 'control' }, 'D 642 *b[0] d'),
  define('SL', { kind: 'control' }, 'D 6c2 d *b[0]'),
  define('CMTL', { kind: 'control' }, 'D 742 *b[0] d'),

  define('ADDAB', step(1), 'D 1840 b a d', 'D 1940 b $a d', 'D 1000003c far +w d'),
  define('ADDAH', step(2), 'D 1a40 b a d', 'D 1b40 b $a d', 'D 1000005c far +w d'),
  define('ADDAW', step(4), 'D 1c40 b a d', 'D 1d40 b $a d', 'D 1000007c far +w d',
    'D kkkKK1ddd011011s B15 $k d', 'D kkk011KK01110111 B15 $k B15'),
  define('ADDAD', step(8), 'D 1e40 b a d', 'D 1ec0 b $a d'),
  define('SUBAB', step(-1), 'D 18c0 b a d', 'D 19c0 b $a d'),
  define('SUBAH', step(-2), 'D 1ac0 b a d', 'D 1bc0 b $a d'),
  define('SUBAW', step(-4), 'D 1cc0 b a d', 'D 1dc0 b $a d', 'D kkk011KK11110111 B15 $k B15'),
];
