import assert from 'node:assert/strict';
import { L2, Rig } from './rig';

const DDR2 = 0xe000_0000;
const MIB = 1024 * 1024;

function writeAndRead(rig, address) {
  rig.address(address);
  rig.write('hpid', 0x1234);
  return rig.read('hpid');
}

describe('memory', () => {
  it('costs nothing until it is written', () => {
    const rig = new Rig();
    rig.engine.bus.onCycles = undefined;
    rig.address(DDR2);
    rig.tryRead('hpid++', 4 * MIB);
    assert.equal(rig.engine.memory.allocatedBytes, 0);
    assert.deepEqual([writeAndRead(rig, DDR2), writeAndRead(rig, 0xffff_fffc)], [0x1234, 0x1234]);
    assert.ok(rig.engine.memory.allocatedBytes <= MIB / 4);
  });

  it('H-70, H-71: the C6457 has L2, EMIFA and DDR2 where its map says, and no global alias', () => {
    const inside = [L2, 0x009f_fffc, 0xa000_0000, 0xd07f_fffc, DDR2];
    const outside = [L2 - 4, 0x00a0_0000, 0xa080_0000, 0x1080_0000];
    const rig = new Rig();
    assert.deepEqual(
      inside.filter((address) => writeAndRead(rig, address) === 0),
      [],
    );
    assert.deepEqual(
      outside.filter((address) => writeAndRead(rig, address) !== 0),
      [],
    );
  });

  for (const [what, address] of [
    ['a reserved address', 0x5000_0000],
    ['H-72, memory that is cache', 0x00f0_0000],
    ['H-80, the cache controller', 0x0184_0000],
    ['the boot ROM', 0x3c00_0000],
    ["the port's own registers", 0x0288_0030],
  ]) {
    it(`N-7: at ${what}, reads give 0 and writes are dropped, with a finding each`, () => {
      const rig = new Rig();
      assert.deepEqual([writeAndRead(rig, address), rig.codes], [0, ['unmapped', 'unmapped']]);
    });
  }

  it('N-7, H-84: DDR2 can be made to wait for its controller', () => {
    const rig = new Rig({ model: { memoryNeedsSetUp: true } });
    assert.equal(writeAndRead(rig, DDR2), 0);
    assert.match(rig.findings[0].cause, /DDR2 controller has not been set up/);
    writeAndRead(rig, 0x7800_0008);
    assert.equal(writeAndRead(rig, DDR2), 0x1234);
  });

  it('N-7: a hang can be injected, which only a reset ends', async () => {
    const rig = new Rig({ model: { unmappedHangs: true } });
    rig.address(0x5000_0000);
    rig.read('hpid');
    assert.equal(rig.tryRead('hpic').held, 'hang');
    await rig.engine.bus.reset();
    assert.equal(writeAndRead(rig, L2), 0x1234);
  });

  it("takes extra RAM over the device's map", () => {
    const rig = new Rig({
      memory: [
        { address: 0x00f0_0000, size: 0x100 },
        { address: 0, size: 6 },
      ],
    });
    const values = [0x00f0_00fc, 0x00f0_0100, 4, 8].map((address) => writeAndRead(rig, address));
    assert.deepEqual(values, [0x1234, 0, 0x1234, 0]);
  });

  it('H-87, H-89, N-14: the C6748 has L2 at 1180 0000h, HPI16 only, and byte addresses', () => {
    const rig = new Rig({ device: 'c6748' });
    rig.poke(0x1183_fff8, 5, 6);
    rig.write('hpia', 0x1183_fff8);
    assert.deepEqual([rig.readMany('hpid++', 2), rig.read('hpia')], [[5, 6], 0x1184_0000]);
    assert.deepEqual([rig.map.device.widths, rig.map.isReachable(0x1184_0000)], [[16], false]);
  });
});
