import assert from 'node:assert/strict';
import { DSPINT, DUALHPIA, filledRig, HINT, HWOB, IDLE, L2, L2_END, Rig, series } from './rig';

function only(rig, code) {
  assert.deepEqual(rig.codes, [code]);
  const [{ cause, fix }] = rig.findings;
  return `${cause} ${fix}`;
}

describe('findings', () => {
  it('address-unit: a byte address on a device that takes words, and the reverse', () => {
    const words = new Rig();
    words.write('hpia', 0xe000_1000);
    words.write('hpid++', 1);
    assert.match(only(words, 'address-unit'), /0xE0001000.*in DDR2.*Write 0x38000400/);

    const bytes = new Rig({ device: 'c6748' });
    bytes.write('hpia', 0x1180_0000 / 4);
    bytes.read('hpid');
    assert.match(only(bytes, 'address-unit'), /0x04600000.*in L2.*Write 0x11800000/);
  });

  it('unmapped: only a word that the host takes counts, not the prefetch', () => {
    const rig = new Rig();
    rig.address(L2_END - 8);
    rig.readMany('hpid++', 2);
    assert.deepEqual(rig.codes, []);
    rig.read('hpid++');
    assert.match(only(rig, 'unmapped'), /0x00A00000/);
  });

  it('unmapped: a burst that runs off the end is not taken for a wrong unit', () => {
    const rig = new Rig({ memory: [{ address: 0x01ff_ff00, size: 0x100 }] });
    rig.address(0x01ff_fffc);
    rig.write('hpid++', 1, 2);
    assert.match(only(rig, 'unmapped'), /0x02000000/);
  });

  it('data-before-address: a reset forgets the address', async () => {
    const rig = new Rig();
    rig.address(L2);
    rig.read('hpid');
    await rig.engine.bus.reset();
    rig.read('hpid');
    assert.match(only(rig, 'data-before-address'), /read/);
  });

  it('stale-read: names both values, and spares a store that changed nothing', async () => {
    const rig = filledRig();
    rig.address(L2);
    rig.read('hpid++');
    await rig.delay(500);
    rig.engine.store(L2 + 4, 4, 2);
    rig.engine.store(L2 + 8, 4, 0x99);
    rig.readMany('hpid++', 3);
    assert.match(only(rig, 'stale-read'), /0x00800008 gave 0x00000003.*0x00000099/);
  });

  it('dspint-overtakes-writes: counts the words', () => {
    const rig = new Rig();
    rig.address(L2);
    rig.write('hpid++', IDLE, 0);
    rig.write('hpic', DSPINT);
    assert.match(only(rig, 'dspint-overtakes-writes'), /2 words.*0x00800000/);
  });

  for (const [device, extra] of [
    ['c6457', HWOB],
    ['c6457', 0],
    ['c6748', DUALHPIA],
  ]) {
    it(`hpic-written-back: on the ${device}, with ${extra} added`, () => {
      const rig = new Rig({ device });
      rig.engine.writeRegister('hpic', HINT);
      rig.write('hpic', rig.read('hpic') | extra);
      only(rig, 'hpic-written-back');
    });
  }

  it('hpic-written-back: not for a deliberate answer to a poll, nor with no HINT pending', () => {
    for (const device of ['c6457', 'c6748']) {
      const rig = new Rig({ device });
      rig.engine.writeRegister('hpic', HINT);
      rig.read('hpic');
      rig.write('hpic', HINT);
      rig.write('hpic', rig.read('hpic') | DUALHPIA);
      assert.deepEqual(rig.codes, []);
    }
  });

  it('nothing-at-boot-address: not when a long burst covered it, nor after a reset', async () => {
    const rig = new Rig({ memory: [{ address: L2 - 0x1000, size: 0x1000 }] });
    rig.address(L2 - 0x1000);
    rig.write('hpid++', ...series(0x800).fill(IDLE));
    await rig.delay(5000);
    await rig.engine.bus.reset();
    rig.write('hpic', DSPINT);
    assert.deepEqual(rig.codes, []);
  });

  it('image-overwritten: only before the start, and only where code changes', async () => {
    const rig = new Rig();
    await rig.driver.memory.write(L2, Uint8Array.of(0x00, 0xe0, 0x01, 0x00, 1, 2, 3, 4));
    rig.engine.markCode([{ name: '.text', address: L2, size: 6 }]);
    await rig.driver.memory.write(L2 + 6, Uint8Array.of(9, 9));
    assert.deepEqual(rig.codes, []);
    await rig.driver.memory.write(L2 + 5, Uint8Array.of(9));
    assert.match(only(rig, 'image-overwritten'), /0x00800004.*\.text \(0x00800000 to 0x00800005\)/);
    await rig.driver.port.setDspint();
    await rig.driver.memory.write(L2 + 5, Uint8Array.of(8));
    assert.equal(rig.findings.length, 1);
  });
});
