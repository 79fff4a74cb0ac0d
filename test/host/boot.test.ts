import assert from 'node:assert/strict';
import { HostDriver } from '../../src/host/host-driver';
import { parseImage } from '../../src/image/read';
import { DSPINT, HINT, IDLE, L2, Rig } from '../engine/rig';
import { BSS, DATA, TEXT, writeCoff } from '../image/coff-writer';

const C6748_L2 = 0x1180_0000;

// As tic6x-elf-as assembles them.
const BRANCH_TO_00810000 = [0x0000_002a, 0x0000_40ea, 0x0000_0362, 0x0000_8000];
const RESET_VECTOR_TO_00810000 = [
  0x003c_50f6, 0x0000_002a, 0x0000_40ea, 0x0000_0362, 0x003c_52e6, 0x0000_6000,
];
const RELATIVE_BRANCH_BY_10000 = [0x0020_0012, 0x0000_8000];

function bytes(words, endian = 'little') {
  const buffer = Buffer.from(Uint32Array.from(words).buffer);
  return endian === 'big' ? buffer.swap32() : buffer;
}

/** A program that idles at its entry point. */
function program(entry, { endian = 'little', more = [], path = 'app.out' } = {}) {
  const sections = [{ name: '.text', address: entry, flags: TEXT, data: bytes([IDLE, 0], endian) }, ...more];
  return parseImage(writeCoff({ endian, entry, sections }), path);
}

async function boot(rig, image) {
  await rig.driver.booter.resetAndGreet();
  await rig.driver.booter.load(image);
  await rig.driver.booter.start();
  await rig.delay(10_000);
}

function assertIdlesAt(rig, entry) {
  assert.equal(rig.engine.cpu.activity, 'idle');
  assert.ok([entry, entry + 4].includes(rig.engine.cpu.registers().get('PC')));
  assert.deepEqual(rig.codes, []);
}

