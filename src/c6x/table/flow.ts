// Branches, the loop buffer, and control of the CPU itself.
import { define, signed } from './define';

const BRANCH = { kind: 'branch' } as const;
const CONTROL = { kind: 'control' } as const;
const LOOP = { kind: 'loop' } as const;

// prettier-ignore
export const FLOW = [
  define('B', BRANCH, 'S 010 @j', 'S 362 xb', 'S 1800e2 IRP', 'S 1c00e2 NRP'),
  // A count of 6 or 7 would be useless, so those opcodes are a longer forward branch with a count of 5.
  define('BNOP', BRANCH, 'S 120 @near +n', 'S 800362 xb +n',
    'S 11kkkkkkkk00101s @ahead =5 ?br', 'S nnnkkkkkkk00101s @near +n ?br',
    'S 11kkkkkkkk1z101s @ahead =5 ?br', 'S nnnkkkkkkk1z101s @near +n ?br',
    'S nnn00bbbb110111s Bb +n'),
  define('BDEC', BRANCH, 'S 1020 @g d'),
  define('BPOS', BRANCH, 'S 020 @g d'),
  define('CALLP', BRANCH, 'S 10000010 @j own3', 'S kkkkkkkkkk01101s @k own3 ?br'),
  define('ADDKPC', signed((address) => address), 'S 162 @h d +n'),

  define('NOP', { kind: 'nop' }, '- 000 cycles', '- iii0110001101110 cycles'),
  define('IDLE', CONTROL, '- 1e000'),
  define('MVC', CONTROL, 'S 3a2 xb written', 'S 3e2 read d', 'S 110110bbb1101111 b ILC'),
  define('DINT', CONTROL, '- 10004000'),
  define('RINT', CONTROL, '- 10006000'),
  define('SWE', CONTROL, '- 10000000'),
  define('SWENR', CONTROL, '- 10002000'),

  define('SPLOOP', LOOP, '- 38000 interval', '- 0D0011ddd1100110 interval'),
  define('SPLOOPD', LOOP, '- 3a000 interval', '- 0D0011ddd1100111 interval', '- 1D0011ddd110011c interval'),
  define('SPLOOPW', LOOP, '- 3e000 interval'),
  define('SPKERNEL', LOOP, '- 34000 +f', '- KK0111kkk110011j delay'),
  define('SPKERNELR', LOOP, '- 36000'),
  define('SPMASK', LOOP, '- 30000 units', '- uu1011uuu110011u units'),
  define('SPMASKR', LOOP, '- 32000 units', '- uu1111uuu110011u units'),
];
