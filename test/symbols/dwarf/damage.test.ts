import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parseImage } from '../../../src/image/read';
import { readDebugInfo } from '../../../src/symbols/dwarf/read';
import { ProgramNames } from '../../../src/symbols/program-names';
import { fixture } from '../../support/dap';
import { PlainMemory, watching } from '../program';

const VALUES = { status: '{ready = 1, level = -3}', ticks: '-2', 'way == BACK': '1', 'block[3]': '4' };

/** The program with one of its sections changed in place. Each of its globals has a unit of its own. */
function damaged(section: string, damage: (bytes: Buffer) => void) {
  const image = parseImage(readFileSync(fixture('ti/ti-le.out')), 'ti.out');
  const { buffer, byteOffset, length } = image.debugSection(section);
  damage(Buffer.from(buffer, byteOffset, length));
  const messages: string[] = [];
  const dwarf = readDebugInfo(image, (message) => messages.push(message));
  const names = new ProgramNames(image, dwarf);
  const memory = new PlainMemory('little');
  for (const { address, data } of image.segments) void memory.write(address, data);
  return { ...watching(names.scope(memory), names), dwarf, messages };
}

async function lostFrom({ show }): Promise<string[]> {
  const lost = [];
  for (const [text, value] of Object.entries(VALUES)) {
    if ((await show(text).catch(() => undefined)) !== value) lost.push(text);
  }
  return lost;
}

describe('Damaged debug information', () => {
  const unitOfTicks = (bytes: Buffer) => bytes.lastIndexOf('../TI.c', bytes.indexOf('ticks')) - 12;
  const damages: Record<string, [(bytes: Buffer) => void, RegExp]> = {
    'an unknown entry': [(bytes) => (bytes[bytes.indexOf('ticks') - 1] = 0x77), /the unknown code 119/],
    'a type that is nowhere': [
      (bytes) => bytes.writeUInt32LE(0x7fffff, bytes.indexOf('ticks') + 6),
      /near offset/,
    ],
    "a unit's version": [(bytes) => (bytes[unitOfTicks(bytes) + 4] = 9), /a bad unit header/],
    'a size of no type': [(bytes) => (bytes[bytes.indexOf('__int40_t') + 12] = 99), /99 bits in 8 bytes/],
  };
  for (const [name, [damage, message]] of Object.entries(damages)) {
    it(`costs one variable, with one message: ${name}`, async () => {
      const program = damaged('.debug_info', damage);
      assert.deepEqual(await lostFrom(program), ['ticks']);
      assert.equal(program.messages.length, 1);
      assert.match(
        program.messages[0],
        /^The debug information is damaged: \.debug_info has .*memory and symbols still work\.$/,
      );
      assert.match(program.messages[0], message);
      assert.equal(await program.show('*(int *)&ticks'), '-2');
    });
  }

  it("costs nothing but a message when a unit's length is wrong", async () => {
    const program = damaged('.debug_info', (bytes) => bytes.writeUInt32LE(0xfffff, unitOfTicks(bytes)));
    assert.deepEqual(await lostFrom(program), []);
    assert.match(program.messages.join(), /a bad unit header/);
  });

  it('leaves the symbols when all of it is gone', async () => {
    const program = damaged('.debug_abbrev', (bytes) => bytes.fill(0xff));
    assert.equal(await program.show('((short *)&block)[3]'), '4');
    assert.deepEqual(program.dwarf.files(), []);
    assert.ok(program.messages.length > 0 && program.messages.length <= 10);
  });

  it('keeps variables and functions without their lines', async () => {
    const program = damaged('.debug_line', (bytes) => (bytes[4] = 9));
    const { lines, functions } = program.dwarf;
    assert.deepEqual([lines.files(), functions.all().length], [[], 4]);
    assert.deepEqual(await lostFrom(program), []);
    assert.match(program.messages.join(), /a line table of version 9/);
  });
});
