import { describeHold, readRun, writeRun, type Access, type Bus, type Run } from '../../hpi/bus';
import { TargetError } from '../../hpi/errors';

/** What one check has found. */
export interface Diagnosis {
  check: string;
  verdict: 'ok' | 'note' | 'problem';
  text: string;
}

/** A problem that makes the later checks unsafe or meaningless. */
export class Fault extends TargetError {}

const IDLE_CYCLES = 16;

/** Bare cycles on a port whose wiring is not yet trusted. In HPI16 it always sends bits 31:16 first. */
export class Probe {
  private hasAnswered = false;

  constructor(readonly bus: Bus) {}

  async send(...runs: Run[]): Promise<void> {
    const { held } = await this.bus.transfer({ runs, handshake: 'pin', by: 'debugger' });
    if (held && !this.hasAnswered) throw new Fault(describeHold(held));
    if (held) {
      throw new Fault(
        "HPIC answers, but HRDY held a later cycle for good. An emulator may have suspended the DSP with FREE = 0 and SOFT = 1, or this port hangs when it reads an address where nothing answers, as doctor's checks must. Reset the board.",
      );
    }
    this.hasAnswered = true;
  }

  /** Makes the cycles, and then one read. */
  async read(access: Access, ...before: Run[]): Promise<number> {
    const run = readRun(access);
    await this.send(...before, run);
    return run.data[0];
  }
}

/** Reads of HPIC, which give the port time even if the host ignores HRDY. */
export function idle(): Run {
  return readRun('hpic', IDLE_CYCLES);
}

export function setAddress(hpia: number): Run[] {
  return [idle(), writeRun('hpia', hpia)];
}
