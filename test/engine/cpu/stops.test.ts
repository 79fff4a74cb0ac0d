import assert from 'node:assert/strict';
import { LOOPS, outputOf, startLoop } from '../../c6x/loop-cases';
import { DATA } from './booted';
import { bootKernel } from './kernels';
import { Machine } from './machine';

const DIVISION = 3;

/** Runs up to a label, going on after every other stop. Returns how many of those there were. */
function runThroughStops(machine, label) {
  const end = machine.address(label);
  let stops = 0;
  while (machine.run(1e6) && machine.register('PC') !== end) stops++;
  assert.equal(machine.register('PC'), end);
  return stops;
}

describe('stopping and stepping', () => {
  for (const [routine, expected] of Object.entries(LOOPS)) {
    it(`change neither the results nor the cycles of the SPLOOP in ${routine}`, () => {
      const finish = (meddle) => {
        const machine = startLoop(routine, 16, { hotAfter: 1 });
        machine.cpu.setBreakpoints([machine.address('done')]);
        meddle(machine);
        const stops = runThroughStops(machine, 'done');
        assert.deepEqual(outputOf(machine), expected(16));
        return { stops, state: [machine.cycles, machine.cpu.registers()] };
      };
      const everyInstruction = (machine) =>
        Array.from({ length: 12 }, (_, index) => machine.address(routine) + 4 * index);
      const undisturbed = finish(() => {});
      for (const meddle of [
        ({ cpu }) => cpu.setStepping(true),
        (machine) => machine.cpu.setBreakpoints([...everyInstruction(machine), machine.address('done')]),
        ({ cpu }) => cpu.setWatchpoints([{ address: DATA, size: 0x2000, on: 'readWrite' }]),
      ]) {
        const { stops, state } = finish(meddle);
        assert.ok(stops >= 16, `${stops} stops`);
        assert.deepEqual(state, undisturbed.state);
      }
    });
  }

  it('change nothing in optimised C, whose delay slots are full', () => {
    const undisturbed = bootKernel(DIVISION, 1);
    const exit = undisturbed.run();
    const machine = bootKernel(DIVISION, 1, { hotAfter: 2 });
    let stop;
    let stopsWithResultsInFlight = 0;
    // Stretches of steps take turns with stretches of translated code, which end at any cycle.
    for (let turn = 0; stop?.reason !== 'exit'; turn++) {
      machine.cpu.setStepping(turn % 16 < 8);
      stop = machine.run(1 + (turn % 97));
      if (stop && machine.cpu.pendingWrites().size > 0) stopsWithResultsInFlight++;
    }
    assert.ok(stopsWithResultsInFlight > 100);
    assert.deepEqual(
      [stop, machine.cycles, machine.cpu.registers()],
      [exit, undisturbed.cycles, undisturbed.cpu.registers()],
    );
  });

  it('go through delay slots a packet at a time', () => {
    const machine = Machine.at('control', 'delay_slots');
    machine.cpu.setStepping(true);
    const words = Array.from({ length: 6 }, () => {
      assert.deepEqual(machine.run(), { reason: 'step' });
      return (machine.register('PC') - machine.address('delay_slots')) / 4;
    });
    assert.deepEqual(words, [1, 2, 3, 4, 5, 8]);
  });
});

describe('a breakpoint', () => {
  it('inside SPLOOP stops once in each iteration, and shows its own address', () => {
    const machine = startLoop('increment', 16);
    const address = machine.address('increment_add');
    machine.cpu.setBreakpoints([address]);
    while (machine.run(1000)) assert.equal(machine.register('PC'), address);
    assert.deepEqual(machine.stops, Array(16).fill({ reason: 'breakpoint', addresses: [address] }));
  });

  it('stops code that is already translated, as does a watchpoint', () => {
    const machine = Machine.at('system', 'counting', { A4: DATA });
    assert.equal(machine.run(8000), undefined);
    assert.ok(machine.cpu.core.translatedCycles > 0);
    machine.cpu.setBreakpoints([machine.address('counting') + 4]);
    assert.deepEqual(
      [machine.run().reason, machine.register('A7'), ...machine.words(DATA, 1)],
      ['breakpoint', 1001, 1000],
    );

    machine.cpu.setBreakpoints([]);
    machine.cpu.setWatchpoints([
      { address: DATA, size: 4, on: 'read' },
      { address: DATA + 4, size: 4, on: 'write' },
    ]);
    assert.equal(machine.run(8000), undefined);
    const watchpoint = { address: DATA + 3, size: 1, on: 'write' };
    machine.cpu.setWatchpoints([watchpoint]);
    assert.deepEqual(
      [machine.run(), ...machine.words(DATA, 1)],
      [{ reason: 'watchpoint', watchpoint }, 2001],
    );
  });
});

describe('a register that is edited', () => {
  it('is not overwritten by a load in flight', () => {
    const machine = Machine.at('system', 'touch', { A4: DATA, A5: DATA, A6: 7 });
    machine.run(2);
    assert.deepEqual([...machine.cpu.pendingWrites()], [['A7', 7]]);
    machine.setRegisters({ a7: 1 });
    assert.equal(machine.runToSleep().register('A7'), 1);
  });

  it('must exist, and be one that can be written', () => {
    const machine = Machine.bootFixture('system');
    assert.throws(() => machine.setRegisters({ A32: 0 }), /no register A32/);
    assert.throws(() => machine.setRegisters({ TSCL: 0 }), /TSCL cannot be set/);
    assert.throws(() => machine.setRegisters({ PC: 0x0080_0001 }), /odd address/);
  });
});