describe('booting by the host driver', () => {
  for (const [device, width, entry] of [
    ['c6457', 32, L2],
    ['c6457', 16, 0x009f_8000],
    ['c6455', 32, 0xa000_8000],
    ['c6748', 16, C6748_L2 + 0x400],
  ]) {
    for (const endian of ['little', 'big']) {
      it(`reaches the entry point on a ${endian}-endian ${device} in HPI${width}`, async () => {
        const rig = new Rig({ device, width, endian });
        await boot(rig, program(entry, { endian }));
        assertIdlesAt(rig, entry);
        assert.deepEqual(rig.warnings, []);
      });
    }
  }

  it('H-82: puts a branch to the entry point at the boot address, and sets DSPINT last', async () => {
    const rig = new Rig();
    await boot(rig, program(0x0081_0000));
    assert.deepEqual(rig.peek(L2, 4), BRANCH_TO_00810000);
    assert.deepEqual([rig.cycles.at(-1).access, rig.cycles.at(-1).data], ['hpic', DSPINT]);
  });

  it('H-90: clears HINT first, and stores the entry word', async () => {
    const rig = new Rig({ device: 'c6748' });
    await boot(rig, program(C6748_L2 + 0x400));
    assert.deepEqual(
      [rig.cycles[0].access, rig.cycles[0].data, rig.peek(C6748_L2)],
      ['hpic', HINT, [C6748_L2 + 0x400]],
    );
  });

  for (const [device, base, section] of [
    ['c6457', L2, { name: '.other', address: L2, flags: TEXT, data: bytes([1, 2]) }],
    ['c6457', L2, { name: '.other', address: L2 + 28, flags: DATA, data: bytes([1]) }],
    ['c6457', L2, { name: '.other', address: L2, flags: BSS, size: 64 }],
    ['c6748', C6748_L2, { name: '.other', address: C6748_L2, flags: DATA, data: bytes([1]) }],
  ]) {
    it(`never overwrites a section at ${section.address.toString(16)}: the engine starts as JTAG would, and a board refuses`, async () => {
      const rig = new Rig({ device });
      const image = program(base + 0x1_0000, { more: [section] });
      await rig.driver.booter.load(image);
      const before = rig.peek(base, 8);
      await rig.driver.booter.start();
      await rig.delay(10_000);
      assert.deepEqual(rig.peek(base, 8), before);
      assertIdlesAt(rig, base + 0x1_0000);
      assert.match(rig.warnings.join(), /as JTAG would\. A board would not.*\.other.*Relink/);

      const board = new HostDriver({ bus: rig.engine.bus, map: rig.map, endian: 'little', by: 'flow' });
      assert.throws(() => board.booter.check(image, true), /A board cannot start.*\.other/);
    });
  }

  for (const [kind, words] of [
    ['reset vector', RESET_VECTOR_TO_00810000],
    ['relative branch', RELATIVE_BRANCH_BY_10000],
  ]) {
    it(`has no warning for a program whose own ${kind} leads to its entry point`, async () => {
      // The vector saves B0 below a stack pointer that is still 0.
      const rig = new Rig({ memory: [{ address: 2 ** 32 - 64, size: 64 }] });
      await boot(
        rig,
        program(0x0081_0000, { more: [{ name: '.vectors', address: L2, flags: TEXT, data: bytes(words) }] }),
      );
      assertIdlesAt(rig, 0x0081_0000);
      assert.deepEqual([rig.peek(L2, words.length), rig.warnings], [words, []]);
    });
  }

  it('leaves the boot address alone once the host has written it after the load', async () => {
    const rig = new Rig();
    await rig.driver.booter.load(program(0x0081_0000));
    await rig.driver.memory.write(L2, bytes([IDLE]));
    await rig.driver.booter.start();
    await rig.delay(10_000);
    assertIdlesAt(rig, L2);
  });

  it('takes a second load of a program for no mistake, but another program over it for one', async () => {
    const rig = new Rig();
    await rig.driver.booter.load(program(L2));
    await rig.driver.booter.load(program(L2));
    assert.deepEqual(rig.codes, []);
    await rig.driver.booter.load(program(L2, { path: 'other.out' }));
    assert.deepEqual(new Set(rig.codes), new Set(['image-overwritten']));
  });

  it('verifies the load, and names the first byte that differs', async () => {
    const rig = new Rig({ wiring: { faults: { stuckLow: 1 << 16 } } });
    await assert.rejects(
      rig.driver.booter.load(program(L2)),
      /did not verify: in \.text, 0x00800002 reads 0x00 where 0x01/,
    );
  });

  it('refuses a section outside the memory map, and names a setting that holds it', async () => {
    const rig = new Rig();
    const image = program(0x8000_1020, {
      more: [{ name: '.far', address: 0x8000_4000, flags: BSS, size: 0x20 }],
    });
    await assert.rejects(
      rig.driver.booter.load(image),
      /Section \.text at 0x80001020 .*"memory": \[\{"start": "0x80001000", "size": "0x4000"\}\] \(--memory 0x80001000:0x4000\)/,
    );
    assert.deepEqual(rig.cycles, []);
    const roomy = new Rig({ memory: [{ address: 0x8000_1000, size: 0x4000 }] });
    await boot(roomy, image);
    assertIdlesAt(roomy, 0x8000_1020);
  });

  it('warns of reserved space outside the map, and of DDR2 that a board must set up', async () => {
    const rig = new Rig();
    await boot(
      rig,
      program(0xe000_0000, { more: [{ name: '.far', address: 0x8000_0000, flags: BSS, size: 4 }] }),
    );
    assert.match(rig.warnings[0], /\.far at 0x80000000.*outside the memory map/);
    assert.match(rig.warnings[1], /\.text is in DDR2.*set up the DDR2 controller/);
  });

  it('refuses a program of the other byte order', async () => {
    await assert.rejects(
      new Rig().driver.booter.load(program(L2, { endian: 'big' })),
      /is big-endian, and the DSP is little-endian/,
    );
  });
});
