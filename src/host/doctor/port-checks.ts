// These checks write HPIC, so they wait until the data lines are known to be sound.
import { readRun, writeRun, type Run } from '../../hpi/bus';
import { DUALHPIA, FETCH, HPIARWSEL } from '../../hpi/registers';
import { Fault, idle, setAddress, type Probe } from './probe';

/** The test of N-2: in single mode an HPIA read gives HPIAR, so it shows which register a dual-mode write reached. */
export async function findHpiarSelect(probe: Probe, hpia: number): Promise<0 | 1> {
  const other = hpia + 4;
  const reached: boolean[] = [];
  for (const level of [0, HPIARWSEL]) {
    const dualWrite = [writeRun('hpic', DUALHPIA | level), ...setAddress(other), writeRun('hpic', 0)];
    reached.push((await probe.read('hpia', ...setAddress(hpia), ...dualWrite)) === other);
  }
  if (reached[0] === reached[1]) {
    throw new Fault('HPIARWSEL makes no difference, so this port has no dual HPIA. Is `device` right?');
  }
  return reached[1] ? 1 : 0;
}

/** A read straight after an HPIA write has to wait (H-27). It must do just what one that had time does. */
export async function waitsForHrdy(probe: Probe, hpia: number): Promise<boolean> {
  const outcomeAfter = async (...pause: Run[]) => {
    const read = readRun('hpid++');
    const next = await probe.read('hpia', ...setAddress(hpia), ...pause, read);
    return [read.data[0], next].join();
  };
  return (await outcomeAfter()) === (await outcomeAfter(writeRun('hpic', FETCH), idle()));
}
