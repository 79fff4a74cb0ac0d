import {
  describeHold,
  readRun,
  sliceRuns,
  writeRun,
  type Bus,
  type Handshake,
  type HoldCause,
  type Origin,
  type Run,
} from '../hpi/bus';
import type { Device } from '../hpi/device';
import { TargetError } from '../hpi/errors';
import { DSPINT, HINT, HWOB, MODE_BITS } from '../hpi/registers';

/** HRDY held a cycle for good. */
export class HeldError extends TargetError {
  constructor(readonly hold: HoldCause) {
    super(describeHold(hold));
  }
}

/** What the host remembers of its own HPIC writes. Everyone who drives one port shares one of these. */
export class PortMode {
  /** HWOB, DUALHPIA and HPIARWSEL. */
  bits = 0;
  /** The host has cleared HINT since reset, which is its answer to a boot ROM (H-90). */
  hintCleared = false;
}

/** The host's end of the port: it sends cycles, and keeps track of the mode that they leave. */
export class HostPort {
  handshake: Handshake = 'pin';

  constructor(
    readonly bus: Bus,
    readonly device: Device,
    private readonly by: Origin,
    readonly mode = new PortMode(),
  ) {}

  /** The host driver's own cycles always wait for the port: without the pin, by the HRDY bit. */
  get safeHandshake(): Handshake {
    return this.handshake === 'pin' || !this.device.hrdyBit ? 'pin' : 'poll';
  }

  /** Sends just these cycles in one round trip, each in the halfword order that HWOB has by then. */
  async send(runs: readonly Run[], handshake = this.handshake): Promise<void> {
    if (handshake === 'poll' && !this.device.hrdyBit) {
      throw new TargetError(`The ${this.device.name}'s HPIC has no HRDY bit to poll. Wait on the HRDY pin.`);
    }
    const planned = { ...this.mode };
    const ordered = runs.map((run) => {
      const lowHalfFirst = (planned.bits & HWOB) !== 0;
      follow(planned, run);
      // V8 is many times slower at a spread that gains a property, and this runs for every cycle of a flow.
      return Object.assign({}, run, { lowHalfFirst });
    });
    const { completed, held } = await this.bus.transfer({ runs: ordered, handshake, by: this.by });
    for (const run of held ? sliceRuns(runs, 0, completed) : runs) follow(this.mode, run);
    if (held) throw new HeldError(held);
  }

  /** Reading HPIC disturbs nothing, and tells a host that has just attached which mode the port is in. */
  async readHpic(): Promise<number> {
    const run = readRun('hpic');
    await this.send([run], this.safeHandshake);
    this.mode.bits = run.data[0] & MODE_BITS;
    return run.data[0];
  }

  /** Writes DSPINT, HINT or FETCH, and repeats the mode bits (H-18). */
  command(bits: number): Promise<void> {
    return this.send([writeRun('hpic', this.mode.bits | bits)], this.safeHandshake);
  }

  setModeBit(bit: number, value: boolean): Promise<void> {
    const bits = value ? this.mode.bits | bit : this.mode.bits & ~bit;
    return this.send([writeRun('hpic', bits)], this.safeHandshake);
  }

  setDspint(): Promise<void> {
    return this.command(DSPINT);
  }

  clearHint(): Promise<void> {
    return this.command(HINT);
  }

  async reset(): Promise<void> {
    await this.bus.reset();
    Object.assign(this.mode, new PortMode());
  }
}

function follow(mode: PortMode, { access, write, half, data }: Run): void {
  // An HPIC write takes effect on its second strobe (N-10).
  if (access !== 'hpic' || !write || half === 'first') return;
  for (const value of data) {
    mode.bits = value & MODE_BITS;
    mode.hintCleared ||= (value & HINT) !== 0;
  }
}
