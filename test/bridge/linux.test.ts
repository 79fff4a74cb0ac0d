// The Linux program, with an ordinary file in place of the bus. A file shows where each strobe goes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { readRun, writeRun } from '../../src/hpi/bus';
import { useBoards } from '../support/boards';
import { compileBridge, PORTABLE_SOURCES } from './compile';

const BASE = 0x1100;
const send = (bus, runs, handshake = 'pin') => bus.transfer({ runs, handshake, by: 'flow' });

function poke(file, offset, hex) {
  const descriptor = fs.openSync(file, 'r+');
  fs.writeSync(descriptor, Buffer.from(hex, 'hex'), { position: BASE + offset });
  fs.closeSync(descriptor);
}

function assertHolds(file, hex) {
  const expected = Buffer.alloc(0x2000);
  expected.write(hex.replaceAll(' ', ''), BASE, 'hex');
  assert.deepEqual(fs.readFileSync(file), expected);
}

describe('hpi-bridge', () => {
  const boards = useBoards();
  async function open(flags) {
    const { file, url } = await boards.mapped(flags);
    return { file, bus: await boards.connect(url) };
  }
  const WRITES = [
    writeRun('hpic', 0x201),
    writeRun('hpid++', 0x11223344),
    writeRun('hpia', 0x55667788),
    writeRun('hpid', 0x99aabbcc),
  ];

  it('makes each HPI32 cycle a word at its register, and touches nothing else', async () => {
    const { file, bus } = await open([]);
    await send(bus, WRITES);
    assertHolds(file, '01020000 44332211 88776655 ccbbaa99');
    poke(file, 8, 'efbeadde');
    const read = readRun('hpia');
    await send(bus, [read]);
    assert.equal(read.data[0], 0xdeadbeef);
  });

  it('makes each HPI16 cycle two halfwords, in the order asked for', async () => {
    const { file, bus } = await open(['--width', '16']);
    assert.equal(bus.width, 16);
    await send(
      bus,
      WRITES.map((run) => ({ ...run, lowHalfFirst: run.access === 'hpia' })),
    );
    assertHolds(file, '0102 0102 2211 4433 8877 6655 aa99 ccbb');
  });

  it('takes the offsets of the registers, of HHWIL and of reads', async () => {
    const { file, bus } = await open(
      '--width 16 --hpic 6 --hpid-inc 4 --hpia 2 --hpid 0 --hhwil 8 --read 0x10'.split(' '),
    );
    await send(bus, WRITES);
    assertHolds(file, 'aa99 6655 2211 0102 ccbb 8877 4433 0102');
    poke(file, 0x12, 'adde');
    poke(file, 0x1a, 'efbe');
    const reads = [readRun('hpia'), { ...readRun('hpia'), half: 'second' }];
    await send(bus, reads);
    assert.deepEqual(
      reads.map(({ data }) => data[0]),
      [0xdeadbeef, 0xbeef],
    );
  });

  it('gives up polling a port that never shows ready', async () => {
    const { file, bus } = await open(['--no-hrdy']);
    assert.equal(bus.has('hrdy'), false);
    assert.deepEqual(await send(bus, [readRun('hpia'), WRITES[1]], 'poll'), {
      completed: 1,
      held: 'unknown',
    });
    poke(file, 0, '08');
    assert.deepEqual(await send(bus, [WRITES[1]], 'poll'), { completed: 1 });
    assertHolds(file, '08000000 44332211');
  });

  it('resets by the command that it was given, and reports its failure', async () => {
    const { url } = await boards.mapped(['--reset-command', 'mkdir once'], { cwd: boards.folder() });
    const bus = await boards.connect(url);
    await bus.reset();
    await assert.rejects(bus.reset(), /could not reset the DSP: its own hardware or command failed/);
  });

  it('names what is wrong with its flags', async () => {
    const folder = boards.folder();
    const wrong = [
      ['--width 8', 2, /--width must be 16 or 32/],
      ['--base -4', 2, /--base must be a whole number/],
      ['--hpia 0x8g', 2, /--hpia must be a whole number/],
      ['--hpia 2', 2, /multiple of 4/],
      ['--hpia 4', 2, /Two registers have the offset 0x4/],
      ['--base 0x1FF4', 2, /ends before the last register/],
      ['--speed 9', 2, /--help lists the flags/],
      ['--listen 6457', 2, /must look like tcp:/],
      ['--listen tcp://127.0.0.1:70000', 2, /The port must be/],
      [`--listen serial:${folder}/none?baud=1234`, 2, /not a standard baud rate/],
      [`--listen serial:${folder}/none`, 1, /as a serial port: No such file/],
      [`--map ${folder}/none`, 1, /Cannot open .*none: No such file/],
    ];
    for (const [flags, status, message] of wrong) {
      await assert.rejects(boards.mapped(flags.split(' ')), { status, message }, flags);
    }
    await assert.rejects(
      boards.start(compileBridge('hpi-bridge'), []),
      /--map, --base and --width are needed/,
    );
  });

  it('has a portable part that needs neither a heap nor an operating system', () => {
    const object = path.join(boards.folder(), 'bridge.o');
    const flags = [
      '-std=c99',
      '-ffreestanding',
      '-fno-stack-protector',
      '-fno-pic',
      '-nostdlib',
      '-r',
      '-o',
      object,
    ];
    execFileSync('gcc', [...flags, ...PORTABLE_SOURCES], { cwd: path.join(__dirname, '../..') });
    assert.equal(execFileSync('nm', ['--undefined-only', object], { encoding: 'utf8' }).trim(), 'U strlen');
  });
});
