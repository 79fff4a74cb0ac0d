import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describeFinding } from '../../src/flow/finding-log';
import { fixture } from '../support/dap';
import { FILTER, runText } from './support';

const L2 = 'write hpia 0x00800000 >> 2';
const IDLE_AT_BOOT = 'mem32[0x00800000] = 0x0001E000';
const DUAL_AT_L2 = `write hpic DUALHPIA; ${L2}; write hpic DUALHPIA | HPIARWSEL; ${L2}`;
const LOAD = `load "${FILTER}"`;

/** By code: flows that make the mistake on their last line, and flows that only look as if they did. */
const CASES = {
  'address-unit': {
    wrong: [
      'write hpia 0xE0000100; write hpid 1',
      'width 16; write hpic HWOB; write hpia 0x009FFFFC; read hpid++',
      'device c6455; write hpia 0x00800040; write hpid++ 1',
      'device c6748; write hpia 0x80000000 >> 2; write hpid++ 1',
      'write hpic DUALHPIA | HPIARWSEL; write hpia 0x00800000; read hpid',
      'memory 0x10000000:0x1000; write hpia 0x10000000; read hpid',
      `${L2}; read hpid; write hpia 0x00800010; read hpid`,
      'write hpia 0x02B00010; write hpid 1',
    ],
    right: ['device c6748; write hpia 0x11800000; read hpid', 'write hpia 0x00800000; read hpia'],
  },
  unmapped: {
    wrong: [
      'write hpia 0; write hpid 1',
      'write hpia 0x009FFFFC >> 2; write hpid++ 1; write hpid++ 2',
      'write hpia 0x01840000 >> 2; write hpid 7',
      'write hpia 0x00E00000 >> 2; read hpid',
      'device c6748; write hpia 0x00800000; read hpid',
      `write hpic DUALHPIA; ${L2}; write hpid 1; read hpid`,
      'width 16; write hpia.first 0x0000; write hpia.second 0x0021; read hpid',
    ],
    right: ['write hpia 0x009FFFFC >> 2; read hpid++', 'write hpia 0x50000000 >> 2; read hpic'],
  },
  'data-before-address': {
    wrong: [
      'read hpid',
      'write hpic HWOB; read hpia; write hpid 1',
      `${L2}; read hpid; reset; read hpid++`,
      'device c6748; ack; write hpid++ 1',
      'memory 0:0x1000; write hpid 1',
    ],
    right: [
      `${L2}; cpu write hpic HPIRST; cpu write hpic 0; read hpid`,
      `${L2}; write hpic DUALHPIA; read hpid`,
    ],
  },
  'halfword-order': {
    wrong: [
      'width 16; write hpia.first 0x20; write hpia.first 0',
      `width 16; ${L2}; write hpid++.first 1; write hpid.second 2`,
      `width 16; ${L2}; read hpid++.second`,
      `width 16; ${L2}; write hpid.first 1; write hpic 0`,
      'width 16; write hpic.first HWOB; write hpic.second 0',
      'width 16; write hpic 0x00010000',
      'device c6748; write hpia.second 0x1180',
    ],
    right: [
      'width 16; read hpic.second; read hpic.first; read hpic.first',
      'width 16; write hpic 0x00010001',
    ],
  },
  'hrdy-ignored': {
    wrong: [
      `handshake none; ${L2}; read hpid`,
      `handshake none; ${L2}; delay 1us; read hpid++`,
      `handshake none; ${L2}; ${L2}`,
      `${L2}; cpu write pwremu SOFT; suspend; handshake none; write hpid++ 1, 2, 3, 4, 5, 6, 7, 8; write hpid++ 9`,
      `handshake poll; ${L2}; read hpid`,
      'cpu write hpic HPIRST; handshake none; write hpic 0',
    ],
    right: [
      `handshake none; ${L2}; write hpic FETCH; delay 1us; read hpid++`,
      `handshake none; ${L2}; write hpic FETCH; wait read hpic & HRDY; read hpid++`,
    ],
  },
  'stale-read': {
    wrong: [
      `${L2}; write hpic FETCH; delay 1us; cpu mem8[0x00800001] = 1; read hpid++`,
      `${DUAL_AT_L2}; write hpid++ 5; read hpid`,
      `${DUAL_AT_L2}; write hpic DUALHPIA | HPIARWSEL | FETCH; delay 1us; write hpid 5; delay 1us; read hpid++`,
      `width 16; ${L2}; read hpid++; delay 1us; cpu mem32[0x00800008] = 1; read hpid++; read hpid++`,
    ],
    right: [
      `${L2}; read hpid++; delay 1us; cpu mem32[0x00800000] = 1; read hpid++`,
      `${L2}; write hpid++ 5; ${L2}; expect read hpid++ == 5`,
      `${DUAL_AT_L2}; write hpid++ 5; delay 2us; expect read hpid == 5`,
    ],
  },
  'dspint-overtakes-writes': {
    wrong: [
      `${IDLE_AT_BOOT}; write hpia 0x00810000 >> 2; write hpid++ 1; dspint`,
      `${IDLE_AT_BOOT}; write hpia 0x00810000 >> 2; write hpid++ 1; read hpia; read hpic; dspint`,
      `width 16; write hpic HWOB; ${L2}; write hpid++ 0, 0; write hpic HWOB | DSPINT`,
      `${IDLE_AT_BOOT}; dspint; cpu write hpic DSPINT; write hpid++ 1; dspint`,
      `${IDLE_AT_BOOT}; ${DUAL_AT_L2}; write hpid++ 0x0001E000; read hpid; dspint`,
      `${LOAD}; write hpia 0x00900000 >> 2; write hpid++ 1; start`,
    ],
    right: [`${L2}; write hpid++ 0; delay 2us; dspint`, `${L2}; write hpid++ 0; ${L2}; dspint`],
  },
  'dspint-lost': {
    wrong: [
      `${IDLE_AT_BOOT}; write hpic DSPINT; write hpic DSPINT | HWOB`,
      `${IDLE_AT_BOOT}; dspint; cpu write hpic HINT; dspint`,
      `${LOAD}; start; wait hint; ack; suspend; dspint; dspint`,
    ],
    right: [`${IDLE_AT_BOOT}; dspint; reset; dspint`, `${IDLE_AT_BOOT}; dspint; ack; write hpic HWOB`],
  },
  'hpic-written-back': {
    wrong: [
      'cpu write hpic HINT; let saved = read hpic; delay 1us; write hpic saved',
      `${IDLE_AT_BOOT}; cpu write hpic HINT; write hpic read hpic | DSPINT`,
      'width 16; write hpic HWOB; cpu write hpic HINT; write hpic read hpic & ~HWOB',
      `${L2}; cpu write hpic HINT; write hpic (read hpic & ~HRDY) | FETCH`,
      'cpu write hpic HINT; write hpic (read hpic & 7) | HWOB',
      'device c6748; write hpic read hpic | HWOB',
      'device c6748; proc get() {; return read hpic; }; let x = 0; x |= get(); let y = x + 0; write hpic y',
      'cpu write hpic HINT; write hpic read hpic | HINT',
      'device c6748; write hpia 0x11800000; write hpic read hpic | FETCH',
    ],
    right: [
      'cpu write hpic HINT; wait read hpic & HINT; write hpic HINT',
      'cpu write hpic HINT; write hpic read hpic & ~HINT',
      'write hpic read hpic | HWOB',
      'cpu write hpic HINT; write hpic read hpic & HINT',
      'cpu write hpic HINT; let modes = HWOB | DUALHPIA; write hpic (read hpic & modes) | 4',
      'device c6748; read hpic; write hpic HWOB; ack',
      'device c6748; wait read hpic & HINT; write hpic HINT | HWOB',
      `${IDLE_AT_BOOT}; cpu write hpic HINT; wait read hpic & HINT; write hpic HINT | DSPINT`,
      'cpu write hpic HINT; read hpic; ack; cpu write hpic HINT; write hpic HINT | HRDY',
    ],
  },
  'nothing-at-boot-address': {
    wrong: [
      'dspint',
      'start',
      'mem32[0x00800004] = 0x0001E000; write hpic DSPINT',
      'device c6455; mem32[0xE0000000] = 0x0001E000; read hpic; dspint',
      'device c6748; ack; mem32[0x80000000] = 0x11810000; dspint',
    ],
    right: [
      'cpu mem32[0x00800000] = 0x0001E000; dspint',
      `${IDLE_AT_BOOT}; reset; dspint`,
      `${LOAD}; dspint`,
    ],
  },
  'image-overwritten': {
    wrong: [
      `${LOAD}; mem32[0x00800000] = 1`,
      `${LOAD}; write hpia (unsigned)&main >> 2; write hpid++ 1`,
      `width 16; ${LOAD}; mem8[(unsigned)&main + 1] = 0xFF`,
      `${LOAD}; load "${fixture('image/program-le.out')}"`,
    ],
    right: [
      `${LOAD}; dspint; reset; load "${fixture('image/program-le.out')}"`,
      `${LOAD}; start; reset; load "${fixture('image/program-le.out')}"`,
      `${LOAD}; config.gain = 3`,
      `${LOAD}; ${LOAD}`,
      `${LOAD}; start; wait hint; mem32[0x00800000] = 0`,
    ],
  },
  'dsp-fault': {
    wrong: [
      'mem32[0x00800000] = 0xFFFFFFFF; dspint; delay 1us',
      'device c6748; ack; mem32[0x11800000] = 0x50000000; dspint; delay 1us',
    ],
    right: [`${IDLE_AT_BOOT}; mem32[0x00800004] = 0xFFFFFFFF; dspint; delay 1us`],
  },
  'hrdy-timeout': {
    wrong: [
      'cpu write hpic HPIRST; read hpic',
      'cpu write pwremu SOFT; suspend; mem32[0x00800000] = 1',
      `${L2}; cpu write pwremu SOFT; suspend; write hpid++ 1, 2, 3, 4, 5, 6, 7, 8; write hpid++ 9`,
      `${L2}; cpu write pwremu SOFT; suspend; handshake poll; write hpic FETCH; read hpid++`,
      `cpu write pwremu SOFT; suspend; ${LOAD}`,
    ],
    right: [`suspend; ${L2}; read hpid`, `cpu write pwremu SOFT; suspend; ${L2}; write hpid++ 1; read hpic`],
  },
};

