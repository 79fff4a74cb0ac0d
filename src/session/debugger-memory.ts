import { HeldError } from '../host/host-port';
import { overlaps, type ByteRange, type Endian, type Obstacle, type TargetMemory } from '../hpi/memory';
import type { Session } from './session';

/** DSP memory as the debugger's views and commands see it, by whichever port disturbs nothing at present. */
export class DebuggerMemory implements TargetMemory {
  constructor(private readonly session: Session) {}

  get endian(): Endian {
    return this.session.endian;
  }

  obstacleAt(address: number): Obstacle | undefined {
    return this.session.map.obstacleAt(address);
  }

  async read(ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
    this.checkEngine(ranges);
    return this.session.lookingDriver.memory.read(ranges);
  }

  async write(address: number, bytes: Uint8Array): Promise<void> {
    this.checkEngine([{ address, size: bytes.length }]);
    return this.session.lookingDriver.memory.write(address, bytes);
  }

  private checkEngine(ranges: readonly ByteRange[]): void {
    const { session } = this;
    const { emulator } = session.target;
    if (!emulator || ranges.every(({ size }) => size === 0)) return;
    // Finding this out by cycles would leave a write posted, to land at some later resume.
    if (emulator.portState().dmaHalted) throw new HeldError('suspend');
    for (const region of session.map.regions) {
      if (region.kind === 'registers' && ranges.some((range) => overlaps(range, region))) {
        session.note(
          `The engine does not model "${region.name}": its registers read as 0, or as last written.`,
        );
      }
    }
  }
}
