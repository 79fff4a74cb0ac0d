import assert from 'node:assert/strict';
import fs from 'node:fs';
import { scratchFolder } from '../../image/helpers';
import { ENDIANS, Machine } from './machine';

// The commands of TI's run-time library.
const [OPEN, CLOSE, READ, WRITE, LSEEK, UNLINK, GETENV, RENAME, TIME, CLOCK] = Array.from(
  { length: 10 },
  (_, index) => 0xf0 + index,
);

/** Makes a request as the library does. Returns the reply's first parameter, and its data. */
function ask(machine, command, descriptor = 0, text: string | Buffer = '') {
  const buffer = machine.address('_CIOBUF_');
  const data = Buffer.from(text);
  machine.cpu.store(buffer, 4, data.length);
  const request = [command, descriptor, 0, data.length, 0, 0, 0, 0, 0, ...data];
  request.forEach((byte, offset) => machine.cpu.store(buffer + 4 + offset, 1, byte));
  machine.cpu.start(machine.address('C$$IO$$'));
  machine.runToSleep();
  const parameters = machine.bytes(buffer + 4, 8);
  const result = [TIME, CLOCK].includes(command) ? parameters.readUInt32LE() : parameters.readInt16LE();
  return { result, data: [...machine.bytes(buffer + 12, machine.cpu.load(buffer, 4))] };
}

describe('C I/O', () => {
  const scratch = scratchFolder();

  for (const endian of ENDIANS) {
    it(`prints to both streams, with a character split between requests, ${endian}-endian`, () => {
      const machine = Machine.bootFixture('system', { endian });
      const text = Buffer.from('5 µs\n');
      assert.equal(ask(machine, WRITE, 1, text.subarray(0, 3)).result, 3);
      ask(machine, WRITE, 2, 'late');
      ask(machine, WRITE, 1, text.subarray(3));
      assert.deepEqual(machine.output, { stdout: '5 µs\n', stderr: 'late' });
    });
  }

  it('gives a program no file and no environment variable, and says so once', () => {
    const machine = Machine.bootFixture('system');
    fs.writeFileSync(scratch('a.txt'), 'kept');
    const path = `${scratch('a.txt')}\0`;
    for (const command of [OPEN, OPEN, UNLINK]) assert.equal(ask(machine, command, 3, path).result, -1);
    assert.equal(ask(machine, RENAME, 0, `${path}${scratch('b.txt')}\0`).result, -1);
    for (const command of [WRITE, READ, LSEEK, CLOSE]) assert.equal(ask(machine, command, 3, 'x').result, -1);
    assert.deepEqual(ask(machine, GETENV, 0, 'PATH\0').data, [0]);
    assert.equal(fs.readFileSync(scratch('a.txt'), 'utf8'), 'kept');
    assert.deepEqual(machine.output, { stdout: '', stderr: '' });
    assert.equal(machine.notes.length, 1);
    assert.match(machine.notes[0], /tried to open ".*a\.txt"\. Programs get no access to files/);
  });

  it("has an empty standard input, and the core's own clock", () => {
    const machine = Machine.bootFixture('system');
    assert.deepEqual(ask(machine, READ, 0), { result: 0, data: [] });
    const { cycles } = machine;
    assert.equal(ask(machine, CLOCK).result, cycles);
    assert.equal(ask(machine, TIME).result, (Date.UTC(1970, 0) - Date.UTC(1900, 0)) / 1000);
  });

  it('ends the program at C$$EXIT', () => {
    const machine = Machine.at('system', 'C$$EXIT', { A4: 3 });
    assert.deepEqual([machine.run(), machine.cpu.activity], [{ reason: 'exit', status: 3 }, 'ended']);
  });
});