const run = (flow, options?) => runText(flow.replaceAll('; ', '\n'), options);

describe('findings in a flow', () => {
  for (const [code, { wrong, right }] of Object.entries(CASES)) {
    it(`${code}: in ${wrong.length} forms, and not in ${right.length} like them`, async () => {
      const outcomes = async (flows) => {
        const entries = flows.map(async (flow) => [flow, (await run(flow)).found]);
        return Object.fromEntries(await Promise.all(entries));
      };
      const expected = [
        ...wrong.map((flow) => [flow, [`${flow.split('; ').length} ${code}`]]),
        ...right.map((flow) => [flow, []]),
      ];
      assert.deepEqual(await outcomes([...wrong, ...right]), Object.fromEntries(expected));
    });
  }

  it('counts a mistake in a loop, and keeps the numbers of the first', async () => {
    const { findings } = await run('write hpia 0x00800000; repeat 500 {; read hpid++; }; read hpid');
    assert.deepEqual(
      findings.map(({ at, count }) => [at.line, count]),
      [
        [3, 500],
        [5, 1],
      ],
    );
    assert.match(findings[0].cause, /at 0x02000000\. HPIA holds 0x00800000/);
  });

  it('reports one mistake on at most 20 lines, and counts the rest', async () => {
    const { findings } = await run(`write hpia 0${'; read hpid'.repeat(100)}`);
    assert.equal(findings.length, 20);
    assert.match(describeFinding(findings[19]), /81 times here and on further lines/);
  });

  it('goes on as the hardware would', async () => {
    const { output } = await run('write hpia 0x50000000 >> 2; write hpid 7; print read hpid, "and on"');
    assert.equal(output, '0 and on\n');
  });

  it('says whether suspend or HPIRST holds the port', async () => {
    assert.match((await run('cpu write hpic HPIRST; read hpic')).failure.message, /HPIRST holds/);
    const { failure } = await run(`cpu write pwremu SOFT; suspend; ${L2}; read hpid`);
    assert.match(failure.message, /suspended with FREE = 0 and SOFT = 1/);
  });

  it("gives a fault's address and its line of C", async () => {
    const source = readFileSync(fixture('debugging/program.c'), 'utf8').split('\n');
    const line = source.findIndex((text) => text.includes('main-crash')) + 1;
    const program = fixture('debugging/program-O0-le.out');
    const { findings, found } = await run('load; start; wait progress != 0; crash = 1; delay 1ms', {
      program,
    });
    assert.deepEqual(found, ['5 dsp-fault']);
    assert.match(findings[0].cause, new RegExp(`0x008\\w{5}.*program\\.c:${line}\\b`));
  });

  it('are never caused by the host driver, whatever state the flow has left the port in', async () => {
    const address = fc.constantFrom(0x0080_0000, 0x009f_ff80, 0xe000_0000).chain((base) => {
      return fc.integer({ min: base, max: base + 64 });
    });
    const statement = fc.oneof(
      fc.tuple(fc.constantFrom(8, 16, 32), address).chain(([bits, at]) => {
        const cell = `mem${bits}[${at}]`;
        return fc.constantFrom(`${cell} = 0x5A; expect ${cell} == 0x5A`, `let x = ${cell}`, `${cell} ^= 1`);
      }),
      address.map((at) => `cpu mem32[${at}] = ${at}`),
      fc.subarray(['HWOB', 'DUALHPIA', 'HPIARWSEL']).map((bits) => `write hpic ${[0, ...bits].join(' | ')}`),
      fc.constantFrom(
        'handshake pin',
        'handshake poll',
        'handshake none',
        'reset',
        'ack',
        'cpu write hpic HINT',
      ),
    );
    const boot = `${LOAD}; start; wait hint within 1ms; ack; wait result.blocks == 0; dspint`;
    await fc.assert(
      fc.asyncProperty(fc.array(statement), fc.constantFrom(16, 32), async (statements, width) => {
        assert.deepEqual((await run([...statements, 'ack', boot].join('; '), { width })).found, []);
      }),
      { seed: 4, numRuns: 25 },
    );
  });
});
