import assert from 'node:assert/strict';
import { Engine } from '../../src/engine/engine';
import { HostDriver } from '../../src/host/host-driver';
import { readRun, writeRun } from '../../src/hpi/bus';
import { findDevice } from '../../src/hpi/devices';
import { MemoryMap } from '../../src/hpi/memory-map';

// The tests spell out these figures, so that they do not take them from the code that they check.
export const L2 = 0x0080_0000;
export const L2_END = 0x00a0_0000;
export const HWOB = 0x001;
export const DSPINT = 0x002;
export const HINT = 0x004;
export const HRDY = 0x008;
export const FETCH = 0x010;
export const HPIRST = 0x080;
export const HWOBSTAT = 0x100;
export const DUALHPIA = 0x200;
export const HPIARWSEL = 0x800;
export const FREE = 1;
export const SOFT = 2;
export const IDLE = 0x0001_e000;

/** An engine with a host on its pins, and a record of what happened. */
export class Rig {
  findings = [];
  /** One for each cycle. */
  cycles = [];
  warnings = [];
  /** Options of the batches that `write` and `read` send. */
  handshake = 'pin';
  lowHalfFirst = false;

  map;
  engine;
  driver;

  constructor({
    device = 'c6457',
    model = {},
    memory = [],
    width = undefined,
    endian = 'little',
    ...more
  } = {}) {
    this.map = new MemoryMap({ ...findDevice(device), ...model }, memory);
    width ??= this.map.device.widths[0];
    const engine = (this.engine = new Engine({ map: this.map, width, endian, ...more }));
    engine.on('finding', (finding) => this.findings.push(finding));
    engine.bus.onCycles = ({ data, time, period, address, ...cycle }) =>
      data.forEach((word, i) =>
        this.cycles.push({
          ...cycle,
          data: word,
          time: time + i * period,
          address: address && address + 4 * i,
        }),
      );
    const warn = (text) => this.warnings.push(text);
    this.driver = new HostDriver({
      bus: engine.bus,
      map: this.map,
      endian,
      by: 'flow',
      emulator: engine,
      warn,
    });
  }

  get state() {
    return this.engine.portState();
  }

  get codes() {
    return this.findings.map(({ code }) => code);
  }

  /** How long HRDY held the last cycle. */
  get waited() {
    return this.cycles.at(-1).wait;
  }

  get levels() {
    return [this.state.readWords.length, this.state.writeWords.length];
  }

  /** Sends one run, named as in a flow: `hpia`, or `hpid++.first`. Returns the Bus's result. */
  attempt(name, run) {
    const [access, half] = name.split('.');
    const runs = [{ ...run, access, half, lowHalfFirst: this.lowHalfFirst }];
    return this.engine.bus.transferNow({ runs, handshake: this.handshake, by: 'flow' });
  }

  tryWrite(name, ...values) {
    return this.attempt(name, writeRun(name, ...values));
  }

  tryRead(name, count = 1) {
    return this.attempt(name, readRun(name, count));
  }

  write(name, ...values) {
    assert.deepEqual(this.tryWrite(name, ...values), { completed: values.length });
  }

  readMany(name, count) {
    const run = readRun(name, count);
    assert.deepEqual(this.attempt(name, run), { completed: count });
    return [...run.data];
  }

  read(name) {
    return this.readMany(name, 1)[0];
  }

  /** Writes HPIA on a device that takes word addresses. */
  address(byteAddress) {
    this.write('hpia', byteAddress / 4);
  }

  /** Loads HPIAR and HPIAW apart, and stays in dual mode. */
  dual(readFrom, writeTo) {
    this.write('hpic', DUALHPIA | HPIARWSEL);
    this.address(readFrom);
    this.write('hpic', DUALHPIA);
    this.address(writeTo);
  }

  delay(ns) {
    return this.engine.bus.delay(ns);
  }

  /** Stores words behind the port's back. */
  poke(address, ...words) {
    words.forEach((word, i) => this.engine.memory.writeWord(address + 4 * i, word));
  }

  peek(address, count = 1) {
    return Array.from({ length: count }, (_, i) => this.engine.memory.readWord(address + 4 * i));
  }

  /** From now on, collects each address that the DMA reads a word at a time, whether anything answers or not. */
  spyOnDma() {
    const { dma } = this.engine.port;
    const { reach } = dma;
    const touched = [];
    dma.reach = Object.create(reach, {
      read: { value: (address) => (touched.push(address), reach.read(address)) },
    });
    return touched;
  }

  softStop() {
    this.engine.writeRegister('pwremu', SOFT);
    this.engine.suspend();
  }
}

/** `from`, `from + 1` and so on. */
export function series(count, from = 1) {
  return Array.from({ length: count }, (_, i) => from + i);
}

/** A rig whose L2 starts with the words 1 to 64. */
export function filledRig(options?) {
  const rig = new Rig(options);
  rig.poke(L2, ...series(64));
  return rig;
}
