import assert from 'node:assert/strict';
import { DSPINT, HRDY, HWOB, HWOBSTAT, L2, Rig } from './rig';

describe('halfwords and byte order', () => {
  for (const hwob of [0, HWOB]) {
    it(`H-9: HHWIL is 0 and then 1, with HWOB at ${hwob}`, () => {
      const rig = new Rig({ width: 16 });
      rig.write('hpic', hwob);
      rig.write('hpia.first', 0x1111);
      rig.write('hpia.second', 0x1111);
      assert.deepEqual([rig.state.hpiar, rig.codes], [0x11111111, []]);
      rig.write('hpia.second', 0x2222);
      assert.deepEqual([rig.state.hpiar, rig.codes], [0x11111111, ['halfword-order']]);
    });
  }

  for (const [hwob, address, data] of [
    [0, [0x0020, 0x0001], [0x1122, 0x3344]],
    [HWOB, [0x0001, 0x0020], [0x3344, 0x1122]],
  ]) {
    it(`H-10: HWOB at ${hwob} orders the halves of HPIA and HPID`, () => {
      const rig = new Rig({ width: 16 });
      rig.write('hpic', hwob);
      rig.write('hpia.first', address[0]);
      rig.write('hpia.second', address[1]);
      rig.write('hpid.first', data[0]);
      rig.write('hpid.second', data[1]);
      assert.deepEqual([rig.read('hpid.first'), rig.read('hpid.second')], data);
      assert.deepEqual(rig.peek(L2 + 4), [0x11223344]);
    });
  }

  it('H-10: HWOB has no effect in HPI32', () => {
    const rig = new Rig();
    rig.poke(L2, 0x11223344);
    rig.write('hpic', HWOB);
    rig.address(L2);
    assert.equal(rig.read('hpid'), 0x11223344);
  });

  it('H-11: one strobe reads HPIC, at either level of HHWIL and in the middle of another cycle', () => {
    const rig = new Rig({ width: 16 });
    rig.write('hpic', HWOB);
    rig.write('hpia.first', 0x5678);
    const expected = HWOB | HWOBSTAT | HRDY;
    assert.deepEqual([rig.read('hpic.second'), rig.read('hpic.first')], [expected, expected]);
    rig.write('hpia.second', 0x1234);
    assert.deepEqual([rig.state.hpiar, rig.codes], [0x12345678, []]);
  });

  it('H-12: memory moves only as whole words', async () => {
    const rig = new Rig({ width: 16 });
    rig.poke(L2, 0x11223344);
    rig.address(L2);
    rig.write('hpid.first', 0xaaaa);
    await rig.delay(1e6);
    assert.deepEqual(rig.peek(L2), [0x11223344]);
  });

  for (const [endian, firstByte] of [
    ['little', 0x44],
    ['big', 0x11],
  ]) {
    it(`H-13: a word keeps its value on a ${endian}-endian DSP, and its bytes follow that order`, async () => {
      const rig = new Rig({ endian });
      rig.address(L2);
      rig.write('hpid', 0x11223344);
      await rig.delay(1000);
      assert.deepEqual([rig.engine.load(L2, 4), rig.engine.load(L2, 1)], [0x11223344, firstByte]);
    });
  }

  it('N-10: a cycle that breaks off drops its partial word', async () => {
    const rig = new Rig({ width: 16 });
    rig.address(L2);
    rig.write('hpid++.first', 0xdead);
    rig.write('hpid++', 0x11223344);
    await rig.delay(5000);
    assert.deepEqual([rig.peek(L2, 2), rig.codes], [[0x11223344, 0], ['halfword-order']]);
  });

  it('N-10: an HPIC write acts once, on its second strobe, and unequal halves are flagged', () => {
    const rig = new Rig({ width: 16 });
    rig.write('hpic.first', DSPINT);
    assert.equal(rig.state.hpic, HRDY);
    rig.write('hpic.second', HWOB);
    assert.deepEqual([rig.state.hpic, rig.codes], [HWOB | HWOBSTAT | HRDY, ['halfword-order']]);
  });
});
